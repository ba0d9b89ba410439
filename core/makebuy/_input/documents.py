"""JSON, TOML and data in memory: settings and tables in one mapping."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from makebuy._errors import Fault, InputError
from makebuy._input.limits import NESTING, check_shape
from makebuy._input.sheets import Cells, Sheet, Source
from makebuy._table import Table


def parse_document(text: str, suffix: str, source: str) -> dict[str, Any]:
    too_deep = InputError(Fault(f"it is nested more than {NESTING} levels deep", source))
    try:
        if suffix == ".toml":
            import tomllib

            document = tomllib.loads(text)
        else:
            document = json.loads(text, object_pairs_hook=_unique_keys)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        cause = str(error) if text.strip() else "it is empty"
        raise InputError(Fault(f"it is not valid {suffix[1:].upper()}: {cause}", source)) from None
    if not isinstance(document, dict):
        raise InputError(Fault("expected an object with settings and tables by name at the top level", source))
    level: list[Any] = [document]
    for _ in range(NESTING):
        inner = chain.from_iterable(item.values() if type(item) is dict else item for item in level)
        level = [item for item in inner if type(item) is dict or type(item) is list]
    if level:
        raise too_deep
    return document


def from_mapping(data: Mapping[str, Any], name: str, tables: frozenset[str]) -> Source:
    """``tables`` holds the known table names, which tell an empty table from an empty list of holidays."""
    if {"solver", "status", "plan"} <= data.keys():
        raise InputError(Fault("it is a saved result, not an instance; pass it to `check` or --start", name))
    source = Source(name, keyed=True)
    for key, value in data.items():
        listed = isinstance(value, list | tuple) and (key in tables or any(isinstance(r, Mapping) for r in value[:1]))
        if listed or isinstance(value, Mapping) or hasattr(value, "columns"):
            source.sheets.append(as_sheet(str(key), f"{name}, table {key}" if name else f"table {key}", value))
        else:
            source.settings[str(key)] = value
            source.places[str(key)] = Fault("", name)
    return source


def as_sheet(name: str, source: str, table: Any) -> Sheet:
    """From a list of rows, a mapping of columns, a Table, or a pandas or polars frame."""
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
    headers = [str(header).encode(errors="replace").decode().strip() for header in columns]
    return Sheet(name, source, list(columns.values()), np.arange(1, height + 1), headers)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice")
    return mapping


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
