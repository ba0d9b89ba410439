"""The jobs that are still open to choice, with their LP."""

from __future__ import annotations

import math

import numpy as np

from makebuy.numerics import Mask
from makebuy_ext.scheduling.relaxation import Relaxation
from makebuy_single_machine.scaling import Ints


class Subproblem:
    """Some of the search's jobs, while each of the others is fixed as made or not.

    Times and values are divided by their greatest common divisors, and the room is rounded down. That is the bound
    from divisibility: jobs of even length cannot fill an odd deadline.

    Attributes:
        lp: The LP relaxation, in which the jobs are numbered from 0.
    """

    def __init__(self, jobs: Ints, ticks: Ints, room: Ints, values: Ints, fixed: Mask, fixed_value: int) -> None:
        self._jobs, self._fixed, self._fixed_value = jobs, fixed, fixed_value
        tick, self._unit = _common_divisor(ticks), _common_divisor(values)
        if tick > 1:
            ticks, room = ticks // tick, room // tick
        if self._unit > 1:
            values = values // self._unit
        self.lp = Relaxation(ticks, room, values)

    @classmethod
    def whole(cls, ticks: Ints, room: Ints, values: Ints) -> Subproblem:
        """Leave every job open."""
        return cls(np.arange(len(ticks)), ticks, room, values, np.zeros(len(ticks), bool), 0)

    def __len__(self) -> int:
        return len(self._jobs)

    def value(self, lp: Relaxation, gain: float) -> int:
        """Turn a gain on the base of one of its LPs, rounded down, into the value of a whole plan."""
        return self._fixed_value + self._unit * (lp.base_value + math.floor(gain))

    def gain_to_beat(self, lp: Relaxation, value: int) -> int:
        """Return the least gain on the base of one of its LPs that is worth more than this value."""
        return (value - self._fixed_value) // self._unit + 1 - lp.base_value

    def plan(self, lp: Relaxation, flipped: Ints) -> Mask:
        """Mark, among all the search's jobs, those made by the base of one of its LPs with these flips."""
        made = lp.base.copy()
        made[flipped] ^= True
        plan = self._fixed.copy()
        plan[self._jobs] = made
        return plan

    def reduced(self, open_jobs: Ints) -> Subproblem:
        """Fix all but these jobs as the LP has them (reduced-cost fixing)."""
        lp = self.lp
        ticks, values, in_base = lp.ticks[open_jobs], lp.values[open_jobs], lp.base[open_jobs]
        # An open job must meet every deadline up to the next open one, and so leave room for all later ones.
        room = np.minimum.reduceat(lp.slack, open_jobs) + np.cumsum(ticks * in_base)
        room = np.minimum.accumulate(room[::-1])[::-1]
        fixed = self.plan(lp, open_jobs[in_base])
        fixed_value = self.value(lp, 0) - self._unit * int(values @ in_base)
        fits = ticks <= room
        return Subproblem(
            self._jobs[open_jobs[fits]], ticks[fits], room[fits], self._unit * values[fits], fixed, fixed_value
        )


def _common_divisor(numbers: Ints) -> int:
    # A few numbers nearly always show that there is none.
    if math.gcd(*numbers[:32].tolist()) <= 1:
        return 1
    return int(np.gcd.reduce(numbers))
