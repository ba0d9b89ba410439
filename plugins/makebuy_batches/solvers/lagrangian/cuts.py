"""Lower bounds on a period's cost that are sums over its batches."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from makebuy_batches.horizon import Floats, Horizon
from makebuy_ext.batches.pricing import Pricing


class Cuts:
    """For each cut c, a period t with any batches costs at least ``base[t, c]`` plus their ``net[t, i, p, c]``.

    Any prices up to the outsourcing costs give such a cut. Cut 0 has the Lagrangian prices. The others see the usual
    ways in which batches miss the demand: too little or too much, overall or in a third of the products.
    """

    def __init__(self, horizon: Horizon, prices: Floats, count: int) -> None:
        self.net = np.empty((*horizon.shape, count))
        self.base = np.empty((horizon.shape[0], count))
        pricing = Pricing(horizon.grid, horizon.useful)
        for cut, shift in enumerate(islice(_shifts(horizon, prices), count)):
            shifted = np.minimum(prices + shift, horizon.price)
            pricing.net_costs(shifted, self.net[..., cut])
            self.base[:, cut] = (shifted * horizon.demand).sum(axis=1)
        self.cheapest: Floats = self.net[:, :, 1:, 0].min(axis=(0, 2))
        """The net cost of each supplier's best batch at the Lagrangian prices."""


def _shifts(horizon: Horizon, prices: Floats) -> Iterator[Floats | float]:
    """Changes to the prices, the most telling first."""
    able = horizon.usable_capacity > 0
    # Spare capacity lowers prices by about what a setup adds to a unit.
    step = max(np.median(horizon.setup_cost[able] / horizon.usable_capacity[able]), 0.005 * np.median(prices[:, 1:]))
    columns = np.arange(prices.shape[1])
    third = max(1, (len(columns) - 1) // 3)
    quick, slow = columns <= third, columns >= len(columns) - third
    middle, everything = ~quick & ~slow, np.ones_like(quick)
    to_market = horizon.price - prices
    yield from (0.0, to_market, -step, -3 * step, to_market * slow, to_market * ~quick)
    yield from (-2 * step * quick, -2 * step * slow)
    for size in (1.25, -0.5, 0.5, -1.25, 3, -3):
        for band in (slow, middle, ~quick, quick if size < 0 else everything):
            yield size * step * band
