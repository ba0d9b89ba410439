"""The exact search: ever wider DP passes around the LP's plan, until one has left out nothing that could matter."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Mask
from makebuy_ext.scheduling import dense, sparse
from makebuy_single_machine import windows
from makebuy_single_machine.relaxation import Flips, Relaxation
from makebuy_single_machine.scaling import Ints

DENSE_TICKS = 1024
"""With longer jobs most offsets cannot be reached, and labels beat the table."""
FIRST_JOBS = 128
GROWTH = 4
WINDOWS_FROM = 2000
"""With fewer jobs in doubt, a pass over them all is quicker than bounding them by windows."""
WINDOW_REACH = 48
CHEAP_TRAIL = 1 << 19
"""Bytes. Keeping a trail slows the table severalfold, so a larger pass is repeated with one only if it finds a gain."""


class Search:
    """For jobs in deadline order whose ticks and values are positive, and which each fit alone."""

    def __init__(self, ticks: Ints, room: Ints, values: Ints, stop: NDArray[np.uint8], memory: int) -> None:
        tick, self._unit = _common_factor(ticks), _common_factor(values)
        if tick > 1 or self._unit > 1:
            ticks, room, values = ticks // tick, room // tick, values // self._unit
        self._lp = Relaxation(ticks, room, values)
        self._stop, self._memory = stop, memory
        self._total = int(values.sum())
        self._flipped: Ints = np.empty(0, np.int64)
        self._gain = 0
        self._tightened: Floats = np.zeros(len(ticks))
        """How far the windows have lowered each position's prospect."""
        self._limit = min(math.floor(self._lp.headroom), self._total - self._lp.base_value)

    @property
    def kept(self) -> Mask:
        """The best plan so far."""
        kept: Mask = self._lp.base.copy()
        kept[self._flipped] ^= True
        return kept

    @property
    def least_loss(self) -> int:
        """Every plan leaves out at least this much value."""
        return (self._total - self._lp.base_value - self._limit) * self._unit

    @property
    def proven(self) -> bool:
        return self._gain >= self._limit

    def passes(self) -> Iterator[None]:
        """Yields before each pass. Ends with a proof, on the stop flag, or when memory allows no wider pass."""
        if self.proven:
            return
        lp = self._lp
        jobs = np.flatnonzero(lp.regret <= lp.headroom - 1)
        priority = lp.priority(jobs) if len(jobs) > 2 * FIRST_JOBS else np.zeros(len(jobs))
        headroom = np.full(len(jobs), lp.headroom)
        breadth = 1
        while not self.proven and not self._stop[0]:
            yield
            for tighten in (True, False):
                hopeful = lp.regret[jobs] <= headroom - self._gain - 1
                jobs, priority, headroom = jobs[hopeful], priority[hopeful], headroom[hopeful]
                if not (tighten and breadth >= GROWTH**2 and len(jobs) > WINDOWS_FROM and self._suits_table(jobs)):
                    break
                headroom = np.minimum(headroom, self._tighten(jobs))
            if not len(jobs) or self.proven:
                self._limit = self._gain
                return
            # A pass over nearly all the jobs would only be followed by one over all of them.
            count = FIRST_JOBS * breadth
            every_job = 2 * count >= len(jobs)
            chosen = jobs if every_job else jobs[_lowest(priority, count)]
            run = self._dense_pass if self._suits_table(jobs) else self._sparse_pass
            if not run(chosen, breadth, every_job):
                return
            breadth *= GROWTH

    def _tighten(self, jobs: Ints) -> Floats:
        """Lower the limit by windows. Returns the most that a plan which flips each job can gain, plus its regret."""
        lp = self._lp
        later, others = windows.savings(
            lp.flips(jobs), np.searchsorted(jobs, lp.steps, "right"), WINDOW_REACH, lp.margin
        )
        self._tightened[jobs] = np.maximum(self._tightened[jobs], later)
        self._limit = min(self._limit, max(self._gain, math.floor(lp.headroom - others.max())))
        return lp.headroom - others

    def _flips(self, jobs: Ints) -> Flips:
        flips = self._lp.flips(jobs)
        return flips._replace(prospect=flips.prospect - self._tightened[jobs])

    def _suits_table(self, jobs: Ints) -> bool:
        lp = self._lp
        # Doubles must hold every gain, and tell every two ratios of value to time apart.
        exact = max(self._total, int(lp.values.max()) * int(lp.ticks.max())) < 2**50
        return exact and lp.ticks[jobs].max() <= DENSE_TICKS and 32 * sum(lp.band(jobs)) <= self._memory

    def _dense_pass(self, jobs: Ints, breadth: int, every_job: bool) -> bool:
        flips, (below, above) = self._flips(jobs), self._lp.band(jobs)
        reach = 2 * int(np.abs(flips.shift).max()) * breadth
        # Pruning keeps the table narrow once the plan is good, so the first passes alone need a band for speed.
        exhaustive = every_job and (breadth > 1 or max(below, above) <= reach)
        if not exhaustive:
            below, above = min(below, reach), min(above, reach)
        gain, chosen, finished = dense.best_flips(flips, self._gain + 1, below, above, CHEAP_TRAIL, self._stop)
        if finished and exhaustive:
            self._limit = self._gain if gain is None else gain
        if gain is not None and chosen is None:
            gain, chosen, _ = dense.best_flips(flips, gain, below, above, self._memory // 2, self._stop)
        if gain is not None and chosen is not None:
            self._gain, self._flipped = gain, jobs[chosen]
        return not exhaustive

    def _sparse_pass(self, jobs: Ints, breadth: int, every_job: bool) -> bool:
        widest = max(16, min(self._memory // sparse.bytes_needed(1), 10**8))
        width = min(1024 * breadth, widest)
        gain, chosen, whole = sparse.best_flips(self._flips(jobs), self._gain + 1, width, self._stop)
        if gain is not None and chosen is not None:
            self._gain, self._flipped = gain, jobs[chosen]
        if every_job and whole:
            self._limit = self._gain
        return not every_job or width < widest or gain is not None


def _common_factor(numbers: Ints) -> int:
    return 1 if np.gcd.reduce(numbers[:64]) <= 1 else int(np.gcd.reduce(numbers))


def _lowest(priority: NDArray[np.float64], count: int) -> Ints:
    """The positions of the lowest ``count``, in order. Unlike argpartition's, its ties do not vary by processor."""
    threshold = np.partition(priority, count)[count]
    lower = priority < threshold
    lower[np.flatnonzero(priority == threshold)[: count - int(lower.sum())]] = True
    return np.flatnonzero(lower)
