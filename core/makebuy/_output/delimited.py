"""CSV and TSV, in UTF-8."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TextIO

from numpy.typing import NDArray

from makebuy._input.delimited import GUARDED
from makebuy._input.plans import companion
from makebuy._interfaces.documents import column_values
from makebuy._output.atomic import replacing
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Table

_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def write_tables(tables: Mapping[str, Table], path: Path, suffix: str) -> None:
    """The first table to the path and the others beside it; without a suffix, all into that folder."""
    if suffix:
        paths = [companion(path, name) if at else path for at, name in enumerate(tables)]
    else:
        paths = [path / f"{name}.csv" for name in tables]
        try:
            path.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(Fault(f"the folder cannot be made: {error.strerror}", str(path))) from None
    with ExitStack() as renames:  # No file is replaced until all are written.
        for target, table in zip(paths, tables.values(), strict=True):
            with renames.enter_context(replacing(target)).open(
                "w", encoding="utf-8", errors="replace", newline=""
            ) as file:
                write_table(table, file, "\t" if suffix == ".tsv" else ",")


def write_table(table: Table, file: TextIO, delimiter: str = ",") -> None:
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(_guarded, table.columns))
    writer.writerows(zip(*map(_cells, table.columns.values()), strict=True))


def _cells(column: NDArray[Any]) -> list[Any]:
    values = column_values(column)
    if column.dtype.kind == "b":
        return ["true" if value else "false" for value in values]
    if column.dtype.kind != "O":
        return values
    return [_guarded(value) if type(value) is str and value[:1] in "'-=+@" else value for value in values]


def _guarded(text: str) -> str:
    return f"'{text}" if GUARDED.match(text) and not _NUMBER.fullmatch(text) else text
