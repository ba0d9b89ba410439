"""A plan as arrays of positions: its runs, as a list or day by day, and its deliveries."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Indices, Mask


class Runs(NamedTuple):
    """Stretches at one rate. A run covers the days after ``start``, up to and including ``end``."""

    firm: Indices
    start: Indices
    end: Indices
    rate: Floats


class Deliveries(NamedTuple):
    """What subcontractors sell to outsourcers."""

    seller: Indices
    buyer: Indices
    day: Indices
    quantity: Floats

    def take(self, rows: Mask | Indices) -> Deliveries:
        """Return some of the deliveries."""
        return Deliveries(self.seller[rows], self.buyer[rows], self.day[rows], self.quantity[rows])


NO_DELIVERIES = Deliveries(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


class Schedule(NamedTuple):
    """Runs laid out by firm and day, so that one firm's can be swapped for another's as a row.

    Attributes:
        rate: The output of each day.
        ends: The last day of each run.
    """

    rate: Floats
    ends: Mask

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> Schedule:
        """Return a schedule of (firms, days + 1) for a kernel to fill."""
        return cls(np.zeros(shape), np.zeros(shape, bool))

    @classmethod
    def of(cls, runs: Runs) -> Schedule:
        """Lay out runs that tile every firm's horizon."""
        firms = int(runs.firm.max()) + 1
        horizon = int(runs.end.max())
        schedule = cls.empty((firms, horizon + 1))
        rows = np.lexsort((runs.start, runs.firm))
        lengths = runs.end - runs.start
        schedule.rate[:, 1:] = np.repeat(runs.rate[rows], lengths[rows]).reshape(firms, horizon)
        schedule.ends[runs.firm, runs.end] = True
        return schedule

    def runs(self) -> Runs:
        """Return the runs, by firm and start."""
        firm, end = np.nonzero(self.ends)
        return Runs(firm, starts_of(firm, end), end, self.rate[firm, end])

    def taking(self, firms: Mask, other: Schedule) -> Schedule:
        """Return a copy in which these firms follow the other schedule."""
        rows = firms[:, None]
        return Schedule(np.where(rows, other.rate, self.rate), np.where(rows, other.ends, self.ends))


def starts_of(firm: Indices, end: Indices) -> Indices:
    """Return the starts of stretches that are sorted by firm and end, and tile each firm's horizon."""
    follows_another = np.diff(firm, prepend=-1) == 0
    return np.where(follows_another, np.roll(end, 1), 0)


def least_from_each_day(daily: Floats) -> Floats:
    """Return, by firm and day, the least of the figures from that day on."""
    return np.minimum.accumulate(daily[:, ::-1], axis=1)[:, ::-1]


def most_from_each_day(daily: Floats) -> Floats:
    """Return, by firm and day, the most of the figures from that day on."""
    return np.maximum.accumulate(daily[:, ::-1], axis=1)[:, ::-1]
