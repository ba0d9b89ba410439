"""The Lagrangian relaxation of the demand rows, which leaves one shortest-path subproblem for each supplier.

For any multipliers u between zero and the outsourcing costs, a lower bound is

    L(u) = sum of u[t, j] * demand[t, j] - sum over suppliers of their best profit when they are paid u.

Its maximum is at least the pattern LP's value, and equal to it unless a batch could hold all the demand for a product.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from makebuy.numerics import Floats
from makebuy_batches.horizon import Horizon
from makebuy_batches.solvers.lagrangian.volume import VolumeAlgorithm
from makebuy_ext.batches.supplier_subproblem import SupplierSubproblems
from makebuy_threads import in_slices

# Suppliers are solved in blocks that do not depend on the threads, so that sums round alike on any number of them.
# A block of this much effort takes a millisecond or two, which is worth handing to another thread.
EFFORT_PER_BLOCK = 400_000
# The gain that a step aims at, as a share of the bound: at first, and when the multipliers count as converged.
FIRST_TARGET = 5e-3
LAST_TARGET = 1e-7
# The first target when the multipliers come from an aggregate of the instance, and so are nearly right.
WARM_TARGET = 1e-4
# A bound that is not positive gives no scale, so this share of the demand's value stands in for it.
FALLBACK_SCALE = 1e-3
# The target shrinks after this many steps in a row without a gain. The direction is an average, which takes several
# steps to turn, so a single failure does not show that the step is too long. The exact number is empirical.
PATIENCE = 7
# The smoothing at step k is 10 / (20 + k), so it starts near a half and forgets the poor first subgradients. Its floor
# keeps the direction an average of about the last hundred.
SMOOTHING_SCALE = 10
SMOOTHING_DELAY = 20
MIN_SMOOTHING = 0.01
# Suppliers without capacity are given this share of the largest, so that their cost per unit is huge but finite.
MIN_CAPACITY_SHARE = 1e-12


class DemandRelaxation:
    """The search for the best multipliers, from ``start`` if that is given.

    Attributes:
        steps: How many steps have been taken.
        profit: By supplier, its best profit at the best multipliers.
        calendar: A valid calendar, by randomised rounding of the volume algorithm's primal average. Each supplier
            has one of its subproblem's recent solutions, with that solution's weight in the average as its chance.
    """

    def __init__(self, horizon: Horizon, rng: np.random.Generator, threads: int, start: Floats | None = None) -> None:
        self._horizon = horizon
        self._rng = rng
        self._threads = threads
        suppliers = horizon.shape.suppliers
        block_count = min(suppliers, 1 + self.effort_per_step // EFFORT_PER_BLOCK)
        edges = [suppliers * block // block_count for block in range(block_count + 1)]
        self._blocks = list(pairwise(edges))
        self._subproblems = [SupplierSubproblems(horizon.instance, horizon.undominated) for _ in self._blocks]
        # The subproblems' solutions at the multipliers last tried. The supply is by block.
        self._trial_calendar = horizon.empty_calendar()
        self._trial_profit = np.zeros(suppliers)
        self._trial_supply = np.zeros((block_count, *horizon.demand.shape))

        demand = horizon.demand
        multipliers = _first_multipliers(horizon) if start is None else start
        self._demand_value = float((multipliers * demand).sum() or (horizon.outsourcing_cost * demand).sum())
        # A shortfall moves its multiplier in proportion to its share of the demand.
        scaling = np.divide(1, demand, out=np.zeros_like(demand), where=demand > 0)
        self._volume = VolumeAlgorithm(
            self._evaluate,
            multipliers,
            lower=0.0,
            upper=horizon.outsourcing_cost,
            target_gain=(FIRST_TARGET if start is None else WARM_TARGET) * self._demand_value,
            patience=PATIENCE,
            scaling=scaling,
        )
        self.steps = 0
        self.profit = self._trial_profit.copy()
        self.calendar = self._trial_calendar.copy()

    @property
    def effort_per_step(self) -> int:
        """The effort of solving every subproblem once."""
        return self._horizon.demand.size * self._horizon.shape.suppliers

    @property
    def multipliers(self) -> Floats:
        """The best multipliers so far, by period and column."""
        return self._volume.point

    @property
    def bound(self) -> float:
        """Their lower bound."""
        return self._volume.value

    @property
    def converged(self) -> bool:
        """Whether further steps would gain next to nothing."""
        scale = self.bound if self.bound > 0 else FALLBACK_SCALE * self._demand_value
        return self._volume.target_gain <= LAST_TARGET * scale

    def step(self) -> None:
        """Take one step of the volume algorithm."""
        self.steps += 1
        smoothing = max(MIN_SMOOTHING, SMOOTHING_SCALE / (SMOOTHING_DELAY + self.steps))
        if self._volume.step(smoothing):
            self.profit = self._trial_profit.copy()
        replaced = self._rng.random(self._horizon.shape.suppliers) < smoothing
        self.calendar[:, replaced] = self._trial_calendar[:, replaced]

    def _evaluate(self, multipliers: Floats) -> tuple[float, Floats]:
        """Return the bound at these multipliers and a subgradient, which is the demand that is left unmet."""

        def solve(blocks: slice) -> None:
            for block in range(blocks.start, blocks.stop):
                begin, end = self._blocks[block]
                supply = self._trial_supply[block]
                self._subproblems[block].solve(
                    multipliers, begin, end, self._trial_calendar, self._trial_profit, supply
                )

        in_slices(solve, len(self._blocks), self._threads)
        demand = self._horizon.demand
        bound = (multipliers * demand).sum() - self._trial_profit.sum()
        shortfall = demand - self._trial_supply.sum(axis=0)
        return float(bound), shortfall


def _first_multipliers(horizon: Horizon) -> Floats:
    """Price each product at its marginal supplier: the last that is needed if the cheapest are always kept busy."""
    capacity = np.maximum(horizon.usable_capacity, MIN_CAPACITY_SHARE * horizon.usable_capacity.max())
    full_cost = horizon.unit_cost + (horizon.setup_cost / capacity)[:, None]
    periods_occupied = horizon.next_free[:, -1] - np.arange(horizon.shape.periods)
    capacity_needed = (horizon.demand.sum(axis=1) * periods_occupied).mean()

    # Each column has its own order of the suppliers.
    cheapest_first = np.argsort(full_cost, axis=0, kind="stable")
    running_capacity = capacity[cheapest_first].cumsum(axis=0)
    marginal_rank = (running_capacity < capacity_needed).sum(axis=0)
    able_count = np.isfinite(full_cost).sum(axis=0)
    marginal_rank = np.minimum(marginal_rank, np.maximum(able_count - 1, 0))
    columns = np.arange(full_cost.shape[1])
    marginal_supplier = cheapest_first[marginal_rank, columns]
    multipliers: Floats = np.minimum(full_cost[marginal_supplier, columns], horizon.outsourcing_cost)
    return multipliers
