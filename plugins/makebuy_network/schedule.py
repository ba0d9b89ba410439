"""Runs laid out day by day, so that one firm's can be swapped for another's as a row."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy_network.network import Floats, Mask, Network, Runs


class Schedule(NamedTuple):
    rate: Floats
    ends: Mask
    """The last day of each run."""

    @classmethod
    def empty(cls, network: Network) -> Schedule:
        return cls(np.zeros_like(network.demand), np.zeros_like(network.due))

    @classmethod
    def of(cls, network: Network, runs: Runs) -> Schedule:
        """From runs that tile every firm's horizon."""
        schedule = cls.empty(network)
        rows = np.lexsort((runs.start, runs.firm))
        schedule.rate[:, 1:] = np.repeat(runs.rate[rows], (runs.end - runs.start)[rows]).reshape(network.size, -1)
        schedule.ends[runs.firm, runs.end] = True
        return schedule

    def runs(self) -> Runs:
        firm, end = np.nonzero(self.ends)
        start = np.where(np.diff(firm, prepend=-1) == 0, np.roll(end, 1), 0)
        return Runs(firm, start, end, self.rate[firm, end])

    def taking(self, firms: Mask, other: Schedule) -> Schedule:
        """A copy in which these firms follow the other schedule."""
        rows = firms[:, None]
        return Schedule(np.where(rows, other.rate, self.rate), np.where(rows, other.ends, self.ends))
