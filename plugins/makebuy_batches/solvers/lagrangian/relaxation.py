"""The Lagrangian bound: demand is priced instead of enforced, and the prices are raised or lowered until it is met.

At any prices up to the outsourcing costs, the demand's value less the suppliers' best profits is a lower bound. At the
best prices it is at least the pattern LP, and equal to it unless a batch could hold all the demand for a product.
"""

from __future__ import annotations

import numpy as np

from makebuy_batches.horizon import Floats, Horizon
from makebuy_batches.solvers.lagrangian.ascent import Ascent
from makebuy_ext.batches.pricing import Pricing
from makebuy_threads import in_slices

# Suppliers are priced in blocks that do not depend on the threads, so that sums round alike on any number of them.
CELLS_A_BLOCK = 400_000
# The gain that a step aims at, as a share of the bound.
FIRST_AIM, LAST_AIM = 5e-3, 1e-7
PATIENCE = 7


class Relaxation:
    """The best prices so far, their bound, and a calendar drawn from the suppliers' recent answers."""

    def __init__(self, horizon: Horizon, rng: np.random.Generator, threads: int) -> None:
        self._horizon, self._rng, self._threads = horizon, rng, threads
        _, suppliers, _ = horizon.shape
        blocks = min(suppliers, 1 + horizon.demand.size * suppliers // CELLS_A_BLOCK)
        self._edges = [suppliers * block // blocks for block in range(blocks + 1)]
        self._pricings = [Pricing(horizon.grid, horizon.useful) for _ in range(blocks)]
        self._supply = np.zeros((blocks, *horizon.demand.shape))
        self._answer, self._profit = horizon.empty_calendar(), np.zeros(suppliers)

        prices = _opening_prices(horizon)
        self._worth = float((prices * horizon.demand).sum() or (horizon.price * horizon.demand).sum())
        # A shortfall moves its price in proportion to its share of the demand.
        scale = np.divide(1, horizon.demand, out=np.zeros_like(horizon.demand), where=horizon.demand > 0)
        self._ascent = Ascent(
            self._evaluate,
            prices,
            lowest=0.0,
            highest=horizon.price,
            aim=FIRST_AIM * self._worth,
            patience=PATIENCE,
            scale=scale,
        )
        self.calendar = self._answer.copy()
        self.profit = self._profit.copy()
        """What each supplier would earn at the prices."""
        self.steps = 0

    @property
    def prices(self) -> Floats:
        return self._ascent.point

    @property
    def bound(self) -> float:
        """Without the horizon's fixed cost."""
        return self._ascent.value

    @property
    def converged(self) -> bool:
        return self._ascent.aim <= LAST_AIM * (self.bound if self.bound > 0 else 1e-3 * self._worth)

    def step(self) -> None:
        self.steps += 1
        memory = max(0.01, 10 / (20 + self.steps))
        if self._ascent.step(memory):
            self.profit = self._profit.copy()
        drawn = self._rng.random(len(self._profit)) < memory
        self.calendar[:, drawn] = self._answer[:, drawn]

    def _evaluate(self, prices: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and the demand that the suppliers' answers leave unmet."""

        def respond(blocks: slice) -> None:
            for block in range(blocks.start, blocks.stop):
                first, last = self._edges[block : block + 2]
                self._pricings[block].respond(prices, first, last, self._answer, self._profit, self._supply[block])

        in_slices(respond, len(self._pricings), self._threads)
        demand = self._horizon.demand
        shortfall = demand - self._supply.sum(axis=0)
        return float((prices * demand).sum() - self._profit.sum()), shortfall


def _opening_prices(horizon: Horizon) -> Floats:
    """For each product, the full cost at the supplier who would come last if the cheapest were always kept busy."""
    sizes = np.maximum(horizon.usable_capacity, 1e-12 * horizon.usable_capacity.max())
    full_cost = horizon.unit_cost + (horizon.setup_cost / sizes)[:, None]
    blocked = horizon.follows[:, -1] - np.arange(horizon.shape[0])
    needed = (horizon.demand.sum(axis=1) * blocked).mean()
    order = np.argsort(full_cost, axis=0, kind="stable")
    makers = np.isfinite(full_cost).sum(axis=0)
    rank = np.minimum((sizes[order].cumsum(axis=0) < needed).sum(axis=0), np.maximum(makers - 1, 0))
    columns = np.arange(full_cost.shape[1])
    prices: Floats = np.minimum(full_cost[order[rank, columns], columns], horizon.price)
    return prices
