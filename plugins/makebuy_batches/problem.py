"""An instance of the batches model.

In the paper's symbols: ``production_time`` is p, ``capacity`` K, ``setup_cost`` S, ``purchase_cost``,
``production_cost`` and ``transport_cost`` are the three C, a demand's ``quantity`` is D and its ``outsourcing_cost`` M.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Fault, Problem, format_names, format_number
from makebuy.numerics import Floats, Indices, Mask
from makebuy_batches.horizon import Horizon
from makebuy_batches.periods import Periods
from makebuy_batches.pins import QUANTITY_ROUNDING, pin_conflicts
from makebuy_batches.plants import UNNAMED, item_name, plant_faults
from makebuy_batches.view import BatchesView, view_of

# Beyond this, sums of costs times quantities could overflow.
MAX_AMOUNT = 1e100
AMOUNT_COLUMNS = {
    "suppliers": ("setup_cost", "purchase_cost"),
    "costs": ("production_cost", "transport_cost"),
    "demand": ("quantity", "outsourcing_cost"),
    "committed": ("quantity",),
}


class BatchesProblem(Problem):
    """The products, the suppliers, their costs and the demand, with any pins."""

    @property
    def production_time(self) -> NDArray[np.int64]:
        """For each row of ``products``, the periods from the start of a batch to that product's arrival."""
        return self.tables["products"]["production_time"]

    @cached_property
    def periods(self) -> Periods:
        """The user's labels for the periods, which the tables and the solvers number from 1."""
        last = int(self.tables["demand"]["period"].max(initial=1))
        return Periods(self.settings["start"], self.settings["period_length"], last)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the declared data. The labels of its periods are no part of that, since they change no cost."""
        return Problem(self.model, dict.fromkeys(self.settings), self.tables).digest

    @cached_property
    def open_demand(self) -> Floats:
        """For each row of ``demand``, what the committed batches leave to be made or bought."""
        demand = self.tables["demand"]
        committed = self.tables["committed"]
        left = demand["quantity"].astype(np.float64)
        if len(committed):
            deliveries = zip(demand["period"].tolist(), demand["product"], demand["plant"], strict=True)
            row_of = {delivery: row for row, delivery in enumerate(deliveries)}
            times = self.production_time[self.positions("product", committed["product"])]
            arrivals = (committed["start"] + times).tolist()
            arriving = zip(arrivals, committed["product"], committed["plant"], strict=True)
            for delivery, quantity in zip(arriving, committed["quantity"], strict=True):
                if delivery in row_of:
                    left[row_of[delivery]] -= quantity
            left[left <= QUANTITY_ROUNDING * demand["quantity"]] = 0
        left.flags.writeable = False
        return left

    def positions(self, column: str, names: NDArray[Any]) -> Indices:
        """Look up suppliers or products by name.

        Args:
            column: Either "supplier" or "product".
            names: Names from that column of any table.

        Returns:
            The row of each name in ``suppliers`` or ``products``.
        """
        row_of = self._rows_by_name[column]
        return np.fromiter(map(row_of.__getitem__, names.tolist()), np.intp, len(names))

    @cached_property
    def _rows_by_name(self) -> dict[str, dict[str, int]]:
        suppliers = self.tables["suppliers"]["supplier"].tolist()
        products = self.tables["products"]["product"].tolist()
        return {
            "supplier": {name: row for row, name in enumerate(suppliers)},
            "product": {name: row for row, name in enumerate(products)},
        }

    @cached_property
    def view(self) -> BatchesView:
        """All that a solver needs, in one normalised form."""
        return view_of(Horizon(self))

    def faults(self) -> Iterator[Fault]:
        """Yield the bad plants, the spans that end before they begin, and the amounts too large to compute with."""
        yield from plant_faults(self)
        first = self.tables["unavailable"]["first_period"]
        last = self.tables["unavailable"]["last_period"]
        label = self.periods.label
        for row in np.flatnonzero(last < first).tolist():
            yield self.fault(
                "unavailable",
                row,
                "last_period",
                f"{label(int(last[row]))} is before the first period, {label(int(first[row]))}",
            )
        for table, columns in AMOUNT_COLUMNS.items():
            for column in columns:
                values = self.tables[table][column]
                for row in np.flatnonzero(values > MAX_AMOUNT).tolist():
                    message = f"{values[row]:g} is too large; expected at most {MAX_AMOUNT:g}"
                    yield self.fault(table, row, column, message)

    def conflicts(self) -> Iterator[str]:
        """Return a sentence for each way in which the pins cannot hold."""
        return map(self.periods.in_words, pin_conflicts(self))

    def notes(self) -> Iterator[str]:
        """Yield a sentence for the demand that nobody can make, and one for that which is due too early."""
        demand = self.tables["demand"]
        product = self.positions("product", demand["product"])
        wanted = self.open_demand > 0
        has_supplier = self._has_supplier()

        unmade = wanted & ~has_supplier
        if unmade.any():
            names, units = self._describe_demand(unmade)
            yield f"No supplier can make {names}, so {units} units are bought."

        too_early = wanted & has_supplier & (demand["period"] <= self.production_time[product])
        if too_early.any():
            names, units = self._describe_demand(too_early)
            periods = self.periods.labels(np.unique(demand["period"][too_early])).tolist()
            noun = "periods" if len(periods) > 1 else "period"
            yield (
                f"{units} units of {names} are due too early for any batch "
                f"({noun} {format_names(periods)}), so they are bought."
            )

    def _has_supplier(self) -> Mask:
        """Return, for each row of the demand, whether some supplier can make its product for its plant."""
        demand = self.tables["demand"]
        costs = self.tables["costs"]
        capacity = self.tables["suppliers"]["capacity"][self.positions("supplier", costs["supplier"])]
        made = set(zip(costs["product"][capacity > 0], costs["plant"][capacity > 0], strict=True))
        items = zip(demand["product"], demand["plant"], strict=True)
        return np.array([(product, plant) in made or (product, UNNAMED) in made for product, plant in items], np.bool_)

    def _describe_demand(self, rows: Mask) -> tuple[str, str]:
        """Return the products of these rows of the demand, and their open quantity, in words."""
        demand = self.tables["demand"].take(rows)
        demand = demand.take(np.argsort(self.positions("product", demand["product"]), kind="stable"))
        names = list(dict.fromkeys(map(item_name, demand["product"], demand["plant"])))
        return format_names(names), format_number(self.open_demand[rows].sum())
