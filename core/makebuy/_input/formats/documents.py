"""JSON, TOML and data in memory: settings and tables in one mapping."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from makebuy._input.sheets import Sheet, Source
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import split_frame
from makebuy._schema.limits import NESTING


def parse_document(text: str, suffix: str, source: str) -> dict[str, Any]:
    """Return the object at the top of a JSON or TOML text, or raise InputError."""
    too_deep = InputError(Fault(f"it is nested more than {NESTING} levels deep", source))
    if suffix == ".toml":
        _refuse_long_keys(text, source)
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
    if _is_too_deep(document):
        raise too_deep
    return document


def from_mapping(data: Mapping[str, Any], name: str, tables: frozenset[str]) -> Source:
    """Return a mapping as a Source. The known ``tables`` tell an empty table from an empty list of holidays."""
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
    """Return a list of rows, a mapping of columns, a Table, or a pandas or polars frame as a sheet."""
    headers, columns, height = split_frame(table, source)
    return Sheet(name, source, columns, np.arange(1, height + 1), headers)


def _refuse_long_keys(text: str, source: str) -> None:
    """Raise InputError for a key of many dotted parts, on which the TOML parser would take quadratic time."""
    part = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
    key = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{part}[ \t]*+\.[ \t]*+){{{NESTING}}}")
    for number, line in enumerate(text.split("\n"), 1):
        if line.count(".") >= NESTING and key.search(line):
            raise InputError(Fault(f"this key is nested more than {NESTING} levels deep", source, number))


def _is_too_deep(document: dict[str, Any]) -> bool:
    level: list[Any] = [document]
    for _ in range(NESTING):
        inner = chain.from_iterable(item.values() if type(item) is dict else item for item in level)
        level = [item for item in inner if type(item) is dict or type(item) is list]
    return bool(level)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice")
    return mapping
