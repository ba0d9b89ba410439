"""The jobs in deadline order, with time in whole ticks."""

from __future__ import annotations

import math
from functools import cached_property, partial

import numpy as np

from makebuy.numerics import TOLERANCE, Floats, Mask
from makebuy.scheduling import running_total
from makebuy_ext.scheduling.first_fit import FirstFit
from makebuy_single_machine.scaling import Ints, binary_scale, exact_scale
from makebuy_threads import in_slices

INEXACT_BITS = 44
"""The size of the largest time when times must be rounded. A tick is then still hundreds of last digits."""
TOTAL_BITS = 60
"""The most that all ticks may add up to, so that no sum of loads in a kernel overflows."""
GENES_FOR_THREADS = 100_000
"""A smaller population is decoded sooner than threads start."""


class Machine:
    """One machine and its jobs. A job's deadline is its due date less its delivery time.

    Arguments and results of methods are by job. The attributes are by position in deadline order.

    Where no scale makes the times whole, they are rounded against the plan, so that whatever fits really does.
    ``lenient`` rounds them the other way, so that a bound really holds.

    Attributes:
        exact: Whether the ticks are the times exactly.
        scale: The ticks in one unit of time.
        order: The job at each position.
        ticks: Its processing time.
        deadline: When it must leave the machine.
        room: What the jobs that must be made leave of the machine, for the free jobs up to and including this one.
        free: Whether it is open to choice: not pinned, and short enough to fit alone.
    """

    def __init__(
        self,
        times: Floats,
        due: Floats,
        must_make: Mask,
        must_buy: Mask,
        *,
        delivery: Floats | None = None,
        lenient: bool = False,
    ) -> None:
        self._rebuild = partial(Machine, times, due, must_make, must_buy, delivery=delivery)
        self._times, self._must_make = times, must_make
        if delivery is None:
            delivery = np.zeros(1)
        # Clipping changes nothing that fits, and keeps one far-off date from coarsening the scale.
        work = float(times.sum())
        horizon = work * (1 + TOLERANCE) + float(delivery.max(initial=0.0))
        due = np.minimum(np.maximum(due, -1.0), math.ceil(horizon) + 1.0)

        scale = exact_scale([times, due, delivery])
        self.exact = scale is not None and work * scale < 2**TOTAL_BITS
        if scale is not None and self.exact:
            self.scale = float(scale)
            ticks = np.rint(times * scale).astype(np.int64)
            deadline = (np.rint(due * scale) - np.rint(delivery * scale)).astype(np.int64)
            self.order = _stable_order(deadline)
        else:
            largest = float(max(times.max(), due.max(), delivery.max()))
            self.scale = min(binary_scale(largest, INEXACT_BITS), binary_scale(work, TOTAL_BITS))
            longer, shorter = (np.floor, np.ceil) if lenient else (np.ceil, np.floor)
            ticks = longer(times * self.scale).astype(np.int64)
            deadline = (shorter(due * self.scale) - longer(delivery * self.scale) + lenient).astype(np.int64)
            self.order = np.argsort(due - delivery, kind="stable")

        self.ticks: Ints = ticks[self.order]
        self.deadline: Ints = deadline[self.order]
        self.room: Ints = self.deadline
        if np.count_nonzero(must_make) or not self.exact:
            # Rounded deadlines may be a tick out of order, which the running extremes put right on the safe side.
            limit = np.maximum.accumulate(self.deadline) if lenient else self.deadline
            left = limit - np.cumsum(self.ticks * must_make[self.order])
            self.room = np.minimum.accumulate(left[::-1])[::-1].copy()
        pinned = must_make | must_buy
        self.free: Mask = (self.ticks <= self.room) & ~pinned[self.order]

    @property
    def excluded(self) -> Mask:
        """By job, those that no plan makes on time."""
        excluded = ~self._must_make
        excluded[self.order[self.free]] = False
        return excluded

    def lenient(self) -> Machine:
        """Return a machine on which every set of jobs fits that truly fits."""
        return self if self.exact else self._rebuild(lenient=True)

    def made(self, positions: Ints) -> Mask:
        """Mark the jobs at these positions, and those that must be made."""
        made = self._must_make.copy()
        made[self.order[positions]] = True
        return made

    def first_fit(self, keys: Floats) -> Mask:
        """In deadline order, make each job whose key is at least a half if there is still room for it."""
        taken = self._first_fit.take(np.ascontiguousarray(keys, np.float64))
        return self.made(np.flatnonzero(taken))

    def first_fit_losses(self, keys: Floats, values: Floats, threads: int, refunds: Floats | None = None) -> Floats:
        """Add up, for each row of keys, the values of the jobs that ``first_fit`` leaves out.

        Args:
            keys: A row for each plan, with a column for each job.
            values: What is lost if a job is left out.
            threads: The most threads to use.
            refunds: A job that is left out and has a number here, not NaN, runs after the others. It earns that much
                back if it is still on time.

        Returns:
            The loss of each row.
        """
        losses = np.empty(len(keys))
        values = (values * ~self._must_make)[self.order]
        refunds = None if refunds is None else refunds[self.order]

        def score(rows: slice) -> None:
            self._first_fit.losses(keys[rows], values, refunds, losses[rows])

        in_slices(score, len(keys), threads if keys.size > GENES_FOR_THREADS else 1)
        return losses

    def sequence(self, chosen: Mask) -> Ints:
        """List the chosen jobs in deadline order."""
        return self.order[chosen[self.order]]

    def timetable(self, sequence: Ints) -> tuple[Floats, Floats]:
        """Give each job's start and finish when these run back to back from 0; NaN for the others."""
        times = self._times[sequence]
        ends = np.rint(times * self.scale).cumsum() / self.scale if self.exact else running_total(times)
        start, finish = np.full(len(self._times), np.nan), np.full(len(self._times), np.nan)
        finish[sequence] = ends
        start[sequence[1:]] = ends[:-1]
        start[sequence[:1]] = 0.0
        return start, finish

    @cached_property
    def _first_fit(self) -> FirstFit:
        room = np.where(self.free, self.room, -1)
        return FirstFit(order=self.order, ticks=self.ticks, room=room, deadline=self.deadline)


def _stable_order(keys: Ints) -> Ints:
    """Do what a stable argsort does, several times faster: sort the keys with their index packed into the low bits."""
    index_bits = len(keys).bit_length()
    largest = int(np.abs(keys).max(initial=0))
    if largest.bit_length() + index_bits > 62:
        return np.argsort(keys, kind="stable")
    packed = (keys << index_bits) + np.arange(len(keys))
    packed.sort()
    return packed & ((1 << index_bits) - 1)
