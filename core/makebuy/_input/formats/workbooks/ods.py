"""The mending of an OpenDocument workbook, in which one element may stand for many equal rows or cells."""

from __future__ import annotations

import html
import re

from makebuy._input.formats.workbooks.facts import Facts
from makebuy._schema.cells import UNCALCULATED
from makebuy._schema.limits import check_shape

_ERROR = rb' office:value-type="\w+" office:[\w-]+="[^"]*" calcext:value-type="error"'
_UNCALCULATED = rb"<table:table-cell\b(?=[^<>]*table:formula=)(?![^<>]*value-type=)[^<>]*/>"
_CELL_TAG = rb"<table:(?:covered-)?table-cell\b[^<>]*>"
_WIDEST_GAP = 200
"""A longer run of empty cells is cut to this. Whatever lies beyond it is no part of a table."""


def mend(members: dict[str, bytes], source: str) -> dict[str, Facts]:
    """Mend the sheets among an archive's members, and return their facts by name."""
    xml = re.sub(_ERROR, b' office:value-type="string"', members["content.xml"])
    marked = b'<table:table-cell office:value-type="string"><text:p>%s</text:p></table:table-cell>'
    xml = re.sub(_UNCALCULATED, marked % UNCALCULATED.encode(), xml)
    head, *sheets = re.split(rb"(?=<table:table )", xml)
    facts = {}
    for index, sheet in enumerate(sheets):
        named = re.search(rb'table:name="([^"]*)"', sheet)
        name = html.unescape(named[1].decode(errors="replace")) if named else ""
        facts[name] = Facts()
        sheets[index] = _without_gaps(sheet, facts[name], f"{source}, sheet {name}")
    members["content.xml"] = b"".join([head, *sheets])
    return facts


def _without_gaps(sheet: bytes, facts: Facts, place: str) -> bytes:
    """Return a sheet with one row for each run of empty ones, and note its hidden rows and merged ranges."""
    head, *rows = re.split(rb"(?=<table:table-row[ >/])", sheet)
    numbers: list[int] = []
    number, width = 1, 0
    for index, row in enumerate(rows):
        tag = row[: row.index(b">")]
        count = _repeats(tag, b"rows-repeated")
        if b"value-type=" not in row:
            rows[index] = re.sub(rb'(rows-repeated=")[0-9]+', rb"\g<1>1", row, count=1)
            numbers.append(number)
        else:
            rows[index] = re.sub(rb'(columns-repeated=")([0-9]{3,})("[^<>]*/>)', _shortened, row)
            width = max(width, _note_merges(rows[index], len(numbers), facts))
            check_shape(place, len(numbers) + count, width)
            numbers += range(number, number + count)
            if re.search(rb'table:visibility="(collapse|filter)"', tag):
                facts.hidden_rows += range(number, number + count)
        number += count
    facts.row_numbers = numbers
    return b"".join([head, *rows])


def _shortened(gap: re.Match[bytes]) -> bytes:
    return b"%s%d%s" % (gap[1], min(int(gap[2]), _WIDEST_GAP), gap[3])


def _note_merges(row: bytes, index: int, facts: Facts) -> int:
    """Note the ranges that begin in a row, and return its width up to its last value."""
    column = width = 0
    for tag in re.findall(_CELL_TAG, row):
        if b"rows-spanned" in tag:
            facts.merged.append((index, index + _repeats(tag, b"rows-spanned") - 1, column))
        column += _repeats(tag, b"columns-repeated") if b"repeated" in tag else 1
        width = column if b"value-type=" in tag else width
    return width


def _repeats(tag: bytes, attribute: bytes) -> int:
    found = re.search(attribute + rb'="([0-9]{1,12})"', tag)
    return int(found[1]) if found else 1
