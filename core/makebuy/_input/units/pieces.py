"""Times and prices per piece, multiplied by the quantity of their job."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from makebuy._input.units import vocabulary as words
from makebuy._input.units.agreement import Measured
from makebuy._input.units.measures import significant
from makebuy._schema.draft import Draft

_SINGLE = ("", words.PIECES, words.UNITS)


def multiply_out(column: Measured, key: str, columns: Sequence[Measured], draft: Draft) -> Measured | None:
    """Turn a column's figures per piece into figures for the whole.

    Args:
        column: A column with such figures.
        key: The column that names a row's job, by which a quantity on another row or sheet is found.
        columns: Every column that has been read.
        draft: The instance, which takes the note or the fault.

    Returns:
        The column of quantities that was used, if one was.
    """
    per_piece, name = column.measure.per_piece, column.field.name
    assert per_piece is not None
    candidates = [other for other in columns if other.field.name == "quantity" and key in other.table.columns]
    quantity = min(candidates, key=lambda other: other.table is not column.table, default=None)
    per, first = next(iter(column.measure.claims["per_piece"].items()))
    if quantity is None:
        basis = "piece" if per in _SINGLE else per.removesuffix("s")
        advice = "add one, or name it with --column quantity=HEADER"
        draft.faults.append(column.fault(first, f"it is a figure per {basis}, but no column has a quantity; {advice}"))
        return None
    if mismatch := _mismatch(column, quantity):
        draft.faults.append(column.fault(first, mismatch))
        return quantity

    quantities = _quantities(column, quantity, key)
    needed = per_piece & (np.nan_to_num(column.values) != 0)
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.where(needed, significant(column.values * quantities), column.values)
    for index in np.flatnonzero(needed & ~np.isfinite(values))[:1]:
        draft.faults.append(column.fault(index, "it is a figure per piece, but this row has no usable quantity"))
    column.table.columns[name] = values
    header = quantity.table.headers["quantity"]
    draft.notes.append(f"{column.table.source}: {name} is given per piece, and was multiplied by {header!r}")
    return quantity


def _mismatch(column: Measured, quantity: Measured) -> str:
    """Say why the quantities are not in what the figures are per, or return ""."""
    for per in column.measure.claims["per_piece"]:
        for counted in quantity.measure.claims.get("amount", [""]):
            if per != counted and not (per == words.UNITS or (per in _SINGLE and counted in _SINGLE)):
                stated = f"is in {counted}" if counted else "does not say that it is in those"
                return f"it is a figure for {per}, but the quantity {stated}; give both headers one unit"
    return ""


def _quantities(column: Measured, quantity: Measured, key: str) -> NDArray[np.float64]:
    """Return each row's quantity: its own, or else the one that its job has on another row."""
    own = quantity.values if quantity.table is column.table else np.full(len(column.table), np.nan)
    if not np.isnan(own).any():
        return own
    given = ~np.isnan(quantity.values)
    by_job = dict(zip(quantity.table.columns[key][given], quantity.values[given], strict=True))
    of_job = [by_job.get(job, np.nan) for job in column.table.columns[key]]
    return np.where(np.isnan(own), of_job, own)
