"""Limits on input, far above real use, so that a wrong or hostile file is refused before it fills memory."""

from makebuy._schema.errors import Fault, InputError

FILE_BYTES = 512 * 2**20
"""The size of the largest file that is read."""
UNPACKED_BYTES = 1024 * 2**20
ROWS = 5_000_000
COLUMNS = 16_384
"""The width of a spreadsheet."""
CELLS = 60_000_000
NESTING = 32


def check_shape(source: str, rows: int, columns: int) -> None:
    """Raise InputError if a table of this shape is beyond the limits."""
    if rows > ROWS:
        raise InputError(Fault(f"it has {rows:,} rows; the limit is {ROWS:,}", source))
    if rows * columns > CELLS:
        raise InputError(Fault(f"it spans {rows:,} rows by {columns:,} columns; the limit is {CELLS:,} cells", source))


def check_width(source: str, row: int | None, columns: int) -> None:
    """Raise InputError, naming the row's last cell, if it has more columns than the limit."""
    if columns > COLUMNS:
        raise InputError(Fault(f"the limit is {COLUMNS:,} columns", source, row, f"{columns:,}"))
