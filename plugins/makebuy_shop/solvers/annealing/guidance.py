"""What the search takes from the Lagrange multipliers: which jobs deserve the machines, and when time is dear."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_shop.solvers.lagrangian.subgradient import Duals

SAMPLES = 512
CLEAR_MARGIN = 0.3
"""A job whose making costs this share more, or less, than its price is a clear case."""


class Guidance(NamedTuple):
    """The multipliers in the form that the search reads.

    Attributes:
        margins: What making each job saves at the multipliers, as a share of its price, from −1 to 1.
        finishes: When each job ends in the relaxation.
        time_values: The cumulative price of each machine's working time, at evenly spaced samples.
        sample_spacing: The working time between two samples.
    """

    margins: Floats
    finishes: Floats
    time_values: Floats
    sample_spacing: float

    @property
    def priorities(self) -> Floats:
        """The margins on a scale from 0, for a job that is clearly better bought, to 1."""
        return (0.5 + self.margins / (2 * CLEAR_MARGIN)).clip(0, 1)


def guidance_from(duals: Duals) -> Guidance:
    """Return the guidance that these duals give."""
    with np.errstate(divide="ignore", invalid="ignore"):
        margins = np.nan_to_num(1 - duals.made / duals.bought, nan=0.0).clip(-1, 1)
    worked = np.pad(np.cumsum(duals.capacities, axis=1, dtype=np.float64), ((0, 0), (1, 0)))
    values = np.pad(np.cumsum(duals.capacities * duals.multipliers, axis=1), ((0, 0), (1, 0)))
    samples = np.linspace(0, max(worked.max(), 1.0), SAMPLES + 1)
    time_values = np.array([np.interp(samples, *curve) for curve in zip(worked, values, strict=True)])
    return Guidance(margins, duals.finishes, time_values, float(samples[1]))
