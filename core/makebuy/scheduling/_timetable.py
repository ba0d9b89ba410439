"""Anyone's plan, lined up with the jobs and held to the rules of one machine. It shares nothing with the solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import format_number
from makebuy._schema.table import Table
from makebuy.numerics import TOLERANCE, Floats, Indices, Mask
from makebuy.scheduling._jobs import Jobs
from makebuy.scheduling._sums import ROUNDING, running_total

MOST_REPORTED = 50
LAST_DIGITS = 4e-16
"""The relative distance between two doubles that stand for the same decimal and differ by rounding alone."""


class Timetable:
    """A plan's jobs on one machine, with the rules that they break. Arrays are by job, in the order of the instance.

    A written start or finish may be off by the relative ``TOLERANCE``. Lateness is judged on the true one.

    Args:
        problem: The instance.
        plan: A table with the columns TIMETABLE, its rows in any order.
        sequence: Called as ``sequence(made, rows)`` if some made job has neither start nor finish, where ``rows`` is
            each job's row in the plan. It gives the made jobs in order, and they run back to back.

    Attributes:
        made: The jobs that the plan makes.
        bought: The jobs that it buys. A job that it leaves out is neither.
        start: When each made job starts; NaN for the others.
        finish: When each made job ends; NaN for the others.
        violations: A sentence for each broken rule.
    """

    made: Mask
    bought: Mask
    start: Floats
    finish: Floats
    violations: list[str]

    def __init__(self, problem: Jobs, plan: Table, sequence: Callable[[Mask, Indices], Indices]) -> None:
        self._problem, self._names = problem, problem.jobs["job"]
        self.violations = []
        rows = self._line_up(plan["job"])
        in_order = rows is None
        if rows is None:
            rows = np.arange(len(plan))

        def by_job(column: NDArray[Any], missing: Any) -> NDArray[Any]:
            # The row −1 of a job that the plan leaves out picks the appended value.
            return column if in_order else np.append(column, missing)[rows]

        self.made = by_job(plan["source"] == "make", False)
        self.bought = (rows >= 0) & ~self.made
        self.report(self.bought & problem.must_make, lambda job: "is bought, but is pinned to make")
        self.report(self.made & problem.must_buy, lambda job: "is made, but is pinned to buy")

        start, finish = by_job(plan["start"], np.nan), by_job(plan["finish"], np.nan)
        start = np.where(np.isnan(start), finish - problem.times, start)
        made = self.made.nonzero()[0]
        midpoints = start[made] + problem.times[made] / 2
        if np.isnan(midpoints).any():
            self._run(sequence(self.made, rows), np.zeros(len(rows)))
        else:
            order = made[midpoints.argsort()]
            self._run(order, start)
            self._compare(order, start, finish)
        for name, derived in self._dates(self.start, self.finish).items():
            self._compare_dates(name, by_job(plan[name], np.datetime64("NaT", "D")), derived)

    def overdue(self, finish: Floats, *later: Floats) -> Mask:
        """Find the late jobs. Whole numbers are compared exactly, and others up to rounding.

        Args:
            finish: When each job ends.
            *later: Times that follow, such as delivery.

        Returns:
            The jobs whose finish, plus the later times, is after their due date.
        """
        due = self._problem.due
        arrival = sum(later, finish)
        late = arrival > due
        if not late.any():
            return late
        close = np.flatnonzero(late & (arrival - due <= ROUNDING * np.abs(due)))
        if len(close):
            terms = np.array([term[close] for term in (due, finish, *later)])
            late[close] = (terms == np.rint(terms)).all() and (self._problem.times % 1 == 0).all()
        return late

    def report(self, broken: Mask, what: Callable[[int], str]) -> None:
        """Add a violation for each of some jobs.

        Args:
            broken: The jobs that break a rule.
            what: Given a job's position, the words that continue "job NAME …".
        """
        jobs = broken.nonzero()[0]
        if len(jobs):
            self._add((f"job {self._names[job]} {what(job)}" for job in jobs[:MOST_REPORTED]), len(jobs))

    def table(self, start: Floats, finish: Floats, **more: NDArray[Any]) -> Table:
        """Build the completed plan.

        Args:
            start: When each job starts.
            finish: When each job ends.
            **more: Further columns.

        Returns:
            The plan's table, with dates too if there is a calendar.
        """
        columns = self._problem.plan(self.made, start, finish)["jobs"]
        return Table(columns | more | self._dates(start, finish))

    def _dates(self, start: Floats, finish: Floats) -> dict[str, NDArray[np.datetime64]]:
        if (calendar := self._problem._calendar) is None:
            return {}
        ends = calendar.dates(finish, ending=True)
        return {"start_date": np.minimum(calendar.dates(start, ending=False), ends), "finish_date": ends}

    def _compare_dates(self, name: str, given: NDArray[np.datetime64], derived: NDArray[np.datetime64]) -> None:
        self.report(
            self.made & ~np.isnat(given) & (given != derived),
            lambda job: (
                f"has the {name} {given[job]}, but its hours give {derived[job]}; set start, and clear the dates"
            ),
        )

    def _add(self, violations: Iterable[str], count: int) -> None:
        self.violations += violations
        if count > MOST_REPORTED:
            self.violations.append(f"and {count - MOST_REPORTED:,} more jobs like that")

    def _line_up(self, listed: NDArray[Any]) -> Indices | None:
        """Find each job's row in the plan, −1 if it has none; or None if the rows are the jobs in their order."""
        if listed is self._names or np.array_equal(listed, self._names):
            return None
        position = {name: job for job, name in enumerate(self._names.tolist())}
        jobs = np.array([position.get(name, -1) for name in listed.tolist()], np.intp)
        unknown = listed[jobs < 0]
        self._add((f"job {name} is not in the instance" for name in unknown[:MOST_REPORTED]), len(unknown))
        counts = np.bincount(jobs[jobs >= 0], minlength=len(position))
        self.report(counts == 0, lambda job: "is missing from the plan")
        self.report(counts > 1, lambda job: f"is in the plan {counts[job]} times")
        rows = np.full(len(position), -1, np.intp)
        rows[jobs[jobs >= 0]] = np.flatnonzero(jobs >= 0)
        return rows

    def _run(self, order: Indices, release: Floats) -> None:
        """Start each job at its release, or when the one before it ends if that is later."""
        work = running_total(np.concatenate([[0.0], self._problem.times[order]]))
        starts, ends = work[:-1], work[1:]
        idle = release[order] - starts
        # A release within the last digits of the work before it is no pause, but that work written as a decimal.
        paused = idle > np.minimum(LAST_DIGITS * starts, 0.25)
        if paused.any():
            delay = np.maximum.accumulate(idle * paused)
            starts, ends = starts + delay, ends + delay
        self.start, self.finish = np.full((2, len(release)), np.nan)
        self.start[order], self.finish[order] = starts, ends

    def _compare(self, order: Indices, start: Floats, finish: Floats) -> None:
        """Hold the written times against the true ones."""
        times, show = self._problem.times, format_number
        # However long the timetable, a slip of a whole unit is no rounding while doubles can tell it.
        slack = np.minimum(TOLERANCE * self.finish, np.maximum(0.5, ROUNDING * self.finish))
        self.report(start < -slack, lambda job: f"starts at {show(start[job])}, before time 0")
        self.report(
            np.abs(finish - start - times) > slack,
            lambda job: f"takes {show(times[job])}, but is given from {show(start[job])} to {show(finish[job])}",
        )
        self._report_overlaps(order, start, slack)
        # Written times are kept where they are the true ones but for rounding, so that 0.3 stays 0.3.
        for true, written in ((self.start, start), (self.finish, finish)):
            rounded = (true != written) & self.made
            if rounded.any():
                rounded &= np.abs(true - written) <= LAST_DIGITS * self.finish
                np.copyto(true, written, where=rounded & (np.rint(written) != written))

    def _report_overlaps(self, order: Indices, start: Floats, slack: Floats) -> None:
        end = start + self._problem.times
        earlier, later = order[:-1], order[1:]
        overlapping = end[earlier] - start[later] > slack[later]
        if not overlapping.any():
            return
        previous = np.full(len(start), -1)
        previous[later[overlapping]] = earlier[overlapping]
        self.report(
            previous >= 0,
            lambda job: (
                f"starts at {format_number(start[job])}, while job {self._names[previous[job]]} is on the machine "
                f"until {format_number(end[previous[job]])}"
            ),
        )
