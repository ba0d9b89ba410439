"""Benders cuts: lower bounds on a period's cost that are sums over its batches.

Any duals v of the period's transportation problem, up to the outsourcing costs, give one:

    cost of period t >= sum of v[j] * demand[t, j] + sum over its batches of their Lagrangian cost at v.

A cut is tight for the sets of batches whose own duals are v. Ours are a fixed family around the Lagrangian multipliers,
made in advance. Higher duals see that a set of batches makes too little, and lower ones that it has capacity to spare.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from makebuy.numerics import Floats
from makebuy_batches.horizon import Horizon
from makebuy_ext.batches.supplier_subproblem import SupplierSubproblems

# Where setups cost next to nothing, duals are shifted in steps of this share of a usual multiplier.
MIN_STEP_SHARE = 0.005
# The shifts of the cuts after the first eight, in steps. Each is applied to four bands of products.
FURTHER_SHIFTS = (1.25, -0.5, 0.5, -1.25, 3, -3)


class BendersCuts:
    """The first ``count`` cuts of the family, for every period. Cut 0 is at the multipliers themselves.

    Attributes:
        constant: By period and cut, the demand's value at the cut's duals.
        coefficient: By period, supplier, pattern and cut, the batch's Lagrangian cost at those duals.
        lagrangian_cost: The coefficients of cut 0.
        cheapest_batch: By supplier, the least Lagrangian cost of any batch.
    """

    def __init__(self, horizon: Horizon, multipliers: Floats, count: int) -> None:
        self.constant = np.empty((horizon.shape.periods, count))
        self.coefficient = np.empty((*horizon.shape, count))
        subproblems = SupplierSubproblems(horizon.instance, horizon.undominated)
        for cut, shift in enumerate(islice(_shifts(horizon, multipliers), count)):
            duals = np.minimum(multipliers + shift, horizon.outsourcing_cost)
            self.constant[:, cut] = (duals * horizon.demand).sum(axis=1)
            subproblems.lagrangian_costs(duals, self.coefficient[..., cut])
        self.lagrangian_cost: Floats = self.coefficient[..., 0]
        self.cheapest_batch: Floats = self.lagrangian_cost[:, :, 1:].min(axis=(0, 2))


def _shifts(horizon: Horizon, multipliers: Floats) -> Iterator[Floats | float]:
    """Yield what each cut adds to the multipliers, the most useful first."""
    # Spare capacity lowers the duals by about what a setup adds to a unit, and a shortage raises them to the market's.
    usable = horizon.usable_capacity > 0
    setup_per_unit = np.median(horizon.setup_cost[usable] / horizon.usable_capacity[usable])
    step = max(setup_per_unit, MIN_STEP_SHARE * np.median(multipliers[:, 1:]))
    to_market = horizon.outsourcing_cost - multipliers

    # The products fall into three bands by production time.
    columns = np.arange(multipliers.shape[1])
    third = max(1, (len(columns) - 1) // 3)
    quick = columns <= third
    slow = columns >= len(columns) - third
    middle = ~quick & ~slow
    every_product = np.ones_like(quick)

    yield 0.0
    yield to_market  # short of everything
    yield -step  # a little to spare
    yield -3 * step  # much to spare
    yield to_market * slow  # short of long patterns
    yield to_market * ~quick
    yield -2 * step * quick  # too many short patterns
    yield -2 * step * slow  # too many long ones
    for size in FURTHER_SHIFTS:
        last_band = quick if size < 0 else every_product
        for band in (slow, middle, ~quick, last_band):
            yield size * step * band
