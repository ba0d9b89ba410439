"""A line search on the regular rate, under the real steps of storage.

The cheapest rate is usually the one whose threshold just fits under a storage step, so rates must be dense. A few are
simulated, and the rest interpolated. Time out of stock is convex in the rate, so a straight line errs on the safe side.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.quantiles import Estimates, estimate
from makebuy_hedging.thresholds.space import RATE, DecisionSpace

WIDE_OFFSETS = (-0.08, -0.04, -0.02, 0.0, 0.02, 0.04, 0.08)
"""Distances along the axis of rates that reach a little beyond the compass search's first step."""
NEAR_OFFSETS = (-0.01, 0.0, 0.01)
"""Distances for the large final sample, in which the best rate may shift a little."""
INTERPOLATED = 8
"""The rates that are priced from one simulated rate to the next."""


def estimate_nearby_rates(
    simulator: Simulator, space: DecisionSpace, policy: Policy, offsets: Sequence[float], run: Run, margin: float = 0.0
) -> Estimates:
    """Estimate a policy at these offsets from its regular rate, and at many rates between them."""
    knots = sorted(set(_rates_at(space, policy, offsets)))
    simulated = estimate(simulator, _with_rates(policy, knots), run, margin)

    positions = np.arange(INTERPOLATED * (len(knots) - 1) + 1) / INTERPOLATED
    between = np.interp(positions, range(len(knots)), knots)
    rates = sorted({space.rounded_rate(rate) for rate in between.tolist()})
    weights = np.array([np.interp(rates, knots, one_knot) for one_knot in np.eye(len(knots))]).T
    return replace(simulated, policies=_with_rates(policy, rates), generic=simulated.generic.interpolated(weights))


def _rates_at(space: DecisionSpace, policy: Policy, offsets: Sequence[float]) -> list[float]:
    if RATE not in space.axes:
        return [policy.regular_rate]
    here, *other_axes = space.point(policy)
    positions = [min(max(here + offset, 0), 1) for offset in offsets]
    return [space.policy([position, *other_axes]).regular_rate for position in positions]


def _with_rates(policy: Policy, rates: Sequence[float]) -> list[Policy]:
    return [replace(policy, regular_rate=rate) for rate in rates]
