"""Times within which some optimal plan lies, and each machine's open spans within them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy_shop.instance.calendar import Calendar
from makebuy_shop.instance.conflicts import finish_alone
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.solvers.lagrangian.grid import last_useful_finishes

MOST_PIECES = 300_000
"""The most choices of an open span, over all steps, that a formulation is built with."""


class Piece(NamedTuple):
    """An open span: the working times at its two ends, and the closed time before it."""

    begin: int
    end: int
    offset: int


class Windows:
    """Limits on time, in the kernels' unit.

    Attributes:
        earliest: When each step's job can be there for it at the soonest.
        latest: When each step must be finished, in the optimal plan that is kept.
    """

    def __init__(self, packed: PackedShop, upper_bound: float = math.inf) -> None:
        """Narrow the windows as far as the cost of a known plan allows."""
        self._packed = packed
        self._pieces_given = 0
        self.earliest = self._earliest()
        last_finishes = self._last_finishes(upper_bound)
        steps = packed.steps
        self.latest: list[int] = (last_finishes[steps["job"]] - steps["least_time_after"]).tolist()

    def pieces(self, step: int, machine: int) -> list[Piece]:
        """Return the spans in which a step can begin or end on a machine, or outside if that is ``NONE``.

        Returns:
            The spans, in order.

        Raises:
            InputError: The formulation would be too large.
        """
        grain, latest = self._packed.grain, max(self.latest[step], 0)
        if machine == NONE or self._packed.shop.machines[machine].calendar.always_open:
            return [Piece(0, latest, 0)]
        calendar = self._packed.shop.machines[machine].calendar
        pieces = []
        for opens, closes in calendar.open_spans(latest * grain):
            if closes > self.earliest[step] * grain:
                worked = calendar.work_until(opens)
                length = min(closes, latest * grain) - opens
                pieces.append(Piece(worked // grain, (worked + length) // grain, (opens - worked) // grain))
            if self._pieces_given + len(pieces) > MOST_PIECES:
                raise InputError("this shop has too many steps and shifts for mip and cp-sat; use local-search")
        self._pieces_given += len(pieces)
        return pieces

    def _earliest(self) -> list[int]:
        shop = self._packed.shop
        earliest = []
        for job in shop.jobs:
            ready = job.release
            for step in job.steps:
                earliest.append(ready // self._packed.grain)
                ready = min(finish_alone(shop, mode, ready) for mode in shop.steps[step].modes)
        return earliest

    def _last_finishes(self, upper_bound: float) -> NDArray[np.int64]:
        packed, jobs = self._packed, self._packed.jobs
        # Buying a job never harms the others, unless it changes their changeovers or the last finish.
        independent = not len(packed.changeovers) and not packed.makespan_cost
        last = np.minimum(last_useful_finishes(packed) if independent else jobs["deadline"], self._horizon())
        spare = np.maximum(upper_bound - jobs["least_cost"].sum(), 0.0)
        if math.isfinite(spare):
            with np.errstate(divide="ignore", invalid="ignore"):
                periods = np.floor(spare / jobs["tardiness_cost"]) + 1
                by_makespan = np.floor(spare / np.float64(packed.makespan_cost)) + 1
            affordable = np.fmin(jobs["due"] + periods * packed.tardiness_period, by_makespan)
            last = np.fmin(last, affordable).astype(np.int64)
        return np.asarray(last)

    def _horizon(self) -> int:
        """Return a time by which every semi-active plan has ended: that of all steps in a row, at their slowest."""
        shop = self._packed.shop
        longest_changeovers = [max((one.time for one in m.changeovers.values()), default=0) for m in shop.machines]
        time = max(job.release for job in shop.jobs)
        time = max(time, *(machine.calendar.regular_from for machine in shop.machines))
        for step in shop.steps:
            elapsed = [mode.duration for mode in step.modes]
            for mode in step.modes:
                if mode.machine is not None and mode.duration:
                    work = mode.duration + longest_changeovers[mode.machine]
                    elapsed.append(_longest_elapsed(shop.machines[mode.machine].calendar, work))
            time += max(elapsed)
        return -(-time // self._packed.grain)


def _longest_elapsed(calendar: Calendar, work: int) -> int:
    """Return the most clock time that work takes once there are no more closures: it is ready as a shift ends."""
    closings = [closes for closes in calendar.closes if closes > calendar.cycle_start]
    return max(calendar.finish_after(closes, work) - closes for closes in closings)
