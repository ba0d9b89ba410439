"""The jobs in deadline order, with time in whole ticks."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from makebuy_ext.scheduling import first_fit
from makebuy_single_machine.grid import Floats, Ints, Mask, binary_scale, exact_scale
from makebuy_threads import in_slices


class Machine:
    """A job is on time if it finishes by ``due - lead``. ``forced`` jobs must be kept, and ``barred`` ones must not.

    Arguments and results of methods are by job. The arrays below are by position in deadline order.

    Where no scale makes the times whole, ``exact`` is false. They are then rounded against the plan, so that whatever
    fits really does; ``lenient`` rounds them the other way, so that a bound really holds.
    """

    order: Ints
    """The job at each position."""
    ticks: Ints
    deadline: Ints
    room: Ints
    """What the forced jobs leave of the machine, for the free jobs up to and including each position."""
    free: Mask
    """Jobs that may be kept and would fit alone."""

    def __init__(
        self, times: Floats, due: Floats, lead: Floats, forced: Mask, barred: Mask, *, lenient: bool = False
    ) -> None:
        self._given = (times, due, lead, forced, barred)
        self.times, self.forced = times, forced
        # Clipping changes nothing that fits, and keeps one far-off date from coarsening the scale.
        due = np.clip(due, -1.0, np.ceil(times.sum() * (1 + 1e-9) + lead.max(initial=0.0)) + 1)
        scale = exact_scale([times, due, lead])
        self.exact = scale is not None
        if scale is not None:
            self.scale = float(scale)
            ticks, deadline = np.rint(times * scale), np.rint(due * scale) - np.rint(lead * scale)
        else:
            self.scale = binary_scale(float(max(times.max(), due.max(), lead.max())), 44)
            up, down = (np.floor, np.ceil) if lenient else (np.ceil, np.floor)
            ticks, deadline = up(times * self.scale), down(due * self.scale) - up(lead * self.scale) + lenient

        self.order = _stable_order(deadline.astype(np.int64) if self.exact else due - lead)
        self.ticks = ticks.astype(np.int64)[self.order]
        self.deadline = deadline.astype(np.int64)[self.order]
        self.room = self.deadline
        if forced.any() or not self.exact:
            # Rounded deadlines may be a tick out of order, which the running extremes put right on the safe side.
            limit = np.maximum.accumulate(self.deadline) if lenient else self.deadline
            left = limit - np.cumsum(self.ticks * forced[self.order])
            self.room = np.minimum.accumulate(left[::-1])[::-1].copy()
        self.free = (self.ticks <= self.room) & ~(forced | barred)[self.order]

    def lenient(self) -> Machine:
        return self if self.exact else Machine(*self._given, lenient=True)

    def kept(self, positions: Ints) -> Mask:
        """The forced jobs, and those at these positions."""
        mask = self.forced.copy()
        mask[self.order[positions]] = True
        return mask

    def first_fit(self, wishes: Floats) -> Mask:
        """In deadline order, keep each job whose wish is at least a half if there is still room for it."""
        taken = np.zeros(len(self.order), np.uint8)
        first_fit.take(np.ascontiguousarray(wishes, np.float64), self.order, self.ticks, self._free_room, taken)
        return self.kept(np.flatnonzero(taken))

    def first_fit_losses(self, wishes: Floats, values: Floats, trailing: Mask, refunds: Floats, threads: int) -> Floats:
        """For each row of wishes, the value of the jobs that ``first_fit`` leaves out.

        Those among them that are ``trailing`` run after the kept ones, and earn their refund if that is still on time.
        """
        losses = np.empty(len(wishes))
        by_position = (
            (values * ~self.forced)[self.order],
            self.deadline,
            trailing[self.order].view(np.uint8),
            refunds[self.order],
        )

        def score(rows: slice) -> None:
            first_fit.losses(wishes[rows], self.order, self.ticks, self._free_room, *by_position, losses[rows])

        in_slices(score, len(wishes), threads if wishes.size > 100_000 else 1)
        return losses

    def sequence(self, chosen: Mask) -> Ints:
        """The chosen jobs in deadline order."""
        return self.order[chosen[self.order]]

    def timetable(self, sequence: Ints) -> tuple[Floats, Floats]:
        """Each job's start and finish when these run back to back from 0; NaN for the others."""
        times = self.times[sequence]
        ends = (
            np.cumsum(np.rint(times * self.scale)) / self.scale if self.exact else np.cumsum(times, dtype=np.longdouble)
        )
        start, finish = np.full((2, len(self.times)), np.nan)
        finish[sequence] = ends
        start[sequence[1:]] = ends[:-1]
        start[sequence[:1]] = 0.0
        return start, finish

    @cached_property
    def _free_room(self) -> Ints:
        return np.where(self.free, self.room, -1)


def _stable_order(keys: Ints | Floats) -> Ints:
    count = len(keys)
    if keys.dtype.kind == "i" and count and (int(keys.max()) - int(keys.min()) + 1) * count < 2**63:
        # Sorting keys with the index packed in is several times faster than a stable argsort.
        return np.sort((keys - keys.min()) * count + np.arange(count)).astype(np.int64) % count
    return np.argsort(keys, kind="stable")
