"""Limits on input, far above real use, so that a wrong or hostile file is refused before it fills memory."""

from makebuy._schema.errors import Fault, InputError

FILE_BYTES = 512 * 2**20
UNPACKED_BYTES = 1024 * 2**20
ROWS = 5_000_000
CELLS = 60_000_000
NESTING = 32


def check_shape(source: str, rows: int, columns: int) -> None:
    if rows > ROWS:
        raise InputError(Fault(f"it has {rows:,} rows; the limit is {ROWS:,}", source))
    if rows * columns > CELLS:
        raise InputError(Fault(f"it spans {rows:,} rows by {columns:,} columns; the limit is {CELLS:,} cells", source))
