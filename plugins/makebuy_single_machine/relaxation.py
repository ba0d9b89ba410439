"""The problem restated as changes to the LP's plan.

The *base* keeps the jobs that the LP keeps whole. Any other plan *flips* some jobs. Its *offset* at a position is its
load there minus the base's, and its *gain* is its value minus the base's. By LP duality, a partial plan with some
gain and offset before position j ends with a gain of at most

    gain − price[j] · offset + prospect[j] − (the regrets of the jobs that it still flips),

so only jobs of small regret, and offsets near 0, can lead to a better plan.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_ext.scheduling.shedding import shed
from makebuy_single_machine.scaling import Ints


class Flips(NamedTuple):
    """The jobs that a pass may flip, in deadline order."""

    shift: Ints
    """The change in load."""
    gain: Ints
    regret: Floats
    price: Floats
    prospect: Floats
    ceiling: Ints
    """The largest offset that meets every deadline from this job up to the next one here."""


class Relaxation:
    """For jobs in deadline order whose ticks and values are positive, and which each fit alone."""

    def __init__(self, ticks: Ints, room: Ints, values: Ints) -> None:
        self.ticks, self.room, self.values = ticks, room, values
        kept, self.price = shed(ticks, room, values)
        self.base = kept == ticks
        self.base_value = int(values @ self.base)
        self.slack = room - np.cumsum(ticks * self.base)
        self.regret = np.abs(values - self.price * ticks)
        drop = self.price.copy()
        drop[:-1] -= self.price[1:]
        self.steps = np.flatnonzero(drop)
        """The positions after which the price falls: the deadlines that bind."""
        # Each step's slack is worth its drop in price; the last entry serves the positions after the last step.
        self._prospects = np.append(np.cumsum((drop[self.steps] * self.slack[self.steps])[::-1])[::-1], 0.0)
        self.margin = 2e-15 * float(values.sum()) + 1e-9
        """More than all the rounding in any bound above."""
        self.headroom = float(self._prospects[0]) + self.margin
        """No plan gains more."""

    def flips(self, jobs: Ints) -> Flips:
        sign = np.where(self.base[jobs], -1, 1)
        return Flips(
            shift=sign * self.ticks[jobs],
            gain=sign * self.values[jobs],
            regret=self.regret[jobs],
            price=self.price[jobs],
            prospect=self._prospects[np.searchsorted(self.steps, jobs)] + self.margin,
            ceiling=np.minimum.reduceat(self.slack, jobs),
        )

    def priority(self, jobs: Ints) -> Floats:
        """Lowest for the likeliest flips: a small regret, near a deadline that binds."""
        rank = np.cumsum(np.diff(self.room, prepend=0) > 0)
        steps = np.concatenate([[-np.inf], rank[self.steps], [np.inf]])
        after = np.searchsorted(self.steps, jobs) + 1
        distance = np.minimum(rank[jobs] - steps[after - 1], steps[after] - rank[jobs])
        return np.asarray((self.regret[jobs] + 1e-4 * self.values[jobs]) * (1 + distance))

    def band(self, jobs: Ints) -> tuple[int, int]:
        """Offsets within which some best plan stays, when only these jobs may flip.

        Take a best plan with the fewest flips, and let P be the longest of the jobs. Any two lists of P whole numbers
        up to P have sublists of equal sum, at most P². A dip below −(2P² + P) holds P removals and then P additions
        while the offset is under −P²; undoing equal sums of them stays feasible, and loses nothing as prices only
        fall. A peak more than P² above the slack at the steps likewise holds P additions and P removals at one price.
        """
        ticks, inside = self.ticks[jobs], self.base[jobs]
        longest = int(ticks.max())
        below = min(2 * longest**2 + 2 * longest, int(ticks[inside].sum()))
        above = min(longest**2 + longest + int(self.slack[self.steps].max()), int(ticks[~inside].sum()))
        return below, above
