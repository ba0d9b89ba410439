"""Tables that Apache Arrow reads: Parquet files, and the rows of a large plain CSV file.

Arrow's own conversions to NumPy import pandas if it is installed, which takes longer than reading a million rows. So
numbers are taken straight from its buffers.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from makebuy._input.sheets import Sheet
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import Cells, python_cells
from makebuy._schema.limits import UNPACKED_BYTES, check_shape, check_width


def read_plain_rows(data: bytes, delimiter: str, width: int, numeric: Collection[int]) -> list[Cells] | None:
    """Return the columns below the first line of UTF-8 text without quotes; None if a row or a number is amiss."""
    from pyarrow import csv

    types = {str(position): pa.float64() if position in numeric else pa.string() for position in range(width)}
    try:
        table = csv.read_csv(
            pa.py_buffer(data),
            read_options=csv.ReadOptions(column_names=list(types), skip_rows=1, use_threads=False),
            parse_options=csv.ParseOptions(delimiter=delimiter, quote_char=False, ignore_empty_lines=False),
            convert_options=csv.ConvertOptions(column_types=types, null_values=[]),
        )
    except pa.ArrowException:
        return None
    columns = [_cells(column) for column in table.columns]
    return columns if all(np.isfinite(columns[position]).all() for position in numeric) else None


def read_parquet(data: bytes, name: str, source: str) -> Sheet:
    """Return a Parquet file's one table, or raise InputError."""
    from pyarrow import parquet

    try:
        layout = parquet.ParquetFile(pa.py_buffer(data))
        schema, metadata = layout.schema_arrow, layout.metadata
        check_width(source, None, len(schema))
        check_shape(source, metadata.num_rows, len(schema))
        if sum(metadata.row_group(at).total_byte_size for at in range(metadata.num_row_groups)) > UNPACKED_BYTES:
            raise InputError(Fault(f"unpacked, it is larger than the limit of {UNPACKED_BYTES >> 20} MB", source))
        fields = [field for field in schema if not field.name.startswith("__index_level_")]  # pandas' row numbers.
        if nested := [field.name for field in fields if pa.types.is_nested(field.type)]:
            raise InputError(
                Fault("it holds lists or records; expected one value in each row", source, None, nested[0])
            )
        # As dictionaries, texts that repeat take their room once, however many rows have them.
        names = [field.name for field in fields]
        table = parquet.ParquetFile(pa.py_buffer(data), read_dictionary=names).read(names)
        columns = [_cells(column) for column in table.columns]
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(Fault(f"it is not a valid Parquet file: {error}", source)) from None
    headers = [header.strip() for header in table.column_names]
    return Sheet(name, source, columns, np.arange(1, table.num_rows + 1), headers)


def _cells(column: pa.ChunkedArray) -> Cells:
    """Return a column as an array if it is of numbers without a gap, and else as Python's own values."""
    kind = column.type
    if (pa.types.is_float64(kind) or pa.types.is_signed_integer(kind)) and len(column) and not column.null_count:
        dtype = np.float64 if pa.types.is_float64(kind) else f"i{kind.byte_width}"
        numbers = np.concatenate([_buffer(chunk, dtype) for chunk in column.chunks])
        numbers.flags.writeable = False
        return numbers
    cells: list[Any] = []
    for chunk in column.chunks:
        cells += _python_values(chunk)
    return cells


def _buffer(chunk: pa.Array, dtype: Any) -> NDArray[Any]:
    values: NDArray[Any] = np.frombuffer(chunk.buffers()[1] or b"", dtype, chunk.offset + len(chunk))
    return values[chunk.offset :]


def _python_values(chunk: pa.Array) -> list[Any]:
    kind = chunk.type
    if pa.types.is_dictionary(kind):
        entries = np.array([*_python_values(chunk.dictionary), None], dtype=object)
        indices = chunk.indices
        if indices.null_count:
            rows = np.array([-1 if index is None else index for index in indices.to_pylist()], np.intp)
        else:
            rows = _buffer(indices, f"u{indices.type.byte_width}")
        return python_cells(entries[rows])
    if pa.types.is_decimal(kind) or pa.types.is_float32(kind):
        # By way of its shortest text, a 32-bit 0.1 stays 0.1.
        return [None if text is None else float(text) for text in chunk.cast(pa.string()).to_pylist()]
    if pa.types.is_timestamp(kind):
        # As with a data frame, a time in a zone is what the clock showed there.
        moments = chunk.cast(pa.timestamp("us", kind.tz), safe=False).to_pylist()
        return [moment and moment.replace(tzinfo=None) for moment in moments]
    values: list[Any] = chunk.to_pylist()
    if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
        return [None if value is None else value.decode(errors="replace") for value in values]
    return values
