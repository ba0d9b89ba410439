"""The exact DP as a dense table, for short whole times: there most loads can be reached, and a table beats a list.

See makebuy_ext/scheduling/relaxation.pyx for the terms.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_ext.scheduling.relaxation import Relaxation
from makebuy_single_machine.scaling import Ints

LONGEST_TICKS = 2048
"""With longer jobs most offsets cannot be reached. It covers jobs of 20 hours to two decimals."""
BYTES_PER_CELL = 32
"""Two rows of doubles, in the half of the memory that is not for backpointers."""


class Flips(NamedTuple):
    """The jobs that may flip, in deadline order."""

    shift: Ints
    """The change in load."""
    gain: Ints
    reduced_cost: Floats
    price: Floats
    remaining_bound: Floats
    ceiling: Ints
    """The largest offset that meets every deadline from this job up to the next one here."""


class Band(NamedTuple):
    """The offsets from −below to above."""

    below: int
    above: int


def flips_of(lp: Relaxation, jobs: Ints) -> Flips:
    """Describe what flipping each of these jobs does."""
    sign = np.where(lp.base[jobs], -1, 1)
    return Flips(
        shift=sign * lp.ticks[jobs],
        gain=sign * lp.values[jobs],
        reduced_cost=lp.reduced_cost[jobs],
        price=lp.price[jobs],
        remaining_bound=lp.remaining_bound[jobs],
        ceiling=np.minimum.reduceat(lp.slack, jobs),
    )


def steps_of(lp: Relaxation) -> Ints:
    """List the positions after which the price falls: the deadlines that bind."""
    return np.flatnonzero(np.diff(lp.price, append=0.0))


def proximity_band(lp: Relaxation, jobs: Ints, memory: int) -> Band | None:
    """Find offsets within which some best plan stays, when only these jobs may flip.

    Take a best plan with the fewest flips, and let P be the longest of the jobs. Any two lists of P whole numbers up to
    P have sublists of equal sum, at most P². A dip below −(2P² + P) holds P removals and then P additions while the
    offset is under −P²; undoing equal sums of them stays feasible, and loses nothing as prices only fall. A peak more
    than P² above the slack at the steps likewise holds P additions and P removals at one price.

    Returns:
        The band, or None if the jobs do not suit a table of this many bytes.
    """
    ticks, in_base = lp.ticks[jobs], lp.base[jobs]
    longest = int(ticks.max())
    # Doubles must hold every gain, and tell every two ratios of value to time apart.
    largest = max(int(lp.values.sum()), int(lp.values.max()) * int(lp.ticks.max()))
    if longest > LONGEST_TICKS or largest >= 2**50:
        return None
    slack_at_steps = int(lp.slack[steps_of(lp)].max(initial=0))
    # Each limit has one job's length to spare, for the flip that crosses it.
    band = Band(
        below=min(2 * longest**2 + 2 * longest, int(ticks[in_base].sum())),
        above=min(longest**2 + longest + slack_at_steps, int(ticks[~in_base].sum())),
    )
    return band if BYTES_PER_CELL * (band.below + band.above) <= memory else None
