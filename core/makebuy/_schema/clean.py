"""The vectorised reading of a column in which no cell needs a second look."""

from __future__ import annotations

import math
from datetime import date
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.conventions import Conventions
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, python_cells

_PRINTABLE = bytes(range(32, 127)).replace(b"?", b"")  # A "?" may stand for a character that cannot be encoded.
_NUMERALS = b"0123456789.eE+- "

Array = TypeVar("Array", bound=NDArray[Any])


def clean_column(field: Field, cells: Cells, conventions: Conventions) -> NDArray[Any] | None:
    """Return the column if every cell is plainly valid, and else None."""
    dtype = cells.dtype.kind if isinstance(cells, np.ndarray) else "O"
    if field.kind == "text":
        return _texts(field, cells)
    if field.kind == "boolean":
        return np.asarray(cells) if dtype == "b" else None
    if dtype == "M":
        return _dates(field, np.asarray(cells)) if field.kind in ("date", "datetime", "moment") else None
    if field.kind in ("date", "dates", "datetime"):
        return None
    values = np.asarray(cells, np.float64) if dtype in "iuf" else _floats(python_cells(cells), conventions)
    if values is None or not _all_valid(field, values):
        return None
    if field.kind == "integer" and field.default is not None:
        values = values.astype(np.int64)
    borrowed = values is cells or values.base is not None
    return values if borrowed else sealed(values)


def sealed(column: Array) -> Array:
    """Make a fresh array of our own read-only, which spares Table its defensive copy, and return it."""
    column.flags.writeable = False
    return column


def _texts(field: Field, cells: Cells) -> NDArray[Any] | None:
    texts = cells if isinstance(cells, list) else cells.tolist()
    try:
        valid = _all_chosen(field, texts) if field.choices else _all_plain(field, texts)
    except TypeError:
        return None
    if not valid or field.check is not None:
        return None
    if isinstance(cells, np.ndarray) and cells.dtype == object:
        return cells
    return sealed(np.fromiter(texts, object, len(texts)))


def _all_chosen(field: Field, texts: list[str]) -> bool:
    strays = set(texts) - set(field.choices)
    return not strays or (strays == {""} and field.default in (None, ""))


def _all_plain(field: Field, texts: list[str]) -> bool:
    """Return whether each is printable ASCII without padding, no error such as #N/A, and filled in if it must be."""
    joined = f"|{'|'.join(texts)}|".encode(errors="replace")
    padded = b" " in joined and (b"| " in joined or b" |" in joined)
    erroneous = b"#" in joined and b"|#" in joined
    unfilled = field.default not in (None, "") and not all(texts)
    return not (padded or erroneous or unfilled or joined.translate(None, _PRINTABLE))


def _dates(field: Field, cells: NDArray[np.datetime64]) -> NDArray[Any] | None:
    seconds, days = cells.astype("datetime64[s]"), cells.astype("datetime64[D]")
    given = ~np.isnat(cells)
    in_range = (days >= np.datetime64(date.min)) & (days <= np.datetime64(date.max))
    if not given.any() or (field.default is not None and not given.all()) or not in_range[given].all():
        return None
    timed = field.kind == "datetime" or (field.kind == "moment" and (seconds != days)[given].any())
    return sealed(seconds if timed else days)


def _floats(cells: list[Any], conventions: Conventions) -> NDArray[np.float64] | None:
    try:
        if cells and isinstance(cells[0], str):
            joined = "".join(cells).encode("ascii")
            if joined.translate(None, _NUMERALS) or (b"." in joined and not conventions.point_is_decimal):
                return None
        elif not set(map(type, cells)) <= {int, float}:
            return None
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except (TypeError, ValueError, OverflowError):
        return None


def _all_valid(field: Field, values: NDArray[np.float64]) -> bool:
    """Return whether the numbers are finite, within the field's limits, and whole if they must be."""
    if not values.size:
        return True
    # fmin and fmax pass over NaN, which is an empty cell where the field may have one.
    least, most = (np.fmin, np.fmax) if field.default is None else (np.minimum, np.maximum)
    low, high = float(least.reduce(values)), float(most.reduce(values))
    if math.isnan(low):
        return field.default is None
    within_limits = (
        low > (-np.inf if field.above is None else field.above)
        and low >= (-np.inf if field.minimum is None else field.minimum)
        and high < np.inf
        and high <= (np.inf if field.maximum is None else field.maximum)
    )
    if not within_limits or field.kind != "integer":
        return bool(within_limits)
    return bool(max(-low, high) < 2**53 and not (np.abs(values - np.rint(values)) > 0).any())
