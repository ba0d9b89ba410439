"""An instance as the solvers see it: arrays by start period, with the pins taken out.

Only periods in which some demand could be started count, however far apart their numbers are. A *pattern* is one of the
distinct production times: a batch of that pattern may hold any product up to that time, and occupies its supplier for
that long. A *calendar* gives the pattern that each supplier starts in each period, 0 for none. The best quantities
follow from a calendar, so a calendar is all that any solver searches for.
"""

from __future__ import annotations

import copy
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError, Table
from makebuy.numerics import Floats, Indices, Mask
from makebuy_batches.plants import UNNAMED, plant_names, plant_positions

if TYPE_CHECKING:
    from makebuy_batches.problem import BatchesProblem
    from makebuy_ext.batches.instance import Instance

Calendar = NDArray[np.int16]

# An instance whose tables would need more than this is refused.
MAX_BYTES = 4 * 2**30
# The beam search's CUT_COUNT, as a test checks. Importing it would load the kernel just to validate a problem.
BEAM_CUT_COUNT = 8
# For each period and supplier, the default solver keeps doubles: for a pattern, one for each cut and a working copy,
# and for a product, its flow. Its tables that are by period alone take as much as a few more suppliers would.
BYTES_PER_DOUBLE = 8
BYTES_PER_PATTERN = (BEAM_CUT_COUNT + 1) * BYTES_PER_DOUBLE
BYTES_PER_PRODUCT = BYTES_PER_DOUBLE
OVERHEAD_SUPPLIERS = 8
# Up to this many decimals are recognised in quantities that are this close, relatively, to their rounding.
MAX_DECIMALS = 6
DECIMAL_ROUNDING = 1e-14


class Shape(NamedTuple):
    """The shape of an array with an entry for every possible batch."""

    periods: int
    suppliers: int
    patterns: int


class BatchRows(NamedTuple):
    """Rows of a table of batches, with suppliers, products and plants given by their positions."""

    supplier: Indices
    start: NDArray[np.int64]
    product: Indices
    quantity: Floats
    plant: Indices


class Horizon:
    """The arrays of one instance.

    Arrays by *column* have idle capacity in column 0, and then the products in demand, quickest first. With several
    plants, a product has a column for each plant that needs it.

    Attributes:
        problem: The instance.
        shape: The numbers of start periods, suppliers and patterns. Pattern 0 is no batch.
        starts: By period, its number in the user's tables.
        products: By column from 1, the product's position in the products table.
        plant_names: The names of the plants.
        plants: By column from 1, the plant's position among those.
        column_of: By the positions of a product and a plant, their column, or 0 if there is no such demand.
        times: By pattern from 1, its production time.
        demand_rows: The rows of the demand table that a new batch could serve.
        demand_cells: The period and the column of each of those rows.
        demand: By period and column, what the committed batches leave to be made or bought.
        outsourcing_cost: By period and column, the cost of buying one unit.
        capacity: By supplier, the most that a batch holds.
        usable_capacity: The same, but no more than any period's whole demand.
        setup_cost: By supplier, the cost of a batch.
        unit_cost: By supplier and column, the whole cost of making one unit. It is infinite if the supplier cannot.
        column_end: By pattern: a batch may hold the columns below this one.
        next_free: By period and pattern, the period in which a supplier that starts such a batch is free again.
    """

    def __init__(self, problem: BatchesProblem) -> None:
        self.problem = problem
        demand = problem.tables["demand"]
        production_time = problem.production_time
        product = problem.positions("product", demand["product"])
        start = demand["period"] - production_time[product]

        self.demand_rows = np.flatnonzero((problem.open_demand > 0) & (start >= 1))
        self.starts, period = np.unique(start[self.demand_rows], return_inverse=True)
        plants = plant_names(problem)
        plant = plant_positions(plants, demand)
        items = product * len(plants) + plant
        in_demand, needed_at = np.divmod(np.unique(items[self.demand_rows]), len(plants))
        quickest_first = np.argsort(production_time[in_demand], kind="stable")
        self.products = in_demand[quickest_first]
        self.plant_names = np.array(plants, dtype=object)
        self.plants = needed_at[quickest_first]
        self.times = np.unique(production_time[in_demand])
        self.shape = Shape(len(self.starts), len(problem.tables["suppliers"]), len(self.times) + 1)
        self._check_size()

        self.column_of = np.zeros((len(production_time), len(plants)), np.intp)
        self.column_of[self.products, self.plants] = np.arange(1, len(self.products) + 1)
        self.demand_cells = (period, self.column_of[product, plant][self.demand_rows])
        self.demand = self._by_period_and_column(problem.open_demand)
        self.outsourcing_cost = self._by_period_and_column(demand["outsourcing_cost"])

        suppliers = problem.tables["suppliers"]
        peak_demand = self.demand.sum(axis=1).max(initial=0.0)
        self.capacity: Floats = suppliers["capacity"].astype(np.float64)
        self.usable_capacity: Floats = np.minimum(self.capacity, peak_demand)
        self.setup_cost: Floats = suppliers["setup_cost"].astype(np.float64)
        self.unit_cost = self._unit_costs()

        products_allowed = np.searchsorted(production_time[self.products], self.times, "right")
        self.column_end = 1 + np.append(0, products_allowed).astype(np.intc)
        last_busy_period = np.add.outer(self.starts, np.append(0, self.times))
        self.next_free = np.searchsorted(self.starts, last_busy_period, "right").astype(np.intc)

    def _check_size(self) -> None:
        periods, suppliers, patterns = self.shape
        bytes_per_cell = BYTES_PER_PATTERN * patterns + BYTES_PER_PRODUCT * len(self.products)
        size = periods * (suppliers + OVERHEAD_SUPPLIERS) * bytes_per_cell
        if size > MAX_BYTES or patterns > np.iinfo(np.int16).max:
            raise InputError(
                f"{suppliers:,} suppliers, {periods:,} start periods and {len(self.products):,} products with "
                f"{patterns - 1:,} different production times are too many to plan at once "
                f"({size / 2**30:,.1f} GB of tables); plan fewer periods at a time"
            )

    def _by_period_and_column(self, by_demand_row: Floats) -> Floats:
        values = np.zeros((self.shape.periods, len(self.products) + 1))
        values[self.demand_cells] = by_demand_row[self.demand_rows]
        return values

    def _cost_rows(self, costs: Table) -> tuple[Indices, Indices, Floats]:
        """Return the supplier, the product and the whole unit cost of each of these rows of the costs table."""
        supplier = self.problem.positions("supplier", costs["supplier"])
        product = self.problem.positions("product", costs["product"])
        purchase_cost = self.problem.tables["suppliers"]["purchase_cost"][supplier]
        return supplier, product, purchase_cost + costs["production_cost"] + costs["transport_cost"]

    def _unit_costs(self) -> Floats:
        costs = self.problem.tables["costs"]
        for_any_plant = costs["plant"] == UNNAMED
        unit_cost = np.full((self.shape.suppliers, len(self.products) + 1), np.inf)
        supplier, product, cost = self._cost_rows(costs.take(for_any_plant))
        for columns in self.column_of.T:
            unit_cost[supplier, columns[product]] = cost

        by_plant = costs.take(~for_any_plant)
        supplier, product, cost = self._cost_rows(by_plant)
        plant = plant_positions(self.plant_names.tolist(), by_plant)
        unit_cost[supplier, self.column_of[product, plant]] = cost
        # Products that are not in demand have just been written to the idle column.
        unit_cost[:, 0] = 0
        return unit_cost

    @cached_property
    def instance(self) -> Instance:
        """The same arrays, in the form that the kernels take."""
        from makebuy_ext.batches.instance import Instance

        return Instance(
            demand=self.demand,
            outsourcing_cost=self.outsourcing_cost,
            unit_cost=self.unit_cost,
            capacity=self.capacity,
            setup_cost=self.setup_cost,
            column_end=self.column_end,
            next_free=self.next_free,
        )

    @cached_property
    def committed(self) -> BatchRows:
        """The rows of the committed batches that hold something."""
        table = self.problem.tables["committed"]
        rows = table.take(table["quantity"] > 0)
        return BatchRows(
            supplier=self.problem.positions("supplier", rows["supplier"]),
            start=rows["start"],
            product=self.problem.positions("product", rows["product"]),
            quantity=rows["quantity"],
            plant=plant_positions(self.plant_names.tolist(), rows),
        )

    @cached_property
    def fixed_cost(self) -> float:
        """What no calendar changes: the committed batches, and the demand that comes too early for a new one."""
        cost_if_bought = self.problem.open_demand * self.problem.tables["demand"]["outsourcing_cost"]
        too_early = np.delete(cost_if_bought, self.demand_rows).sum()
        if not len(self.committed.quantity):
            return float(too_early)

        committed_units = self._committed_unit_costs() @ self.committed.quantity
        batches = sorted(set(zip(self.committed.supplier, self.committed.start, strict=True)))
        committed_setups = self.setup_cost[[supplier for supplier, _ in batches]].sum()
        return float(too_early + committed_units + committed_setups)

    def _committed_unit_costs(self) -> Floats:
        """Return the whole unit cost of each committed row, or 0 for one that its supplier cannot make."""
        costs = self.problem.tables["costs"]
        supplier, product, cost = self._cost_rows(costs)
        unit_cost = dict(zip(zip(supplier, product, costs["plant"], strict=True), cost, strict=True))
        committed = self.committed
        pairs = zip(committed.supplier, committed.product, strict=True)
        rows = zip(pairs, self.plant_names[committed.plant], strict=True)
        return np.array([unit_cost.get((*pair, plant), unit_cost.get((*pair, UNNAMED), 0.0)) for pair, plant in rows])

    @cached_property
    def decimals(self) -> int | None:
        """How many decimals the data's quantities have, or None if too many. The best quantities have no more."""
        demand = self.problem.tables["demand"]["quantity"]
        quantities = np.concatenate([demand, self.committed.quantity, self.usable_capacity])
        for places in range(MAX_DECIMALS + 1):
            error = np.abs(quantities.round(places) - quantities)
            if (error <= DECIMAL_ROUNDING * quantities).all():
                return places
        return None

    @cached_property
    def available(self) -> Mask:
        """By period, supplier and pattern, whether such a batch keeps clear of the pins."""
        unavailable = self.problem.tables["unavailable"]
        committed = self.committed
        committed_until = committed.start + self.problem.production_time[committed.product]
        # Both kinds of pin block a supplier from a first period to a last.
        suppliers = np.append(self.problem.positions("supplier", unavailable["supplier"]), committed.supplier)
        first_blocked = np.append(unavailable["first_period"], committed.start)
        last_blocked = np.append(unavailable["last_period"], committed_until)

        available = np.ones(self.shape, np.bool_)
        ends = np.searchsorted(self.starts, last_blocked, "right")
        for pattern, time in enumerate(self.times, 1):
            begins = np.searchsorted(self.starts, first_blocked - time)
            for supplier, begin, end in zip(suppliers, begins, ends, strict=True):
                available[begin:end, supplier, pattern] = False
        return available

    @cached_property
    def undominated(self) -> Mask:
        """By period, supplier and pattern, the available batches that a best plan might need. Pattern 0 always counts.

        A batch is dominated if it cannot save its setup, if it gains nothing from its slowest products (a shorter
        pattern would do), or if a longer pattern leaves the supplier free just as soon.
        """
        from makebuy_ext.batches.supplier_subproblem import SupplierSubproblems

        cost_less_savings = np.empty(self.shape)
        SupplierSubproblems(self.instance, self.available).lagrangian_costs(self.outsourcing_cost, cost_less_savings)
        undominated = cost_less_savings < 0

        next_free_of_longer = np.full((self.shape.periods, self.shape.suppliers), -1)
        for pattern in reversed(range(1, self.shape.patterns)):
            next_free = self.next_free[:, pattern, None]
            frees_sooner = next_free != next_free_of_longer
            undominated[:, :, pattern] &= frees_sooner & self._slowest_products_pay(pattern)
            next_free_of_longer = np.where(undominated[:, :, pattern], next_free, next_free_of_longer)
        undominated[:, :, 0] = True
        return undominated

    def _slowest_products_pay(self, pattern: int) -> Mask:
        """Return, by period and supplier, whether a product that needs this pattern is cheaper made than bought."""
        pays = np.zeros((self.shape.periods, self.shape.suppliers), np.bool_)
        for column in range(self.column_end[pattern - 1], self.column_end[pattern]):
            pays |= self.outsourcing_cost[:, column, None] > self.unit_cost[:, column]
        return pays

    @property
    def buying_is_optimal(self) -> bool:
        """Whether no new batch could save anything, so that the empty calendar is a best one."""
        if not self.demand.size or not self.shape.suppliers:
            return True
        return not self.undominated[:, :, 1:].any()

    @property
    def longest_available(self) -> NDArray[np.uint8]:
        """By period and supplier, whether the longest pattern is available, as bytes for a kernel."""
        return np.ascontiguousarray(self.available[:, :, -1]).view(np.uint8)

    def without(self, supplier: int) -> Horizon:
        """Return the same instance, in which this supplier starts no new batch."""
        others = copy.copy(self)
        # An aggregate works out its own undominated batches from those that are available.
        others.available = self.available.copy()
        others.available[:, supplier, 1:] = False
        others.undominated = self.undominated.copy()
        others.undominated[:, supplier, 1:] = False
        return others

    def with_suppliers(self, *, capacity: Floats, setup_cost: Floats, unit_cost: Floats) -> Horizon:
        """Return the same demand with other suppliers, who have no pins. It is for searching, and gives no plan."""
        other = self._copy_for_search()
        other.shape = self.shape._replace(suppliers=len(capacity))
        other.capacity = capacity
        other.usable_capacity = np.minimum(capacity, self.demand.sum(axis=1).max())
        other.setup_cost = setup_cost
        other.unit_cost = unit_cost
        other.available = np.ones(other.shape, np.bool_)
        return other

    def with_columns(
        self, *, demand: Floats, outsourcing_cost: Floats, unit_cost: Floats, column_end: NDArray[np.intc]
    ) -> Horizon:
        """Return the same suppliers with other products. It is for searching, and gives no plan."""
        other = self._copy_for_search()
        other.demand = demand
        other.outsourcing_cost = outsourcing_cost
        other.unit_cost = unit_cost
        other.column_end = column_end
        return other

    def _copy_for_search(self) -> Horizon:
        """Return a copy without what was derived from the costs."""
        other = copy.copy(self)
        vars(other).pop("instance", None)
        vars(other).pop("undominated", None)
        return other

    def buying_cost(self) -> float:
        """Return the objective of the empty calendar."""
        return self.fixed_cost + float((self.demand * self.outsourcing_cost).sum())

    def empty_calendar(self) -> Calendar:
        """Return the calendar that starts no batch."""
        return np.zeros((self.shape.periods, self.shape.suppliers), np.int16)

    def drop_dominated(self, calendar: Calendar) -> Calendar:
        """Return a calendar that costs no more, in which each batch is the longest undominated one that fits there."""
        period, supplier = np.nonzero(calendar)
        next_free = self.next_free[period, calendar[period, supplier]]
        fits = self.next_free[period] <= next_free[:, None]
        eligible = fits & self.undominated[period, supplier]
        replaced = self.empty_calendar()
        replaced[period, supplier] = np.where(eligible, np.arange(self.shape.patterns), 0).max(axis=1)
        return replaced
