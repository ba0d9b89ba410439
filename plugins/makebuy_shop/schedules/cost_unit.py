"""The amount of which every plan's cost is a multiple, to which a lower bound may be rounded up."""

from __future__ import annotations

import math

import numpy as np

from makebuy_shop.schedules.packing import PackedShop

PARTS_OF_MONEY = 36_000
"""Costs are tried as multiples of one over this, which covers cents, and hourly rates for minutes."""
ROUNDING = 1e-13
"""How far, relatively, a cost may be from such a multiple."""
BOUND_ERROR = 1e-3
"""The share of a unit by which a bound must pass a multiple before it is rounded up to the next."""
MOST_UNITS = 1e8
"""Beyond this many units, the errors of the arithmetic are too near that share."""


def cost_unit(packed: PackedShop) -> float:
    """Return the greatest common divisor of all costs, or 0 if they have none of use."""
    jobs = packed.jobs
    terms = (jobs["buy_cost"], jobs["late_penalty"], jobs["tardiness_cost"], packed.modes["cost"])
    costs = np.concatenate([*terms, packed.changeovers["cost"], [packed.makespan_cost]])
    parts = costs[np.isfinite(costs)] * PARTS_OF_MONEY
    whole = np.rint(parts)
    if whole.max() > 1e12 or (np.abs(parts - whole) > ROUNDING * parts).any():
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / PARTS_OF_MONEY


def rounded_up(bound: float, unit: float) -> float:
    """Return the least multiple of the unit that a bound allows."""
    if not unit or not abs(bound) < MOST_UNITS * unit:
        return bound
    return math.ceil(bound / unit - BOUND_ERROR) * unit
