"""The paper's section 3: suppliers are chosen by a knapsack for each period, and quantities by a transportation LP."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy.numerics import TOLERANCE, Floats
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.heuristics.reading import Reading

# The paper's G.
PAPER_PATIENCE = 10
# A knapsack's states take 32 bytes each. Their memory starts at 2 MB, and grows as needed up to 512 MB.
FIRST_STATES = 2**16
STATES_GROWTH = 4
MAX_STATES = 2**24


class Solution(NamedTuple):
    """A calendar, its cost, and what it spends on buying in each start period."""

    calendar: Calendar
    cost: float
    outsourcing: Floats


def profitability(horizon: Horizon) -> Floats:
    """Return the paper's index V of each supplier, or 0 for one that can make nothing.

    V = 1 / (mean unit cost + setup cost / capacity), the units that money buys in a full batch.

    Returns:
        The index, by supplier.
    """
    unit_costs = horizon.unit_cost[:, 1:]
    can_make = np.isfinite(unit_costs)
    product_count = np.maximum(can_make.sum(axis=1), 1)
    mean_unit_cost = np.where(can_make, unit_costs, 0).sum(axis=1) / product_count
    usable = can_make.any(axis=1) & (horizon.capacity > 0)
    full_cost = mean_unit_cost + horizon.setup_cost / np.where(usable, horizon.capacity, 1)
    # A supplier that costs nothing gets an index that is huge but finite.
    least_cost = TOLERANCE * (full_cost.max(initial=0) or 1)
    return np.where(usable, 1 / np.maximum(full_cost, least_cost), 0.0)


class KnapsackHeuristic:
    """The two-step procedure and the iterative algorithm, with one thread's working memory."""

    def __init__(self, horizon: Horizon, stop: NDArray[np.uint8], reading: Reading) -> None:
        self._shorten = reading.release == "actual"
        self._weight = horizon.usable_capacity if reading.weighted else 1.0
        self._instance = horizon.instance
        self._available = horizon.longest_available
        self._stop = stop
        self._allocate(FIRST_STATES)

    def two_step(self, value: Floats, first_period: int = 0) -> Solution:
        """Choose suppliers of the most value in each period from this one on, then in those before it (section 3.1)."""
        from makebuy_ext.batches.transportation import calendar_cost

        weighted = value * self._weight
        while (
            calendar := self._knapsacks.select(weighted, self._available, first_period, self._stop, self._shorten)
        ) is None:
            self._allocate(STATES_GROWTH * self._max_states)
        cost, outsourcing = calendar_cost(self._instance, calendar)
        return Solution(calendar, cost, outsourcing)

    def iterate(self, value: Floats, patience: int) -> Solution:
        """Begin again from the period that buys the most, until ``patience`` tries in a row fail (Procedure 1)."""
        best = self.two_step(value)
        # Beginning from a period always gives the same solution, so none is tried twice.
        untried = np.arange(len(best.outsourcing)) > 0
        failures = 0
        while failures < patience and untried.any() and not self._stop[0]:
            first_period = int(np.argmax(np.where(untried, best.outsourcing, -1)))
            untried[first_period] = False
            solution = self.two_step(value, first_period)
            if solution.cost < best.cost:
                best = solution
                failures = 0
            else:
                failures += 1
        return best

    def _allocate(self, max_states: int) -> None:
        from makebuy_ext.batches.knapsack import SupplierKnapsacks

        if max_states > MAX_STATES:
            raise InputError("the paper's knapsacks are too large for memory here; use lagrangian-search")
        self._max_states = max_states
        self._knapsacks = SupplierKnapsacks(self._instance, max_states)
