"""JSON and TOML, with a table's row on a line."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from makebuy._interfaces.documents import column_values, with_rows
from makebuy._schema.table import Table


def json_text(document: Mapping[str, Any], *, escaped: bool = False) -> str:
    """With ``escaped`` it is plain ASCII, which no terminal or pipe can misread."""
    return _json(document, "", json.JSONEncoder(ensure_ascii=escaped, allow_nan=False, default=str)) + "\n"


def toml_text(document: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(with_rows(document, nulls=False))


def _json(value: Any, indent: str, encoder: json.JSONEncoder) -> str:
    inner = indent + "  "
    if isinstance(value, Table):
        lines, brackets = _rows(value, encoder), "[]"
    elif isinstance(value, Mapping):
        lines, brackets = [f"{encoder.encode(k)}: {_json(v, inner, encoder)}" for k, v in value.items()], "{}"
    elif isinstance(value, list):
        lines, brackets = [encoder.encode(item) for item in value], "[]"
    else:
        return encoder.encode(value)
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}" if lines else brackets


def _rows(table: Table, encoder: json.JSONEncoder) -> list[str]:
    """Encoding whole columns is several times faster than encoding a million small objects."""
    if not len(table):
        return []
    by_line = json.JSONEncoder(ensure_ascii=encoder.ensure_ascii, separators=("\n", ":"), default=str)
    columns = [by_line.encode(column_values(column))[1:-1].split("\n") for column in table.columns.values()]
    row = "{" + ", ".join(f"{encoder.encode(name).replace('%', '%%')}: %s" for name in table.columns) + "}"
    return [row % cells for cells in zip(*columns, strict=True)]
