"""A bound below the LP's, from solving exactly the few jobs around each deadline that binds.

The LP's slack at such a deadline often cannot be filled, for want of suitable jobs near it. A pass over all the jobs
learns that only when it gets there. A window learns it at once: it may buy any incoming offset at the price before it
and sells its outgoing offset at the price after it, so the windows' values still add up to a bound on the gain.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from makebuy.numerics import Floats
from makebuy_single_machine.relaxation import Flips
from makebuy_single_machine.scaling import Ints

MOST_CELLS = 3e7


def savings(flips: Flips, steps: Ints, reach: int, margin: float) -> tuple[Floats, Floats]:
    """For each flip, how far the bound falls thanks to the windows after it, and to all windows but its own.

    ``steps`` holds, for each binding deadline, how many of the flips come up to it.
    """
    count = len(flips.shift)
    later, own = np.zeros(count), np.zeros(count)
    total, cells = 0.0, 0.0
    for first, end in _windows(steps, reach, count):
        cells += 2.0 * (end - first) * (np.abs(flips.shift[first:end]).sum() + flips.ceiling[first:end].min())
        if cells > MOST_CELLS:
            break
        by_lp = flips.prospect[first] - (flips.prospect[end] if end < count else margin)
        saving = max(0.0, by_lp - _value(flips, first, end) - margin)
        later[:first] += saving
        own[first:end] = saving
        total += saving
    return later, total - own


def _windows(steps: Ints, reach: int, count: int) -> Iterator[tuple[int, int]]:
    """Ranges of flips that do not overlap, from the last backwards."""
    first = end = count
    for step in reversed(steps.tolist()):
        if step + reach < first:
            if first < end:
                yield first, end
            end = step + reach
        first = max(0, step - reach)
    if first < end:
        yield first, end


def _value(flips: Flips, first: int, end: int) -> float:
    shifts, ceilings = flips.shift[first:end], flips.ceiling[first:end]
    added, removed = int(shifts[shifts > 0].sum()), -int(shifts[shifts < 0].sum())
    # An incoming offset below −added meets no ceiling, so a higher one is as good. One above this range breaks one.
    offsets = np.arange(-added - removed, added + removed + int(ceilings.min()) + 1)
    best = np.where(offsets <= (flips.ceiling[first - 1] if first else 0), flips.price[first] * offsets, -np.inf)
    if not first:
        best[offsets != 0] = -np.inf
    for shift, gain, ceiling in zip(shifts.tolist(), flips.gain[first:end].tolist(), ceilings.tolist(), strict=True):
        source, target = (best[:-shift], best[shift:]) if shift > 0 else (best[-shift:], best[:shift])
        np.maximum(target, source + gain, out=target)
        best[ceiling + added + removed + 1 :] = -np.inf
    return float((best - (flips.price[end] if end < len(flips.shift) else 0.0) * offsets).max())
