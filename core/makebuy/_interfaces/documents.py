"""The stored form of instances, and the plain values in which instances and results are stored."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from makebuy._interfaces.problem import Problem
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Table, plain_values

FORMAT = 1
GUIDE = "guide"
"""The sheet of a template that explains the others."""


def check_format(version: object, source: str) -> None:
    """Raise InputError unless this release reads that format version."""
    if str(version).strip() not in ("1", "1.0"):
        message = (
            f"it has format {str(version)[:20]}, but this release reads format {FORMAT}; a newer makebuy may open it"
        )
        raise InputError(Fault(message, source))


def instance_settings(problem: Problem) -> dict[str, Any]:
    """The format, the model and every setting that has a value."""
    settings = {name: plain(value) for name, value in problem.settings.items() if value is not None and value != ()}
    return {"format": FORMAT, "model": problem.model.name, **settings}


def instance_tables(problem: Problem, *, template: bool = False) -> dict[str, Table]:
    """The tables without the optional ones and optional columns that hold nothing. A template keeps those."""
    tables = {}
    for spec in problem.model.tables:
        table = problem.tables[spec.name]
        if template or len(table) or not spec.optional:
            optional = [
                field.name
                for field in spec.columns
                if field.default is None and not (template or (field.expected and not field.unless))
            ]
            tables[spec.name] = without_empty(table, optional)
    return tables


def without_empty(table: Table, names: list[str]) -> Table:
    """The table without those of the named columns that hold nothing."""
    empty = [name for name in names if name in table and not _holds_something(table[name])]
    return Table({name: column for name, column in table.columns.items() if name not in empty})


def instance_document(problem: Problem) -> dict[str, Any]:
    """Lay an instance out in the stored format, with its tables still as Tables."""
    return {**instance_settings(problem), **instance_tables(problem)}


def with_rows(document: Mapping[str, Any], *, nulls: bool = True) -> dict[str, Any]:
    """A document with each Table as a list of rows. TOML has no null, so it leaves those entries out."""

    def convert(value: Any) -> Any:
        # Most values are of these types, and asking whether one is a Mapping is slow.
        if value is None or isinstance(value, (str, float, int)):
            return value
        if isinstance(value, Table):
            return table_rows(value) if nulls else convert(table_rows(value))
        if isinstance(value, Mapping):
            return with_rows(value, nulls=nulls)
        return list(map(convert, value)) if isinstance(value, list) else value

    return {name: convert(value) for name, value in document.items() if nulls or value is not None}


def table_rows(table: Table) -> list[dict[str, Any]]:
    """Rows of JSON values: whole numbers without a point, dates as text, None for an empty cell."""
    columns = [column_values(column) for column in table.columns.values()]
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def column_values(column: np.ndarray[Any, Any]) -> list[Any]:
    """Turn a column into JSON values: whole numbers without a point, dates as text, None for an empty cell."""
    if column.dtype.kind == "M":
        return [plain(value) for value in column.tolist()]
    if column.dtype.kind != "f":
        return plain_values(column)
    whole = (np.abs(column) < 2**53) & (column == np.rint(column))
    if whole.all():
        return plain_values(column.astype(np.int64))
    values = np.where(np.isfinite(column), column.astype(object), np.array(None))
    values[whole] = column[whole].astype(np.int64).astype(object)
    return plain_values(values)


def plain(value: Any) -> Any:
    """A setting, an option or a mapping of figures as JSON values."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _holds_something(column: np.ndarray[Any, Any]) -> bool:
    return bool((~np.isnan(column)).any() if column.dtype.kind in "fM" else (column != "").any())
