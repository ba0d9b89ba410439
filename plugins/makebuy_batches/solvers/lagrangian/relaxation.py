"""The Lagrangian bound: demand is priced instead of enforced, and the prices are raised or lowered until it is met.

At any prices up to the outsourcing costs, the demand's value less the suppliers' best profits is a lower bound. At the
best prices it equals the pattern LP with the rows "quantity <= demand x pattern". They are sought by Barahona and
Anbil's volume algorithm, a subgradient method that steps along a running average of the shortfalls.
"""

from __future__ import annotations

import numpy as np

from makebuy_batches.horizon import Floats, Horizon
from makebuy_ext.batches.pricing import Pricing
from makebuy_ext.threads import in_slices

# Suppliers are priced in blocks that do not depend on the threads, so that sums round alike on any number of them.
CELLS_A_BLOCK = 400_000
# A step aims at a gain in the bound. The aim grows with each step that succeeds, and shrinks after a few that fail.
FIRST_AIM, LAST_AIM = 2e-3, 1e-7
GROWTH, SHRINKAGE, PATIENCE = 1.15, 0.7, 6


class Relaxation:
    """The best prices so far, their bound, and a calendar drawn from the suppliers' recent answers."""

    def __init__(self, horizon: Horizon, rng: np.random.Generator, threads: int) -> None:
        self._horizon, self._rng, self._threads = horizon, rng, threads
        periods, suppliers, _ = horizon.shape
        blocks = min(suppliers, 1 + horizon.demand.size * suppliers // CELLS_A_BLOCK)
        self._edges = [suppliers * block // blocks for block in range(blocks + 1)]
        self._pricings = [Pricing(horizon.grid, horizon.useful) for _ in range(blocks)]
        self._supply = np.zeros((blocks, *horizon.demand.shape))
        self._answer, self._profit = horizon.empty_calendar(), np.zeros(suppliers)

        self.prices = _opening_prices(horizon)
        self.bound, self._direction = self._evaluate(self.prices)
        """Without the horizon's fixed cost."""
        self.profit = self._profit.copy()
        self.calendar = self._answer.copy()
        self.iterations = 0
        # A shortfall moves its price in proportion to its share of the demand.
        self._scale = np.divide(1, horizon.demand, out=np.zeros_like(horizon.demand), where=horizon.demand > 0)
        self._worth = float((self.prices * horizon.demand).sum() or (horizon.price * horizon.demand).sum())
        self._aim = FIRST_AIM * self._worth
        self._failures = 0

    @property
    def converged(self) -> bool:
        return self._aim <= LAST_AIM * (self.bound if self.bound > 0 else 1e-3 * self._worth)

    def step(self) -> None:
        horizon = self._horizon
        self.iterations += 1
        blocked = (self._direction > 0) & (self.prices >= horizon.price)
        move = np.where(blocked, 0.0, self._direction * self._scale)
        slope = max(float(np.vdot(move, self._direction)), 1e-12 * float(horizon.demand.sum()))
        prices = np.minimum(self.prices + self._aim / slope * move, horizon.price)
        bound, shortfall = self._evaluate(prices)

        memory = max(0.01, 10 / (100 + self.iterations))
        self._direction += memory * (shortfall - self._direction)
        drawn = self._rng.random(len(self._profit)) < memory
        self.calendar[:, drawn] = self._answer[:, drawn]
        if bound > self.bound:
            self.bound, self.prices, self.profit = bound, prices, self._profit.copy()
            self._failures = 0
            if np.vdot(move, shortfall) >= 0:
                self._aim *= GROWTH
        else:
            self._failures += 1
            if self._failures % PATIENCE == 0:
                self._aim *= SHRINKAGE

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
    return np.minimum(full_cost[order[rank, columns], columns], horizon.price)
