"""A file for each table: CSV and TSV in UTF-8, or Parquet."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from numpy.typing import NDArray

from makebuy._input.formats.delimited import GUARDED
from makebuy._input.formats.files import PARQUET
from makebuy._input.plans import companion
from makebuy._interfaces.documents import column_values
from makebuy._output.atomic import replacing
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Table

LARGE_CELLS = 400_000
"""From about here, Arrow saves more time than its import takes."""
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def write_tables(tables: Mapping[str, Table], path: Path, suffix: str) -> None:
    """Write the first table to the path and the others beside it; without a suffix, all into that folder."""
    if not suffix:
        try:
            path.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(Fault(f"the folder cannot be made: {error.strerror}", str(path))) from None
    delimiter = "\t" if suffix == ".tsv" else ","
    with ExitStack() as renames:  # No file is replaced until all are written.
        for target, table in zip(table_paths(list(tables), path, suffix), tables.values(), strict=True):
            temporary = renames.enter_context(replacing(target))
            if suffix == PARQUET:
                from makebuy._output.arrow import write_parquet

                write_parquet(table, temporary)
            else:
                temporary.write_bytes(_table_bytes(table, delimiter))


def table_paths(names: Sequence[str], path: Path, suffix: str) -> list[Path]:
    """List the file that each table is written to."""
    if not suffix:
        return [path / f"{name}.csv" for name in names]
    return [path if at == 0 else companion(path, name) for at, name in enumerate(names)]


def delimited_bytes(rows: Iterable[Iterable[object]], delimiter: str = ",") -> bytes:
    """Encode rows as UTF-8, with a byte-order mark where Excel would otherwise garble them."""
    lines: list[str] = []
    # The csv module quotes a line break in a cell only if the line terminator has that character.
    writer = csv.writer(SimpleNamespace(write=lines.append), delimiter=delimiter, lineterminator="\r\n")
    writer.writerows(rows)
    text = "".join(line.removesuffix("\r\n") + "\n" for line in lines)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _table_bytes(table: Table, delimiter: str) -> bytes:
    header = list(map(_guarded, table.columns))
    if len(table) * len(header) >= LARGE_CELLS:
        from makebuy._output.arrow import plain_rows

        if (body := plain_rows(table, delimiter)) is not None:
            first_line = delimited_bytes([header], delimiter)
            needs_mark = first_line.isascii() and not body.isascii()
            return b"".join([codecs.BOM_UTF8 if needs_mark else b"", first_line, body])
    rows = zip(*map(_cells, table.columns.values()), strict=True)
    return delimited_bytes(chain([header], rows), delimiter)


def _cells(column: NDArray[Any]) -> list[Any]:
    values = column_values(column)
    if column.dtype.kind == "b":
        return ["true" if value else "false" for value in values]
    if column.dtype.kind != "O":
        return values
    return [_guarded(value) if type(value) is str and value[:1] in "'-=+@" else value for value in values]


def _guarded(text: str) -> str:
    return f"'{text}" if GUARDED.match(text) and not _NUMBER.fullmatch(text) else text
