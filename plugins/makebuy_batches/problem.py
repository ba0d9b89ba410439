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
from makebuy_batches.pins import pin_conflicts

# Beyond this, sums of costs times quantities could overflow.
LARGEST = 1e100
AMOUNTS = {
    "suppliers": ("setup_cost", "purchase_cost"),
    "costs": ("production_cost", "transport_cost"),
    "demand": ("quantity", "outsourcing_cost"),
    "committed": ("quantity",),
}


class BatchesProblem(Problem):
    """Products, suppliers, their costs and the demand, with any pins."""

    def positions(self, column: str, names: NDArray[Any]) -> NDArray[np.intp]:
        """Where these names of a "supplier" or a "product" stand in their own table."""
        return np.fromiter(map(self._position[column].__getitem__, names.tolist()), np.intp, len(names))

    @cached_property
    def _position(self) -> dict[str, dict[str, int]]:
        return {
            column: {name: row for row, name in enumerate(self.tables[f"{column}s"][column].tolist())}
            for column in ("supplier", "product")
        }

    def faults(self) -> Iterator[Fault]:
        closed = self.tables["unavailable"]
        for row in np.flatnonzero(closed["last_period"] < closed["first_period"]).tolist():
            first, last = closed["first_period"][row], closed["last_period"][row]
            yield self.fault("unavailable", row, "last_period", f"{last} is before the first period, {first}")
        for table, columns in AMOUNTS.items():
            for column in columns:
                values = self.tables[table][column]
                for row in np.flatnonzero(values > LARGEST).tolist():
                    yield self.fault(table, row, column, f"{values[row]:g} is too large; expected at most {LARGEST:g}")

    def conflicts(self) -> Iterator[str]:
        return pin_conflicts(self)

    @cached_property
    def open_demand(self) -> NDArray[np.float64]:
        """For each row of the demand, what the committed batches leave to be made or bought."""
        demand, committed = self.tables["demand"], self.tables["committed"]
        left = demand["quantity"].astype(np.float64)
        if len(committed):
            rows = {key: row for row, key in enumerate(zip(demand["period"].tolist(), demand["product"], strict=True))}
            times = self.tables["products"]["production_time"][self.positions("product", committed["product"])]
            arrivals = zip((committed["start"] + times).tolist(), committed["product"], strict=True)
            for arrival, quantity in zip(arrivals, committed["quantity"], strict=True):
                if arrival in rows:
                    left[rows[arrival]] -= quantity
            left[left <= 1e-12 * demand["quantity"]] = 0
        left.flags.writeable = False
        return left

    def notes(self) -> Iterator[str]:
        demand, products, costs = self.tables["demand"], self.tables["products"], self.tables["costs"]
        product = self.positions("product", demand["product"])
        able = self.tables["suppliers"]["capacity"][self.positions("supplier", costs["supplier"])] > 0
        has_maker = np.isin(product, self.positions("product", costs["product"])[able])
        wanted = self.open_demand > 0

        if (orphan := wanted & ~has_maker).any():
            names = format_names(products["product"][np.unique(product[orphan])].tolist())
            yield f"No supplier can make {names}, so {format_number(self.open_demand[orphan].sum())} units are bought."
        if (early := wanted & has_maker & (demand["period"] <= products["production_time"][product])).any():
            names = format_names(products["product"][np.unique(product[early])].tolist())
            periods = np.unique(demand["period"][early]).tolist()
            yield (
                f"{format_number(self.open_demand[early].sum())} units of {names} are due too early for any batch "
                f"(period{'s' * (len(periods) > 1)} {format_names(periods)}), so they are bought."
            )
