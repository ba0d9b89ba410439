"""Tables in memory, in any of their usual shapes, as columns of raw cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault, InputError
from makebuy._schema.limits import check_shape, check_width
from makebuy._schema.table import Table

Cells: TypeAlias = list[Any] | NDArray[Any]


def python_cells(cells: Cells) -> list[Any]:
    """Return raw cells as a list of Python's own values."""
    if isinstance(cells, list):
        return cells
    coarser = {"M": "datetime64[s]", "m": "timedelta64[us]"}  # Nanoseconds would come out as whole numbers.
    values: list[Any] = cells.astype(coarser.get(cells.dtype.kind, cells.dtype), copy=False).tolist()
    return values


def is_blank(cell: object) -> bool:
    """Return whether a raw cell shows nothing."""
    if isinstance(cell, str):
        return not cell.strip(" \t\r\n\xa0\u200b\u202f\u3000\ufeff")
    return cell is None


def split_frame(table: Any, source: str) -> tuple[list[str], list[Cells], int]:
    """Return the headers, columns and height of a list of rows, a mapping of columns, a Table or a data frame."""
    if isinstance(table, list | tuple):
        columns = _columns_of_rows(table, source)
    elif isinstance(table, Mapping | Table):
        given = table.columns if isinstance(table, Table) else table
        columns = {header: _cells(values, source, header) for header, values in given.items()}
    else:
        columns = {header: _cells(table[header], source, header) for header in table.columns}
        if getattr(getattr(table, "index", None), "name", None) not in (None, *columns):
            columns = {table.index.name: _cells(table.index, source, ""), **columns}
    lengths = {str(header): len(cells) for header, cells in columns.items()}
    if len(set(lengths.values())) > 1:
        raise InputError(Fault(f"its columns differ in length: {lengths}", source))
    height = next(iter(lengths.values()), 0)
    check_shape(source, height, len(columns))
    check_width(source, None, len(columns))
    headers = [str(header).encode(errors="replace").decode().strip() for header in columns]
    return headers, list(columns.values()), height


def _columns_of_rows(rows: Sequence[Any], source: str) -> dict[Any, Cells]:
    for index, row in enumerate(rows):
        if type(row) is not dict and not isinstance(row, Mapping):
            raise InputError(Fault("expected an object with a value for each column", source, index + 1))
    headers = dict.fromkeys(chain.from_iterable(rows))
    check_shape(source, len(rows), len(headers))
    return {header: [row.get(header) for row in rows] for header in headers}


def _cells(values: Any, source: str, header: object) -> Cells:
    if getattr(getattr(values, "dtype", None), "time_zone", None):
        values = values.dt.replace_time_zone(None)  # polars would give the date in UTC.
    if hasattr(values, "to_numpy"):
        missing = values.isna() if hasattr(values, "isna") else None
        values = values.to_numpy()
        if missing is not None and values.dtype == object:
            values = np.where(missing, np.array(None), values)
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return values
    if isinstance(values, list | tuple | range):
        return list(values)
    raise InputError(Fault("expected a list of values, one for each row", source, column=str(header)))
