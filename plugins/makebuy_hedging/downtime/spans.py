"""Sets of stretches of time, and the clock that runs only within one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Spans(NamedTuple):
    """Stretches of time in order, of which no two overlap or touch. Make them with ``merged``."""

    start: NDArray[np.float64]
    end: NDArray[np.float64]

    @property
    def lengths(self) -> NDArray[np.float64]:
        """How long each lasts."""
        return self.end - self.start

    def elapsed(self, moments: ArrayLike) -> NDArray[np.float64]:
        """Return how much of the spans has passed by each moment."""
        at = np.asarray(moments, float)
        if not len(self.start):
            return np.zeros_like(at)
        latest = np.maximum(np.searchsorted(self.start, at, side="right") - 1, 0)
        before = np.cumsum(self.lengths) - self.lengths
        return np.asarray(before[latest] + np.clip(at - self.start[latest], 0, self.lengths[latest]))

    def without(self, other: Spans) -> Spans:
        """Return what is in these spans and not in the others."""
        edges = np.unique(np.concatenate([*self, *other]))
        kept = (np.diff(self.elapsed(edges)) > 0) & (np.diff(other.elapsed(edges)) == 0)
        return merged(edges[:-1][kept], edges[1:][kept])


def merged(start: ArrayLike, end: ArrayLike) -> Spans:
    """Return the union of some stretches of time. Those of no length are dropped."""
    starts, ends = np.asarray(start, float), np.asarray(end, float)
    lasting = ends > starts
    if not lasting.any():
        return Spans(np.empty(0), np.empty(0))
    order = np.argsort(starts[lasting])
    starts = starts[lasting][order]
    reach = np.maximum.accumulate(ends[lasting][order])
    has_gap = starts[1:] > reach[:-1]
    return Spans(starts[np.r_[True, has_gap]], reach[np.r_[has_gap, True]])
