"""Anyone's plan, lined up with the jobs and held to the rules of one machine. It shares nothing with the solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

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


class _Run(NamedTuple):
    """Made jobs, with an entry for each in every array."""

    jobs: Indices
    times: Floats
    start: Floats
    finish: Floats

    def take(self, places: Indices) -> _Run:
        return _Run(self.jobs[places], self.times[places], self.start[places], self.finish[places])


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
        self.report(
            self.bought & problem.must_make,
            lambda job: f"is bought, but {'has no price' if problem.unquoted[job] else 'is pinned to make'}",
        )
        self.report(self.made & problem.must_buy, lambda job: "is made, but is pinned to buy")

        made = self.made.nonzero()[0]
        start, finish = by_job(plan["start"], np.nan), by_job(plan["finish"], np.nan)
        written = _Run(made, problem.times[made], start[made], finish[made])
        np.subtract(written.finish, written.times, out=written.start, where=np.isnan(written.start))
        if np.isnan(written.start).any():
            order = sequence(self.made, rows)
            true = _run(order, problem.times[order], release=0.0)
        else:
            midpoints = written.start + written.times / 2
            in_sequence = midpoints.argsort()
            written = written.take(in_sequence)
            true = _run(written.jobs, written.times, release=written.start)
            self._compare(written, true)
        self.start, self.finish = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
        self.start[true.jobs], self.finish[true.jobs] = true.start, true.finish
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
        if not np.count_nonzero(late):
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

    def _compare(self, written: _Run, true: _Run) -> None:
        """Hold the written times against the true ones. Both are in running order."""
        jobs, times, start, finish = written
        show = format_number
        # However long the timetable, a slip of a whole unit is no rounding while doubles can tell it.
        slack = np.minimum(TOLERANCE * true.finish, np.maximum(0.5, ROUNDING * true.finish))
        end = start + times
        overlaps = np.zeros(len(jobs), bool)
        overlaps[1:] = end[:-1] - start[1:] > slack[1:]

        self._report_run(jobs, start < -slack, lambda at: f"starts at {show(start[at])}, before time 0")
        self._report_run(
            jobs,
            np.abs(finish - end) > slack,
            lambda at: f"takes {show(times[at])}, but is given from {show(start[at])} to {show(finish[at])}",
        )
        self._report_run(
            jobs,
            overlaps,
            lambda at: (
                f"starts at {show(start[at])}, while job {self._names[jobs[at - 1]]} is on the machine until "
                f"{show(end[at - 1])}"
            ),
        )
        # Written times are kept where they are the true ones but for rounding, so that 0.3 stays 0.3.
        for true_times, written_times in ((true.start, start), (true.finish, finish)):
            if np.count_nonzero(true_times != written_times):
                alike = np.abs(true_times - written_times) <= LAST_DIGITS * true.finish
                np.copyto(true_times, written_times, where=alike & (np.rint(written_times) != written_times))

    def _report_run(self, jobs: Indices, broken: Mask, what: Callable[[int], str]) -> None:
        """Do what ``report`` does, where ``broken`` and ``what`` go by the place in ``jobs``."""
        if np.count_nonzero(broken):
            place = np.full(len(self._names), -1)
            place[jobs[broken]] = broken.nonzero()[0]
            self.report(place >= 0, lambda job: what(place[job]))


def _run(jobs: Indices, times: Floats, release: Floats | float) -> _Run:
    """Start each job at its release, or when the one before it ends if that is later."""
    finish = running_total(times)
    start = np.zeros(len(jobs))
    start[1:] = finish[:-1]
    idle = release - start
    # A release within the last digits of the work before it is no pause, but that work written as a decimal.
    paused = idle > np.minimum(LAST_DIGITS * start, 0.25)
    if np.count_nonzero(paused):
        delay = np.maximum.accumulate(idle * paused)
        start, finish = start + delay, finish + delay
    return _Run(jobs, times, start, finish)
