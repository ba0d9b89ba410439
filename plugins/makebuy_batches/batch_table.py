"""A plan's table of batches, read for the evaluator. It is kept as columns, since it may have a million rows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import Problem, Table, format_number
from makebuy.numerics import Floats, Indices
from makebuy_batches.plants import UNNAMED, for_unknown, item_name, plant_names

NOT_FOUND = -1


class Contents(NamedTuple):
    """The rows that hold something, in the order of their batches. Names are given by their positions."""

    batch: Indices
    product: Indices
    plant: Indices
    cost_row: Indices
    arrival: NDArray[np.int64]
    quantity: Floats


class BatchTable:
    """The batches, sorted by supplier's name and start. A row that cannot be costed is left out, as a violation.

    Attributes:
        supplier: By batch, its row in the suppliers table.
        start: By batch, the period in which it starts.
        end: By batch, the period in which its slowest product arrives. The supplier is free again in the next.
        load: By batch, the units in it.
        contents: What the batches hold.
        violations: A sentence for each row that names something unknown, is negative or is repeated.
    """

    def __init__(self, problem: Problem, table: Table) -> None:
        self._table = table
        self._names = problem.tables["suppliers"]["supplier"]
        self._products = problem.tables["products"]["product"].tolist()
        self._plants = plant_names(problem)
        supplier = _positions(self._names.tolist(), table["supplier"])
        product = _positions(self._products, table["product"])
        plant = _positions(self._plants, table["plant"])
        cost_row = self._cost_rows(problem.tables["costs"], supplier, product, plant)
        known = (supplier != NOT_FOUND) & (product != NOT_FOUND) & (plant != NOT_FOUND)
        sound = known & (table["quantity"] > 0) & (cost_row != NOT_FOUND)

        rows = np.flatnonzero(sound)
        alphabetical_rank = np.argsort(np.argsort(self._names))
        rows = rows[np.lexsort((table["start"][rows], alphabetical_rank[supplier[rows]]))]
        start = table["start"][rows]
        opens_batch = np.ones(len(rows), np.bool_)
        opens_batch[1:] = (np.diff(supplier[rows]) != 0) | (np.diff(start) != 0)
        batch = opens_batch.cumsum() - 1
        arrival = start + problem.tables["products"]["production_time"][product[rows]]
        self.contents = Contents(batch, product[rows], plant[rows], cost_row[rows], arrival, table["quantity"][rows])
        self.supplier: Indices = supplier[rows[opens_batch]]
        self.start: NDArray[np.int64] = start[opens_batch]
        self.end: NDArray[np.int64] = np.maximum.reduceat(arrival, np.flatnonzero(opens_batch))
        self.load = totals(batch, self.contents.quantity, len(self))

        faulty = ~known | (~sound & (table["quantity"] != 0))
        faulty[rows[self._repeats()]] = True
        self.violations = [
            self._violation(row, supplier[row], product[row], plant[row], cost_row[row])
            for row in np.flatnonzero(faulty).tolist()
        ]

    def __len__(self) -> int:
        return len(self.start)

    def name(self, batch: int) -> str:
        """Return what a sentence calls a batch."""
        return f"{self._names[self.supplier[batch]]}'s batch of period {self.start[batch]}"

    def items(self, batch: int) -> dict[tuple[str, str], float]:
        """Return a batch's quantity of each product for each plant."""
        contents = self.contents
        held: dict[tuple[str, str], float] = {}
        for row in range(*np.searchsorted(contents.batch, [batch, batch + 1])):
            item = (self._products[contents.product[row]], self._plants[contents.plant[row]])
            held[item] = held.get(item, 0.0) + float(contents.quantity[row])
        return held

    def _cost_rows(self, costs: Table, supplier: Indices, product: Indices, plant: Indices) -> Indices:
        """Return the row of the costs that holds for each row: that for its plant, or else that for any plant."""
        plants = [*self._plants, UNNAMED]

        def keys(supplier: Indices, product: Indices, plant: Indices | int) -> Indices:
            pair = supplier * len(self._products) + product
            return np.asarray(pair * len(plants) + plant, np.intp)

        listed = keys(
            _positions(self._names.tolist(), costs["supplier"]),
            _positions(self._products, costs["product"]),
            _positions(plants, costs["plant"]),
        ).tolist()
        own = _positions(listed, keys(supplier, product, plant))
        general = _positions(listed, keys(supplier, product, len(self._plants)))
        return np.where(own != NOT_FOUND, own, general)

    def _repeats(self) -> Indices:
        """Return the rows of the contents whose batch, product and plant an earlier row has."""
        keys = np.array([self.contents.plant, self.contents.product, self.contents.batch])
        order = np.lexsort(keys)
        same_as_last = (np.diff(keys[:, order]) == 0).all(axis=0)
        repeats: Indices = order[1:][same_as_last]
        return repeats

    def _violation(self, index: int, supplier: int, product: int, plant: int, cost_row: int) -> str:
        row = self._table[index]
        batch = f"{row['supplier']}'s batch of period {row['start']}"
        item = item_name(row["product"], row["plant"])
        if supplier == NOT_FOUND:
            return f"A batch of period {row['start']} is given to {row['supplier']!r}, who is not a supplier."
        if product == NOT_FOUND:
            return f"{batch} holds {row['product']!r}, which is not a product."
        if plant == NOT_FOUND:
            return f"{batch} holds {row['product']} {for_unknown(row['plant'])}."
        if row["quantity"] < 0:
            return f"{batch} holds a negative quantity of {row['product']}: {format_number(row['quantity'])}."
        if cost_row == NOT_FOUND:
            return f"{batch} holds {item}, which {row['supplier']} cannot make."
        return f"{batch} lists {item} more than once."


def totals(group: Indices, values: NDArray[Any], count: int) -> Floats:
    """Return the sum of the values in each of this many groups."""
    return np.bincount(group, values, count).astype(np.float64)


def _positions(known: list[Any], values: NDArray[Any]) -> Indices:
    """Return each value's last position among the known ones, or NOT_FOUND."""
    position = {value: number for number, value in enumerate(known)}
    return np.array([position.get(value, NOT_FOUND) for value in values.tolist()], np.intp)
