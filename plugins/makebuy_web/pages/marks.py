"""The cells of a sheet that the reader's faults and warnings are about."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from makebuy import Fault, SheetPreview

_ROWS = re.compile(r"\brows? (\d+(?:(?:, | and )\d+(?![\d,]* more))*)")
_RENAMED = re.compile(r"['\"].*['\"] \((\w+)\)")

Place = tuple[int | None, int | None]
"""A row's number and a column's position. A whole column has no row, and a whole row no column."""


class Mark(NamedTuple):
    """A message at a place."""

    kind: Literal["fault", "warning"]
    text: str


def marks_on(sheet: SheetPreview, faults: Sequence[Fault], warnings: Sequence[str]) -> dict[Place, list[Mark]]:
    """Place the messages that name a row or a column of this sheet."""
    marks: dict[Place, list[Mark]] = defaultdict(list)
    for fault in faults:
        if fault.source == sheet.source:
            marks[fault.row, _position(sheet, fault)].append(Mark("fault", fault.message))
    for warning in warnings:
        if warning.startswith((f"{sheet.source}:", f"{sheet.source},")):
            text = warning.removeprefix(sheet.source).lstrip(":, ")
            for place in _places_named(sheet, text):
                marks[place].append(Mark("warning", text))
    marks.pop((None, None), None)
    return dict(marks)


def column_of(fault: Fault) -> str:
    """Return the declared name of a fault's column, which a fault gives in brackets after the user's own header."""
    renamed = _RENAMED.fullmatch(fault.column)
    return renamed[1] if renamed else fault.column


def _position(sheet: SheetPreview, fault: Fault) -> int | None:
    if not fault.column:
        return None
    for position, header in enumerate(sheet.headers):
        if fault.column == header or fault.column.startswith(repr(header)):
            return position
    name = column_of(fault)
    return sheet.taken_for.index(name) if name in sheet.taken_for else None


def _places_named(sheet: SheetPreview, warning: str) -> list[Place]:
    """Find the places in a warning, which is a sentence that quotes its headers and lists its rows."""
    quoted = [position for position, header in enumerate(sheet.headers) if header and repr(header) in warning]
    rows = [int(row) for listing in _ROWS.findall(warning) for row in re.findall(r"\d+", listing)]
    if rows:
        return [(row, quoted[0] if quoted else None) for row in rows]
    return [(None, position) for position in quoted]
