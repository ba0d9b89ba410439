"""Anyone's plan, lined up with the jobs and held to the rules of one machine. It shares nothing with the solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import format_number
from makebuy._schema.table import Table
from makebuy.scheduling._jobs import Floats, Jobs, Mask

MOST_REPORTED = 50
WRITTEN = 1e-9
"""How far, relatively, a written start or finish may be from the true one. Lateness is judged on the true one."""
ROUNDING = 1e-14
"""Less than any step of decimal data, and more than the error in adding it up."""

Positions = NDArray[np.intp]


class Timetable:
    """Arrays are by job, in the order of the instance.

    If some made job has neither start nor finish, ``sequence(made, rows)`` puts the made jobs in order, and they run
    back to back. ``rows`` is each job's row in the plan.
    """

    made: Mask
    bought: Mask
    start: Floats
    """NaN unless the job is made; so is ``finish``."""
    finish: Floats
    violations: list[str]

    def __init__(self, problem: Jobs, plan: Table, sequence: Callable[[Mask, Positions], Positions]) -> None:
        self._problem, self._names = problem, problem.jobs["job"]
        self.violations = []
        rows = self._line_up(plan["job"])
        listed = rows >= 0
        self.made = listed & np.append(plan["source"] == "make", False)[rows]
        self.bought = listed & ~self.made
        self.report(self.bought & problem.must_make, lambda job: "is bought, but is pinned to make")
        self.report(self.made & problem.must_buy, lambda job: "is made, but is pinned to buy")

        start, finish = (np.append(plan[name], np.nan)[rows] for name in ("start", "finish"))
        start = np.where(np.isnan(start), finish - problem.times, start)
        if np.isnan(start[self.made]).any():
            self._run(sequence(self.made, rows), np.zeros(len(rows)))
        else:
            jobs = np.flatnonzero(self.made)
            order = jobs[np.argsort(start[jobs] + problem.times[jobs] / 2)]
            self._run(order, np.maximum(start, 0.0))
            self._compare(order, start, finish)
        for name, derived in self._dates(self.start, self.finish).items():
            self._compare_dates(name, np.append(plan[name], np.datetime64("NaT", "D"))[rows], derived)

    def overdue(self, finish: Floats, *later: Floats) -> Mask:
        """The jobs whose finish, plus any later times, is after their due date. Whole numbers are compared exactly."""
        due = self._problem.due
        arrival = sum(later, finish)
        late = arrival > due
        if not late.any():
            return late
        close = np.flatnonzero(late & (arrival - due <= ROUNDING * np.abs(due)))
        terms = np.array([term[close] for term in (due, finish, *later)])
        whole = (terms == np.rint(terms)).all() and (self._problem.times % 1 == 0).all() if close.size else True
        late[close] = whole
        return late

    def report(self, broken: Mask, what: Callable[[int], str]) -> None:
        """Add a violation for each job in the mask; ``what(job)`` continues "job NAME …"."""
        if len(jobs := broken.nonzero()[0]):
            self._add((f"job {self._names[job]} {what(job)}" for job in jobs[:MOST_REPORTED]), len(jobs))

    def table(self, start: Floats, finish: Floats, **more: NDArray[Any]) -> Table:
        """The plan's table with these times, in dates too if there is a calendar."""
        return Table(self._problem.plan(self.made, start, finish)["jobs"] | more | self._dates(start, finish))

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

    def _line_up(self, listed: NDArray[Any]) -> Positions:
        """Each job's row in the plan, or −1."""
        if listed is self._names or np.array_equal(listed, self._names):
            return np.arange(len(listed))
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

    def _run(self, order: Positions, release: Floats) -> None:
        """Each job starts at its release, or when the one before it ends if that is later."""
        times = self._problem.times[order]
        work = np.cumsum(times, dtype=np.longdouble)
        idle = release[order] - (work - times)
        ends = work + np.maximum.accumulate(idle) if idle.any() else work
        self.start, self.finish = np.full((2, len(release)), np.nan)
        self.start[order], self.finish[order] = ends - times, ends

    def _compare(self, order: Positions, start: Floats, finish: Floats) -> None:
        times, show = self._problem.times, format_number
        slack = np.minimum(WRITTEN * self.finish, np.maximum(0.5, ROUNDING * self.finish))
        self.report(self.made & (start < -slack), lambda job: f"starts at {show(start[job])}, before time 0")
        self.report(
            np.abs(finish - start - times) > slack,
            lambda job: f"takes {show(times[job])}, but is given from {show(start[job])} to {show(finish[job])}",
        )
        before = np.zeros(len(start), np.intp)
        before[order[1:]] = order[:-1]
        overlaps = np.zeros(len(start), bool)
        overlaps[order[1:]] = (start + times)[order[:-1]] - start[order[1:]] > slack[order[1:]]
        self.report(
            overlaps,
            lambda job: (
                f"starts at {show(start[job])}, while job {self._names[before[job]]} is on the machine until "
                f"{show((start + times)[before[job]])}"
            ),
        )
        # Written times are kept where they are the true ones but for rounding, so that 0.3 stays 0.3.
        for true, written in ((self.start, start), (self.finish, finish)):
            if (decimal := np.rint(written) - written).any(where=self.made):
                np.copyto(true, written, where=(decimal != 0) & (np.abs(true - written) <= 4e-16 * self.finish))
