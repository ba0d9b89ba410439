"""Every job's displacement at once, from one forward and one backward DP over Pareto frontiers.

Joining the frontier before a job to the one after it gives the best plan without the job, and the best beside it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from makebuy_ext.scheduling.pareto import best_join, extend
from makebuy_ext.scheduling.relaxation import Relaxation
from makebuy_single_machine.pareto import EMPTY_PLAN, FAR, Stop, TooLargeError, check_limits
from makebuy_single_machine.scaling import Ints

FIRST_MARGIN = 3.0
"""In values of the dearest job: forcing one job in or out seldom loses more."""
MARGIN_GROWTH = 8
"""A margin that proves too small wastes a whole run, so the next is far larger."""
PRUNE_EVERY = 8
"""Pruning costs more than a step, and few states fall below the margin in each."""
MOST_STATES = 100_000
"""With a larger frontier, prices follow times, and a search for each job is quicker."""


class _Job(NamedTuple):
    ticks: int
    room: int
    value: int


def displacement(ticks: Ints, room: Ints, values: Ints, stop: Stop) -> Ints:
    """Give the displacement of jobs in deadline order, or raise a TooLargeError."""
    recursion = _Recursion(ticks, room, values, stop)
    margin = FIRST_MARGIN * float(values.max(initial=1))
    while (found := recursion.run(margin)) is None:
        margin *= MARGIN_GROWTH
    return found


class _Recursion:
    """The two DPs, their frontiers pruned to the states whose LP bound is within a margin of the LP's optimum.

    Before job j, a forward state (load, value) leads to at most value − price[j] · load + rest[j]. A backward state
    (−the load that it allows before j, value) leads to at most value + price[j] · allowed + rest[0] − rest[j].
    """

    def __init__(self, ticks: Ints, room: Ints, values: Ints, stop: Stop) -> None:
        self._ticks, self._room, self._values = ticks, room, values
        self._stop = stop
        self._stride = math.isqrt(len(ticks)) + 1
        self._price = np.append(Relaxation(ticks, room, values).price, 0.0)
        reduced_values = np.maximum(values - self._price[:-1] * ticks, 0)
        duals = -np.diff(self._price)
        terms = reduced_values + duals * room
        self._rest = np.append(np.cumsum(terms[::-1])[::-1], 0.0)
        self._rounding = 1e-9 * self._rest[0]

    def run(self, margin: float) -> Ints | None:
        """Give the displacements, or None if that of some job lies outside the margin."""
        floor = self._rest[0] - margin
        count, stride = len(self._ticks), self._stride
        # Only every √n-th forward frontier is stored. Those between are computed again on the way back.
        stored = [EMPTY_PLAN]
        for first in range(0, count - stride, stride):
            stored.append(self._forward(stored[-1], first, floor)[-1])

        displacements = np.zeros(count, np.int64)
        after = np.array([[-FAR, 0]], np.int64)
        for first in reversed(range(0, count, stride)):
            befores = self._forward(stored.pop(), first, floor)[:-1]
            for at, before in reversed(list(enumerate(befores, first))):
                job = self._job(at)
                without = best_join(before, after, 0, FAR)
                beside = best_join(before, after, job.ticks, job.room)
                if without is None or beside is None or min(without, beside + job.value) < floor:
                    return None
                displacements[at] = without - beside
                after = self._backward(after, at, floor)
        return displacements

    def _forward(self, frontier: Ints, first: int, floor: float) -> list[Ints]:
        """List the frontier before each job of one stride, and after its last."""
        frontiers = [frontier]
        for at in range(first, min(first + self._stride, len(self._ticks))):
            job = self._job(at)
            frontier = extend(frontier, frontier, ticks=job.ticks, value=job.value, ceiling=job.room)
            if (at + 1) % PRUNE_EVERY == 0:
                loads, values = frontier.T
                bounds = values - self._price[at + 1] * loads + self._rest[at + 1]
                frontier = frontier[bounds >= floor - self._rounding]
            frontiers.append(frontier)
            self._check(frontier)
        return frontiers

    def _backward(self, frontier: Ints, at: int, floor: float) -> Ints:
        """Put one job in front of the backward frontier."""
        job = self._job(at)
        frontier = extend(frontier, frontier, ticks=job.ticks, value=job.value, floor=-job.room, ceiling=0)
        if at % PRUNE_EVERY == 0:
            loads, values = frontier.T
            allowed = np.minimum(-loads, job.room)
            bounds = values + self._price[at] * allowed + self._rest[0] - self._rest[at]
            frontier = frontier[bounds >= floor - self._rounding]
        self._check(frontier)
        return frontier

    def _job(self, at: int) -> _Job:
        return _Job(self._ticks.item(at), self._room.item(at), self._values.item(at))

    def _check(self, frontier: Ints) -> None:
        if len(frontier) > MOST_STATES:
            raise TooLargeError(f"it would need more than {MOST_STATES:,} states")
        check_limits(self._stop, 2 * self._stride * frontier.nbytes)
