"""A whole column, read as its field declares. Clean columns take a vectorised path; the rest go cell by cell."""

from __future__ import annotations

import json
import math
import re
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema import dates
from makebuy._schema.cells import PADDING, as_text, is_uncalculated, quoted, read_cell
from makebuy._schema.clean import clean_column, sealed
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import FAULTS_SHOWN, Fault
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank, python_cells
from makebuy._schema.numbers import AmbiguityError
from makebuy._schema.origin import Origin

NO_VALUE = frozenset(
    ("", "-", "--", "–", "—", "n/a", "n.a.", "na", "null", "(null)", "<null>", "\\n", "none", "tbd", "tba", "tbc")
) | {"no quote", "not quoted", "no bid", "no date"}
"""What exports and people write, in lower case, where a number, a date or a choice is not known."""

_EXPECTED = {
    "text": "a name",
    "integer": "a whole number",
    "date": "a date",
    "datetime": "a date",
    "boolean": "yes or no",
    "moment": "a number or a date",
}


def read_column(
    field: Field, cells: Cells, conventions: Conventions, origin: Origin
) -> tuple[NDArray[Any], list[Fault]]:
    """Return the column, and the first faults in it. With faults, the column is not to be used."""
    clean = clean_column(field, cells, conventions)
    if clean is not None:
        return clean, []
    return read_cell_by_cell(field, cells, conventions, origin)


def read_cell_by_cell(
    field: Field, cells: Cells, conventions: Conventions, origin: Origin
) -> tuple[NDArray[Any], list[Fault]]:
    """Return what ``read_column`` does, for a column that is known not to be clean."""
    cells = python_cells(cells)
    if field.labelled and any(map(_is_label, cells)):
        return _labels(field, cells, conventions, origin)
    values: list[Any] = []
    faults: list[Fault] = []
    known: dict[str, Any] = {}
    for index, cell in enumerate(cells):
        try:
            if type(cell) is not str:
                values.append(_value(field, cell, conventions))
            elif cell in known:
                values.append(known[cell])
            else:
                values.append(known.setdefault(cell, _value(field, cell, conventions)))
        except ValueError as error:
            faults.append(origin.fault(index, field.name, str(error)))
            # One flag settles every ambiguous cell, and one save every formula.
            if len(faults) > FAULTS_SHOWN or isinstance(error, AmbiguityError) or is_uncalculated(cell):
                break
    if not faults and field.kind == "moment":
        faults = _dates_among_numbers(field, cells, values, origin)
    return (np.empty(0) if faults else _array(field, values)), faults


def default_column(field: Field, length: int) -> NDArray[Any]:
    """Return the column that stands for one that was left out."""
    one_cell = _array(field, [] if field.required else [field.default])
    return sealed(np.repeat(one_cell, length))


def carried_column(cells: Cells) -> NDArray[Any]:
    """Return a column that no field declares, as plain values that every format can write."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "bif":
        return cells
    return sealed(np.array([_plain(cell) for cell in python_cells(cells)], dtype=object))


def filled(column: NDArray[Any]) -> NDArray[np.bool_]:
    """Return which cells of a column that has been read hold a value."""
    if column.dtype.kind in "fM":
        return np.asarray(~np.isnan(column))
    if column.dtype.kind == "O":
        return np.asarray((column != "") & (column != None))  # noqa: E711
    return np.ones(len(column), bool)


def is_missing(cell: object) -> bool:
    """Return whether a raw cell is blank, or says that its value is not known."""
    if isinstance(cell, str):
        return cell.strip(PADDING).lower() in NO_VALUE
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _value(field: Field, cell: object, conventions: Conventions) -> Any:
    if not _is_empty(field, cell):
        return read_cell(field, cell, conventions)
    if field.required:
        raise ValueError(f"the cell is empty; expected {_EXPECTED.get(field.kind, 'a number')}")
    return field.default


def _is_empty(field: Field, cell: object) -> bool:
    """Data frames mark an empty cell with NaN; but where a number is required, the message is to say NaN."""
    if isinstance(cell, float) and math.isnan(cell):
        return field.kind == "text" or not field.required
    if not field.required and (field.kind != "text" or field.choices):
        return is_missing(cell)
    return is_blank(cell) or (isinstance(cell, str) and not cell.strip(PADDING))


def _labels(
    field: Field, cells: list[Any], conventions: Conventions, origin: Origin
) -> tuple[NDArray[Any], list[Fault]]:
    """Read a column of periods as text, in which each date is written as 2026-03-02."""
    dated: dict[str, str] = {}
    texts = []
    for index, cell in enumerate(cells):
        text = cell if isinstance(cell, str) else as_text(cell) if isinstance(cell, date) else None
        if text is not None and text not in dated:
            try:
                day = conventions.date(dates.without_week_prefix(text))
            except AmbiguityError as error:
                return np.empty(0), [origin.fault(index, field.name, str(error))]
            dated[text] = text if day is None else dates.day_of(day).isoformat()
        texts.append(cell if text is None else dated[text])
    return read_cell_by_cell(replace(field, kind="text", labelled=False), texts, conventions, origin)


def _is_label(cell: object) -> bool:
    """Return whether a cell could name a period, as a date, W10 or March do and a number does not."""
    if isinstance(cell, str):
        return re.search(r"[^\W\deE]|[0-9][-/][0-9]|[0-9]\.[0-9]+\.[0-9]", cell) is not None
    return isinstance(cell, date)


def _plain(cell: object) -> object:
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return None
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, dict | list):
        return json.dumps(cell, default=str)
    if is_uncalculated(cell):
        return ""
    return cell if cell is None or isinstance(cell, int) else as_text(cell)


def _dates_among_numbers(field: Field, cells: list[Any], values: list[Any], origin: Origin) -> list[Fault]:
    """Return a fault for each cell of a moment column that is not of the kind of most."""
    is_date = {index: isinstance(value, date) for index, value in enumerate(values) if value is not None}
    mostly_dates = 2 * sum(is_date.values()) > len(is_date)
    odd = [index for index, dated in is_date.items() if dated != mostly_dates]
    wanted = "a date" if mostly_dates else "a number"
    return [
        origin.fault(index, field.name, f"expected {wanted} like the other rows, found {quoted(cells[index])}")
        for index in odd[: FAULTS_SHOWN + 1]
    ]


def _array(field: Field, values: list[Any]) -> NDArray[Any]:
    if field.kind == "text":
        return sealed(np.array([value or "" for value in values], dtype=object))
    return sealed(np.array(values, dtype=_dtype(field, values)))


def _dtype(field: Field, values: list[Any]) -> str:
    types = set(map(type, values)) if field.kind == "moment" else set()
    if field.kind == "datetime" or datetime in types:
        return "datetime64[s]"
    if field.kind == "date" or any(issubclass(found, date) for found in types):
        return "datetime64[D]"
    if field.kind == "boolean":
        return "bool"
    return "int64" if field.kind == "integer" and field.default is not None else "float64"
