"""JSON and TOML, with a table's row on a line."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from makebuy._interfaces.documents import column_values, with_rows
from makebuy._schema.table import Table


def json_text(document: Mapping[str, Any], *, escaped: bool = False) -> str:
    """Write a document as JSON. With ``escaped`` it is plain ASCII, which no terminal or pipe can misread."""
    return _json(document, "", json.JSONEncoder(ensure_ascii=escaped, allow_nan=False, default=str)) + "\n"


def toml_text(document: Mapping[str, Any]) -> str:
    """Write a document as TOML."""
    import tomli_w

    return tomli_w.dumps(with_rows(document, nulls=False))


def _json(value: Any, indent: str, encoder: json.JSONEncoder) -> str:
    inner = indent + "  "
    if isinstance(value, Table):
        return _block("[", _rows(value, encoder), "]", indent)
    if isinstance(value, Mapping):
        entries = [f"{encoder.encode(key)}: {_json(item, inner, encoder)}" for key, item in value.items()]
        return _block("{", entries, "}", indent)
    if isinstance(value, list):
        return _block("[", [encoder.encode(item) for item in value], "]", indent)
    return encoder.encode(value)


def _block(opening: str, lines: list[str], closing: str, indent: str) -> str:
    if not lines:
        return opening + closing
    body = f",\n{indent}  ".join(lines)
    return f"{opening}\n{indent}  {body}\n{indent}{closing}"


def _rows(table: Table, encoder: json.JSONEncoder) -> list[str]:
    """Write each row as an object. Encoding whole columns is several times faster than encoding each row."""
    if not len(table):
        return []
    by_line = json.JSONEncoder(ensure_ascii=encoder.ensure_ascii, separators=("\n", ":"), default=str)
    columns = []
    for column in table.columns.values():
        array = by_line.encode(column_values(column))
        columns.append(array.removeprefix("[").removesuffix("]").split("\n"))
    keys = [encoder.encode(name).replace("%", "%%") for name in table.columns]
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    return [template % cells for cells in zip(*columns, strict=True)]
