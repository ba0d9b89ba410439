"""What making each job costs the others: exactly where that is within reach, and otherwise as a proven interval."""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Mask
from makebuy_single_machine.break_even import forward_backward, probing
from makebuy_single_machine.machine import Machine
from makebuy_single_machine.pareto import TooLargeError
from makebuy_single_machine.scaling import whole_values


class Intervals(NamedTuple):
    """For each job, two numbers between which the true one lies. They are equal where it is known."""

    low: Floats
    high: Floats

    def columns(self, applies: Mask) -> dict[str, Floats]:
        """Give the column ``break_even``, and both ends too unless it is known for every job to which it applies."""
        known = applies & (self.low == self.high)
        columns = {"break_even": np.where(known, self.low, np.nan)}
        if (known != applies).any():
            columns["break_even_at_least"] = np.where(applies, self.low, np.nan)
            columns["break_even_at_most"] = np.where(applies, self.high, np.nan)
        return columns


def headline(columns: dict[str, Floats]) -> str:
    """Say how to read a table with these columns of break-even prices."""
    sentence = "Buy a job below its break-even price and make it above, all other prices unchanged."
    if "break_even_at_least" not in columns:
        return sentence
    widths = columns["break_even_at_most"] - columns["break_even_at_least"]
    count = np.count_nonzero(widths > 0)
    return (
        f"{sentence} For {count:,} of {len(widths):,} jobs only a proven interval is known; "
        "a longer time limit narrows it."
    )


def displacement(machine: Machine, values: Floats, deadline: float) -> Intervals:
    """Find for each free job the best value of the others without it, less their best value beside it.

    Args:
        machine: The jobs.
        values: What each is worth if it is made.
        deadline: When to stop, by ``time.monotonic()``.

    Returns:
        The displacement of each job; infinite for one that is pinned or cannot be on time.
    """
    contested = np.flatnonzero(machine.free & (machine.ticks > 0))
    ticks, room = machine.ticks[contested], machine.room[contested]
    whole = whole_values(values[machine.order[contested]])
    try:
        low = high = forward_backward.displacement(ticks, room, whole.numbers, lambda: time.monotonic() > deadline)
    except TooLargeError:
        low, high = probing.displacement(ticks, room, whole.numbers, deadline)

    found = Intervals(*np.full((2, len(values)), np.inf))
    for by_job, by_position in zip(found, (low, high), strict=True):
        by_job[machine.order[machine.free]] = 0.0
        by_job[machine.order[contested]] = by_position / whole.scale
    return found
