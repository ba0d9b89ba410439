"""A Lagrangian decomposition that lowers the LP's bound by solving exactly the few jobs around each binding deadline.

The LP's slack at such a deadline often cannot be filled, for want of suitable jobs near it. A pass over all the jobs
learns that only when it gets there. A window learns it at once: it may buy any incoming offset at the price before it
and sells its outgoing offset at the price after it, so the windows' values still add up to a bound on the gain.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_single_machine.scaling import Ints
from makebuy_single_machine.table import Flips

REACH = 48
"""The flips on either side of a step that its window holds. More seldom lower the bound further."""
MOST_CELLS = 3e7
"""About 20 ms of work."""


class Savings(NamedTuple):
    """How far the windows lower the bound, for each flip."""

    later: Floats
    """Thanks to the windows after it."""
    elsewhere: Floats
    """Thanks to all windows but its own."""
    total: float


def savings(flips: Flips, steps: Ints, margin: float) -> Savings:
    """Solve the windows, from the last backwards. ``steps`` holds how many flips come up to each binding deadline."""
    count = len(flips.shift)
    later, own = np.zeros(count), np.zeros(count)
    total, cells = 0.0, 0.0
    for first, end in _windows(steps, count):
        width = 2.0 * (np.abs(flips.shift[first:end]).sum() + flips.ceiling[first:end].min())
        cells += width * (end - first)
        if cells > MOST_CELLS:
            break
        remaining_bound_after = flips.remaining_bound[end] if end < count else margin
        lp_value = flips.remaining_bound[first] - remaining_bound_after
        saving = max(0.0, lp_value - _exact_value(flips, first, end) - margin)
        later[:first] += saving
        own[first:end] = saving
        total += saving
    return Savings(later, total - own, total)


def _windows(steps: Ints, count: int) -> Iterator[tuple[int, int]]:
    """Yield ranges of flips that do not overlap, from the last backwards."""
    first = end = count
    for step in reversed(steps.tolist()):
        if step + REACH < first:
            if first < end:
                yield first, end
            end = step + REACH
        first = max(0, step - REACH)
    if first < end:
        yield first, end


def _exact_value(flips: Flips, first: int, end: int) -> float:
    """Find the most that one window gains, its trade in offsets included."""
    shifts, gains, ceilings = flips.shift[first:end], flips.gain[first:end], flips.ceiling[first:end]
    # An incoming offset far below 0 meets no ceiling, so a higher one is as good. One above this range breaks one.
    reach = int(np.abs(shifts).sum())
    offsets = np.arange(-reach, reach + int(ceilings.min()) + 1)
    possible = offsets <= flips.ceiling[first - 1] if first else offsets == 0
    best = np.where(possible, flips.price[first] * offsets, -np.inf)
    for shift, gain, ceiling in zip(shifts.tolist(), gains.tolist(), ceilings.tolist(), strict=True):
        source, target = (best[:-shift], best[shift:]) if shift > 0 else (best[-shift:], best[:shift])
        np.maximum(target, source + gain, out=target)
        best[reach + ceiling + 1 :] = -np.inf
    price_after = flips.price[end] if end < len(flips.shift) else 0.0
    return float((best - price_after * offsets).max())
