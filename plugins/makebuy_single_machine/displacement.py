"""What keeping each job costs the others, from one forward and one backward DP."""

from __future__ import annotations

import math

import numpy as np

from makebuy.numerics import Floats
from makebuy_ext.scheduling.pareto import best_join, extend
from makebuy_ext.scheduling.shedding import shed
from makebuy_single_machine.frontiers import FAR, Stop, check_limits
from makebuy_single_machine.machine import Machine
from makebuy_single_machine.scaling import Ints, whole_values

FIRST_MARGIN = 3.0
"""In values of the dearest job: forcing one job in or out seldom loses more."""
PRUNE_EVERY = 8


def displacement(machine: Machine, values: Floats, stop: Stop) -> Floats:
    """For each free job, the best value of the others without it, less that beside it; infinite for the rest."""
    positions = np.flatnonzero(machine.free)
    worth, scale, _ = whole_values(values[machine.order[positions]])
    sweeps = _Sweeps(machine.ticks[positions], worth, machine.room[positions], stop)
    margin = FIRST_MARGIN * float(worth.max(initial=1))
    while (found := sweeps.run(margin)) is None:
        margin *= 8
    costs = np.full(len(values), np.inf)
    costs[machine.order[positions]] = np.array(found, np.float64) / scale
    return costs


class _Sweeps:
    """Frontiers are pruned to the labels whose LP bound is within a margin of the LP's optimum.

    Before job j, a forward label (load, value) leads to at most value − price[j] · load + rest[j]. A backward label
    (−the load that it allows before j, value) leads to at most value + price[j] · allowed + rest[0] − rest[j].
    """

    def __init__(self, ticks: Ints, values: Ints, room: Ints, stop: Stop) -> None:
        self._jobs = list(zip(ticks.tolist(), values.tolist(), room.tolist(), strict=True))
        self._stop = stop
        self._stride = math.isqrt(len(ticks)) + 1
        contested = np.flatnonzero((ticks > 0) & (values > 0))
        prices = np.append(shed(ticks[contested], room[contested], values[contested])[1], 0.0)
        self._price = prices[np.searchsorted(contested, np.arange(len(ticks) + 1))]
        terms = np.maximum(values - self._price[:-1] * ticks, 0) - np.diff(self._price) * room
        self._rest = np.append(np.cumsum(terms[::-1])[::-1], 0.0)
        self._rounding = 1e-9 * self._rest[0]

    def run(self, margin: float) -> list[int] | None:
        """None if some job's answer lies outside the margin. Only every √n-th forward frontier is stored."""
        floor = self._rest[0] - margin
        stored = [np.zeros((1, 2), np.int64)]
        for first in range(0, len(self._jobs) - self._stride, self._stride):
            stored.append(self._forward(stored[-1], first, floor)[-1])

        costs = [0] * len(self._jobs)
        after = np.array([[-FAR, 0]], np.int64)
        for first in reversed(range(0, len(self._jobs), self._stride)):
            for at, before in reversed(list(enumerate(self._forward(stored.pop(), first, floor)[:-1], first))):
                ticks, value, room = self._jobs[at]
                without, beside = best_join(before, after, 0, FAR), best_join(before, after, ticks, room)
                if without is None or beside is None or min(without, beside + value) < floor:
                    return None
                costs[at] = without - beside
                after = extend(after, after, ticks=ticks, value=value, floor=-room, ceiling=0)
                if at % PRUNE_EVERY == 0:
                    bounds = after[:, 1] + self._price[at] * np.minimum(-after[:, 0], room)
                    after = after[bounds >= floor - self._rest[0] + self._rest[at] - self._rounding]
                check_limits(self._stop, after.nbytes * 4)
        return costs

    def _forward(self, frontier: Ints, first: int, floor: float) -> list[Ints]:
        frontiers = [frontier]
        for at, (ticks, value, room) in enumerate(self._jobs[first : first + self._stride], first + 1):
            frontier = extend(frontier, frontier, ticks=ticks, value=value, ceiling=room)
            if at % PRUNE_EVERY == 0:
                bounds = frontier[:, 1] - self._price[at] * frontier[:, 0]
                frontier = frontier[bounds >= floor - self._rest[at] - self._rounding]
            frontiers.append(frontier)
            check_limits(self._stop, frontier.nbytes * 2 * self._stride)
        return frontiers
