"""Tables that Apache Arrow writes: Parquet files, and the rows of a large plain CSV file.

Arrow's own conversions from NumPy import pandas if it is installed, which takes longer than writing a million rows. So
its arrays are built straight from buffers.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from makebuy._interfaces.documents import column_values
from makebuy._schema.table import Table
from makebuy.numerics import Mask

_PLAIN_SIZES = (1e-4, 1e10)
"""Between these, Arrow and Python both write a number without an exponent, and so alike."""
_SEPARATOR = "\0"


def plain_rows(table: Table, delimiter: str) -> bytes | None:
    """Return the rows as UTF-8, just as the csv module writes them; None if some cell needs quotes, a guard or care."""
    from pyarrow import csv

    arrays = [_plain_array(column, delimiter) for column in table.columns.values()]
    # The csv module quotes a row of one empty cell.
    if len(arrays) < 2 or any(array is None for array in arrays):
        return None
    sink = pa.BufferOutputStream()
    options = csv.WriteOptions(include_header=False, batch_size=2**14, delimiter=delimiter, quoting_style="none")
    csv.write_csv(pa.Table.from_arrays(arrays, list(table.columns)), sink, options)
    rows: bytes = sink.getvalue().to_pybytes()
    return rows


def write_parquet(table: Table, path: Path) -> None:
    """Write one table with its columns' types. An empty number or date is a null."""
    from pyarrow import parquet

    arrays = [_typed_array(column) for column in table.columns.values()]
    names = [name.encode(errors="replace").decode() for name in table.columns]
    with path.open("wb") as file:
        parquet.write_table(pa.Table.from_arrays(arrays, names), file)


def _plain_array(column: NDArray[Any], delimiter: str) -> pa.Array | None:
    if column.dtype.kind == "f":
        return _plain_numbers(column)
    if column.dtype.kind == "O":
        joined = _joined(column)
        if joined is None or any(mark.encode() in joined for mark in f'"\r\n{delimiter}'):
            return None
        guarded = any(mark.encode() in joined and f"\0{mark}".encode() in joined for mark in "'-=+@")
        return None if guarded else _texts(joined, len(column))
    if column.dtype == "datetime64[D]":
        beyond_python = (column < np.datetime64("0001-01-01")) | (column > np.datetime64("9999-12-31"))
        return None if beyond_python.any() else _typed_array(column)
    return _typed_array(column) if column.dtype.kind in "ib" else None


def _plain_numbers(column: NDArray[np.float64]) -> pa.Array | None:
    given = np.isfinite(column)
    numbers = np.where(given, column, 0.0) + 0.0  # Adding 0 turns −0 into 0.
    sizes = np.abs(numbers)
    if sizes.max() < 2**53 and (numbers == np.rint(numbers)).all():
        return _from_buffer(pa.int64(), numbers.astype(np.int64), given)
    smallest, largest = _PLAIN_SIZES
    plain = (sizes == 0) | ((sizes >= smallest) & (sizes < largest))
    return _from_buffer(pa.float64(), numbers, given) if plain.all() else None


def _typed_array(column: NDArray[Any]) -> pa.Array:
    kind = column.dtype.kind
    if kind == "f":
        return _from_buffer(pa.float64(), column.astype(np.float64), np.isfinite(column))
    if kind in "iu":
        return _from_buffer(pa.int64(), column.astype(np.int64))
    if kind == "b":
        return pa.Array.from_buffers(pa.bool_(), len(column), [None, _bits(column)])
    if column.dtype == "datetime64[D]":
        return _from_buffer(pa.date32(), column.view(np.int64).astype(np.int32), ~np.isnat(column))
    if kind == "M":
        return _from_buffer(pa.timestamp("s"), column.astype("datetime64[s]").view(np.int64), ~np.isnat(column))
    joined = _joined(column)
    return _mixed(column_values(column)) if joined is None else _texts(joined, len(column))


def _mixed(values: list[Any]) -> pa.Array:
    """Give a user's own column the one type of its cells, or make it text."""
    try:
        return pa.array(values)
    except (pa.ArrowException, OverflowError, UnicodeError):
        return pa.array([None if value is None else str(value).encode(errors="replace").decode() for value in values])


def _joined(column: NDArray[Any]) -> bytes | None:
    """Return the texts in UTF-8, each after a separator; None unless all are valid texts without one."""
    try:
        joined = (_SEPARATOR + _SEPARATOR.join(column.tolist())).encode()
    except (TypeError, UnicodeError):
        return None
    return joined if joined.count(_SEPARATOR.encode()) == len(column) and len(joined) < 2**31 else None


def _texts(joined: bytes, count: int) -> pa.Array:
    separators = np.flatnonzero(np.frombuffer(joined, np.uint8) == ord(_SEPARATOR))
    offsets = np.append(separators, len(joined)) - np.arange(count + 1)
    buffers = [None, pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(joined.replace(_SEPARATOR.encode(), b""))]
    return pa.Array.from_buffers(pa.string(), count, buffers)


def _from_buffer(kind: pa.DataType, values: NDArray[Any], given: Mask | None = None) -> pa.Array:
    return pa.Array.from_buffers(kind, len(values), [None if given is None else _bits(given), pa.py_buffer(values)])


def _bits(mask: Mask) -> pa.Buffer:
    return pa.py_buffer(np.packbits(mask, bitorder="little"))
