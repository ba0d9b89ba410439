"""Lower bounds on a period's cost that are sums over its batches."""

import numpy as np

from makebuy_batches.horizon import Floats, Horizon
from makebuy_ext.batches.crew import CUT_COUNT
from makebuy_ext.batches.pricing import Pricing


class Cuts:
    """For each cut c, a period t with any batches costs at least ``base[t, c]`` plus their ``net[t, i, p, c]``.

    Any prices up to the outsourcing costs give such a cut. Cut 0 has the Lagrangian prices. The others are exact for
    the usual ways in which batches miss the demand: too little or too much, overall or at one end of the products.
    """

    def __init__(self, horizon: Horizon, prices: Floats) -> None:
        self.net = np.empty((*horizon.shape, CUT_COUNT))
        self.base = np.empty((horizon.shape[0], CUT_COUNT))
        able = horizon.usable_capacity > 0
        # Spare capacity lowers prices by about what a setup adds to a unit.
        drop = np.median(horizon.setup_cost[able] / horizon.usable_capacity[able])
        columns, middle = np.arange(prices.shape[1]), len(horizon.times) // 3
        quick, slow = columns < horizon.reach[max(middle, 1)], columns >= horizon.reach[-1 - max(middle, 1)]
        variants = (
            prices,
            horizon.price,
            prices - drop,
            prices - 3 * drop,
            np.where(slow, horizon.price, prices),
            np.where(quick, prices, horizon.price),
            prices - 2 * drop * quick,
            prices - 2 * drop * slow,
        )
        pricing = Pricing(horizon.grid, horizon.useful)
        for cut, variant in enumerate(variants):
            pricing.net_costs(variant, self.net[..., cut])
            self.base[:, cut] = (variant * horizon.demand).sum(axis=1)
