"""A whole column, read as its field declares. Clean columns take a vectorised path; the rest go cell by cell."""

from __future__ import annotations

import json
import math
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema import numbers
from makebuy._schema.cells import PADDING, as_text, quoted, read_cell
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import FAULTS_SHOWN, Fault
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank
from makebuy._schema.origin import Origin

_PRINTABLE = bytes(range(32, 127)).replace(b"?", b"")  # A "?" may stand for a character that cannot be encoded.
_PLAIN = b"0123456789.eE+- "


def read_column(
    field: Field, cells: Cells, conventions: Conventions, origin: Origin
) -> tuple[NDArray[Any], list[Fault]]:
    """The column, and the first faults in it. With faults, the column is not to be used."""
    clean = _clean_text(field, cells) if field.kind == "text" else _clean_numbers(field, cells, conventions)
    if clean is not None:
        return clean, []

    values: list[Any] = []
    faults: list[Fault] = []
    known: dict[str, Any] = {}
    for index, cell in enumerate(_python_cells(cells)):
        try:
            if type(cell) is str and cell in known:
                value = known[cell]
            elif not _is_empty(field, cell):
                value = read_cell(field, cell, conventions)
            elif field.required:
                raise ValueError(f"the cell is empty; expected {_expectation(field)}")
            else:
                value = field.default
            if type(cell) is str:
                known[cell] = value
            values.append(value)
        except ValueError as error:
            faults.append(origin.fault(index, field.name, str(error)))
            if len(faults) > FAULTS_SHOWN or isinstance(error, numbers.AmbiguityError):
                break
    faults = faults or _mixed(field, cells, values, origin)
    return (np.empty(0) if faults else _array(field, values)), faults


def default_column(field: Field, length: int) -> NDArray[Any]:
    """A column that was left out."""
    return _sealed(np.repeat(_array(field, [field.default] if not field.required else []), length))


def carried_column(cells: Cells) -> NDArray[Any]:
    """A column that no field declares, as plain values that every format can write."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "bif":
        return cells
    return _sealed(np.array([_plain(cell) for cell in _python_cells(cells)], dtype=object))


def _plain(cell: object) -> object:
    if isinstance(cell, float):
        return None if not math.isfinite(cell) else int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, dict | list):
        return json.dumps(cell, default=str)
    return cell if cell is None or isinstance(cell, int) else as_text(cell)


def _python_cells(cells: Cells) -> list[Any]:
    if isinstance(cells, list):
        return cells
    values: list[Any] = (cells.astype("datetime64[s]") if cells.dtype.kind == "M" else cells).tolist()
    return values


def _is_empty(field: Field, cell: object) -> bool:
    """Data frames mark an empty cell with NaN; where a number is required, say that NaN was found."""
    if isinstance(cell, float) and math.isnan(cell):
        return field.kind == "text" or not field.required
    if isinstance(cell, str) and not field.required and (field.kind != "text" or field.choices):
        return cell.strip(PADDING).lower() in ("", "-", "–", "—", "n/a", "na", "null", "none")
    return is_blank(cell) or (isinstance(cell, str) and not cell.strip(PADDING))


def _expectation(field: Field) -> str:
    return {"text": "a name", "integer": "a whole number", "date": "a date", "boolean": "yes or no"}.get(
        field.kind, "a number or a date" if field.kind == "moment" else "a number"
    )


def _clean_text(field: Field, cells: Cells) -> NDArray[Any] | None:
    texts = cells if isinstance(cells, list) else cells.tolist()
    try:
        if field.check is not None or not (_all_chosen if field.choices else _all_plain)(field, texts):
            return None
    except TypeError:
        return None
    if isinstance(cells, np.ndarray) and cells.dtype == object:
        return cells
    return _sealed(np.array(texts, dtype=object))


def _all_chosen(field: Field, texts: list[str]) -> bool:
    return set(texts) <= {*field.choices, *([""] if field.default in (None, "") else [])}


def _all_plain(field: Field, texts: list[str]) -> bool:
    """Whether each is printable ASCII without padding, and filled in if it must be."""
    joined = "|".join(["", *texts, ""]).encode(errors="replace")
    padded = b" " in joined and (b"| " in joined or b" |" in joined)
    unfilled = field.default not in (None, "") and not all(texts)
    return not (padded or unfilled or joined.translate(None, _PRINTABLE))


def _clean_numbers(field: Field, cells: Cells, conventions: Conventions) -> NDArray[Any] | None:
    kind = cells.dtype.kind if isinstance(cells, np.ndarray) else "O"
    if kind == "M" and field.kind in ("date", "datetime", "moment"):
        return _clean_dates(field, np.asarray(cells))
    if field.kind in ("boolean", "date", "dates", "datetime"):
        return np.asarray(cells) if field.kind == "boolean" and kind == "b" else None
    values = np.asarray(cells, np.float64) if kind in "iuf" else _floats(_python_cells(cells), conventions)
    if values is None:
        return None
    given = values[~np.isnan(values)] if field.default is None else values
    low, high = (given.min(), given.max()) if given.size else (np.inf, -np.inf)
    if not (
        low > (-np.inf if field.above is None else field.above)
        and low >= (-np.inf if field.minimum is None else field.minimum)
        and high < np.inf
        and high <= (np.inf if field.maximum is None else field.maximum)
    ):
        return None
    if field.kind == "integer":
        if max(-low, high) >= 2**53 or (given != np.rint(given)).any():
            return None
        if field.default is not None:
            values = values.astype(np.int64)
    return values if values is cells or values.base is not None else _sealed(values)


def _clean_dates(field: Field, cells: NDArray[np.datetime64]) -> NDArray[Any] | None:
    seconds, days = cells.astype("datetime64[s]"), cells.astype("datetime64[D]")
    given = ~np.isnat(cells)
    in_range = (days >= np.datetime64(date.min)) & (days <= np.datetime64(date.max))
    if not given.any() or (field.default is not None and not given.all()) or not in_range[given].all():
        return None
    timed = field.kind == "datetime" or (field.kind == "moment" and (seconds != days)[given].any())
    return _sealed(seconds if timed else days)


def _floats(cells: list[Any], conventions: Conventions) -> NDArray[np.float64] | None:
    try:
        if cells and isinstance(cells[0], str):
            joined = "".join(cells).encode("ascii")
            if joined.translate(None, _PLAIN) or (b"." in joined and not conventions.point_is_decimal):
                return None
        elif not set(map(type, cells)) <= {int, float}:
            return None
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except (TypeError, ValueError, OverflowError):
        return None


def _mixed(field: Field, cells: Cells, values: list[Any], origin: Origin) -> list[Fault]:
    """Cells that are each fine, but not in one column: dates among numbers, or two currencies."""
    if field.kind == "moment":
        given = [(index, isinstance(value, date)) for index, value in enumerate(values) if value is not None]
        dated = 2 * sum(is_date for _, is_date in given) > len(given)
        wanted = "a date" if dated else "a number"
        return [
            origin.fault(index, field.name, f"expected {wanted} like the other rows, found {quoted(cells[index])}")
            for index, is_date in given
            if is_date != dated
        ][: FAULTS_SHOWN + 1]
    if field.kind == "number":
        marked = ((index, cell) for index, cell in enumerate(cells) if isinstance(cell, str))
        signs = {sign: index for index, cell in marked for sign in "$€£¥" if sign in cell}
        if len(signs) > 1:
            return [origin.fault(max(signs.values()), field.name, f"the column mixes {' and '.join(signs)}; use one")]
    return []


def _array(field: Field, values: list[Any]) -> NDArray[Any]:
    if field.kind == "text":
        return _sealed(np.array([value or "" for value in values], dtype=object))
    if field.kind == "datetime" or (field.kind == "moment" and any(isinstance(value, datetime) for value in values)):
        return _sealed(np.array(values, dtype="datetime64[s]"))
    if field.kind == "date" or (field.kind == "moment" and any(isinstance(value, date) for value in values)):
        return _sealed(np.array(values, dtype="datetime64[D]"))
    whole = field.kind == "integer" and field.default is not None
    return _sealed(np.array(values, dtype=bool if field.kind == "boolean" else np.int64 if whole else np.float64))


def _sealed(column: NDArray[Any]) -> NDArray[Any]:
    """Our own fresh array made read-only, which spares Table its defensive copy."""
    column.flags.writeable = False
    return column
