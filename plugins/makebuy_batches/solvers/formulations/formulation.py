"""What both programs have: the quantities made and bought, and the demand rows.

For each start period t and product j, with i running over the suppliers:

    sum of made[t, i, j] + bought[t, j] = demand[t, j]
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy.mip import Program
from makebuy.numerics import Floats, Indices, Mask
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.plants import has_plants
from makebuy_ext.batches.transportation import best_quantities

# Building a block of rows takes a dozen arrays of its entries, so more than this would need several gigabytes.
MAX_ENTRIES = 40_000_000


class Terms(NamedTuple):
    """Entries of a block of rows: entry k puts ``coefficients[k]`` on ``variables[k]`` in ``rows[k]``."""

    rows: Indices
    variables: Indices
    coefficients: Floats | float


def expand_ranges(begin: NDArray[np.integer], end: NDArray[np.integer]) -> tuple[Indices, Indices]:
    """Return every pair (k, n) with ``begin[k] <= n < end[k]``, as an array of the k and one of the n."""
    lengths = (end - begin).astype(np.intp)
    if lengths.sum() > MAX_ENTRIES:
        raise InputError("this instance's MIP is too large for memory; use lagrangian-search")
    owner = np.repeat(np.arange(len(begin)), lengths)
    first_pair = lengths.cumsum() - lengths
    offset = np.arange(len(owner)) - first_pair[owner]
    return owner, begin[owner] + offset


class Formulation(ABC):
    """A program, and the conversions between its solutions and calendars.

    Attributes:
        horizon: The instance.
        program: The program. A subclass adds the variables and rows that decide the batches.
    """

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.program = Program(constant=horizon.fixed_cost)
        columns = np.arange(horizon.demand.shape[1])
        # By column, the shortest pattern that may hold it.
        self._shortest_pattern = np.searchsorted(horizon.column_end, columns, "right")
        # By period and supplier.
        self._capacity = np.minimum.outer(horizon.demand.sum(axis=1), horizon.capacity)

        # There is a quantity for each product that a batch could hold. These arrays are by quantity.
        in_demand = (horizon.demand > 0)[:, None]
        can_make = np.isfinite(horizon.unit_cost)
        self._period, self._supplier, self._column = np.nonzero(self._can_hold() & in_demand & can_make)
        batch_capacity = self._capacity[self._period, self._supplier]
        self._max_quantity = np.minimum(batch_capacity, horizon.demand[self._period, self._column])
        unit_cost = horizon.unit_cost[self._supplier, self._column]
        self._made = self.program.add_variables(len(unit_cost), cost=unit_cost, upper=self._max_quantity)
        self._quantity_labels = (*self._batch_labels(self._period, self._supplier), *self._item_labels(self._column))
        self.program.name_variables(self._made, "made", *self._quantity_labels)

        outsourcing_cost = horizon.outsourcing_cost[horizon.demand_cells]
        self._bought = self.program.add_variables(len(outsourcing_cost), cost=outsourcing_cost)
        self.program.name_variables(self._bought, "bought", *self._demand_labels())
        self._add_demand_rows()

    @abstractmethod
    def _can_hold(self) -> Mask:
        """Return, by period, supplier and column, whether some batch of the program allows that product."""

    @abstractmethod
    def calendar_of(self, values: Floats) -> Calendar:
        """Return the calendar of a solution."""

    @abstractmethod
    def values_of(self, calendar: Calendar) -> Floats:
        """Return a whole solution that costs no more than the calendar."""

    def _add_demand_rows(self) -> None:
        cells = self.horizon.demand_cells
        demand = self.horizon.demand[cells]
        row_of = np.zeros(self.horizon.demand.shape, np.intp)
        row_of[cells] = np.arange(len(demand))
        rows = np.append(row_of[self._period, self._column], row_of[cells])
        variables = np.append(self._made, self._bought)
        added = self.program.add_rows(len(demand), rows, variables, 1, lower=demand, upper=demand)
        self.program.name_rows(added, "demand", *self._demand_labels())

    def _batch_labels(self, period: Indices, supplier: Indices) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the user's names for these batches: the supplier, and the start."""
        return self.horizon.problem.tables["suppliers"]["supplier"][supplier], self.horizon.starts[period]

    def _every_batch_labels(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the names of all batches, numbered period * suppliers + supplier."""
        period, supplier = np.indices((self.horizon.shape.periods, self.horizon.shape.suppliers))
        return self._batch_labels(period.ravel(), supplier.ravel())

    def _item_labels(self, column: Indices) -> tuple[NDArray[Any], ...]:
        """Return the product of each of these columns, and its plant if there are plants."""
        horizon = self.horizon
        products = horizon.problem.tables["products"]["product"][horizon.products[column - 1]]
        plants = horizon.plant_names[horizon.plants[column - 1]]
        return (products, plants) if has_plants(horizon.problem) else (products,)

    def _demand_labels(self) -> tuple[NDArray[Any], ...]:
        """Return the period of delivery, the product and any plant of each demand that a batch could serve."""
        demand = self.horizon.problem.tables["demand"]
        _, column = self.horizon.demand_cells
        return demand["period"][self.horizon.demand_rows], *self._item_labels(column)

    def _add_at_most(self, upper: Floats, *terms: Terms) -> Indices:
        """Add a row for each upper limit, with these terms on its left, and return the rows."""
        rows = np.concatenate([term.rows for term in terms])
        variables = np.concatenate([term.variables for term in terms])
        coefficients = np.concatenate([np.broadcast_to(term.coefficients, len(term.rows)) for term in terms])
        return self.program.add_rows(len(upper), rows, variables, coefficients, upper=upper)

    def _quantity_values(self, calendar: Calendar) -> Floats:
        """Return a solution with the calendar's best quantities, and zero for every other variable."""
        made, bought = best_quantities(self.horizon.instance, calendar)
        batch_number = np.zeros(calendar.shape, np.intp)
        batch_number[calendar > 0] = np.arange(len(made))
        batch = batch_number[self._period, self._supplier]
        started = calendar[self._period, self._supplier] > 0
        values = np.zeros(self.program.variable_count)
        values[self._made[started]] = made[batch[started], self._column[started]]
        values[self._bought] = bought[self.horizon.demand_cells]
        return values
