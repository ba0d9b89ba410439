"""Martello and Toth's bound from the number of jobs, for prices that are a rate times hours plus a fixed charge.

The LP then gains most of the charge from a fraction of one job. But every plan makes either at most as many jobs as the
LP does, rounded down, or more. Each case adds one row, which a Lagrange multiplier moves into the objective.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from makebuy_ext.scheduling.relaxation import Relaxation, most_jobs

LEAST_SHARE = 1 / 8
"""The share of the gap that each case must be able to close, or the split is not worth its LPs."""
PRECISION = 0.01
"""In units of value. Bounds are rounded down to whole units, so a better multiplier would seldom lower one."""
GROWTH = 8
"""The first multiplier is for an eighth of the gap, so one step of this size usually passes the best."""
MOST_SOLVES = 40
"""A safeguard: each cut about halves the bracket, and any multiplier gives a valid bound."""


def split(root: Relaxation, target: int, stopped: Callable[[], bool]) -> list[Relaxation]:
    """Split the plans by their number of jobs.

    Args:
        root: The LP without a multiplier.
        target: The least gain on its base that is of interest.
        stopped: Says when to make do with the multipliers so far.

    Returns:
        The LP of each case at its best multiplier, or nothing if the split would lower the bound too little.
    """
    fewer = math.floor(root.fractional_count)
    most = most_jobs(root.ticks, root.room)
    cases = [_Case(root, target, min(fewer, most), direction=1)]
    if fewer < most:
        cases.append(_Case(root, target, fewer + 1, direction=-1))
    # Where one case is ruled out, the other's multiplier holds for every plan, and sharpens the reduced costs.
    promising = [case.is_promising() for case in cases]
    if not any(promising):
        return []
    return [case.minimise(stopped) for case in cases]


class _Case:
    """At most ``cardinality`` jobs (direction 1) or at least so many (−1). Its bound is convex in the multiplier."""

    def __init__(self, root: Relaxation, target: int, cardinality: int, direction: int) -> None:
        self._root, self._cardinality, self._direction = root, cardinality, direction
        self._wanted = root.base_value + target
        # Going away from 0, the bound falls at the inner LP. Once the minimum is bracketed, it rises at the outer one.
        self._inner = self._outer = root

    def is_promising(self) -> bool:
        """Try the least multiplier that could close enough of the gap, and say whether the bound still falls there."""
        if not self._falls(self._root):
            return False
        gap = self._excess(self._root) + 1
        multiplier = LEAST_SHARE * gap / max(abs(self._slope(self._root)), 1e-3)
        self._outer = self._solve(self._direction * multiplier)
        return self._falls(self._outer)

    def minimise(self, stopped: Callable[[], bool]) -> Relaxation:
        """Bracket the best multiplier, and close in on it by Kelley's cutting planes."""
        for _ in range(MOST_SOLVES):
            if self._excess(self._best) < 0 or not self._falls(self._inner) or stopped():
                break
            if self._falls(self._outer):
                self._inner, self._outer = self._outer, self._solve(GROWTH * self._outer.multiplier)
            elif not self._cut():
                break
        return self._best

    def _cut(self) -> bool:
        """Solve where the two tangents cross, unless the bound is already as good as they allow."""
        inner, outer = self._inner, self._outer
        width = outer.multiplier - inner.multiplier
        rise = self._excess(outer) - self._excess(inner)
        step = (rise - self._slope(outer) * width) / (self._slope(inner) - self._slope(outer))
        least_possible = self._excess(inner) + self._slope(inner) * step
        if self._excess(self._best) - least_possible < PRECISION + outer.margin or not 0 < step / width < 1:
            return False
        middle = self._solve(inner.multiplier + step)
        if self._falls(middle):
            self._inner = middle
        else:
            self._outer = middle
        return True

    @property
    def _best(self) -> Relaxation:
        return min(self._inner, self._outer, key=self._excess)

    def _solve(self, multiplier: float) -> Relaxation:
        return Relaxation(self._root.ticks, self._root.room, self._root.values, multiplier, self._cardinality)

    def _excess(self, lp: Relaxation) -> float:
        """Return how far the LP's bound is above the value of interest."""
        return lp.base_value - self._wanted + lp.max_gain

    def _slope(self, lp: Relaxation) -> float:
        return self._cardinality - lp.fractional_count

    def _falls(self, lp: Relaxation) -> bool:
        return self._slope(lp) * self._direction < 0
