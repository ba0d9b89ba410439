"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from makebuy._input.sheets import HEADER_DEPTH, Sheet
from makebuy._input.spelling import spelling
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.fields import TableSpec
from makebuy._schema.limits import check_shape

DELIMITERS = "\t;,|"
RARE_DELIMITERS = "`~^¦\x1f"
"""These are only taken where they part known headers."""
GUARDED = re.compile(r"'*[-=+@]")
"""Text that a spreadsheet would run as a formula. It is written behind an apostrophe, and read without it."""

_HEAD = 65_536
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " ", "bar": "|", "pipe": "|"}


def read_delimited(text: str, name: str, source: str, specs: Iterable[TableSpec], chosen: str | None = None) -> Sheet:
    """Return a text's grid. The headers that ``specs`` know tell a delimiter from a decimal comma."""
    check_shape(source, text.count("\n"), 0)
    delimiter = find_delimiter(text, specs, chosen)
    check_shape(source, 1, text.count(delimiter))
    sheet = _rectangular(text, name, source, delimiter)
    if sheet is None:
        sheet = Sheet.grid(name, source, _rows(text, source, delimiter), delimiter)
    if "'" in text or '="' in text:
        for column in sheet.columns:
            column[:] = [_unguarded(cell) if cell[:1] in "'=" else cell for cell in column]
    return sheet


def find_delimiter(text: str, specs: Iterable[TableSpec], chosen: str | None) -> str:
    """Return the delimiter that the user chose, that the text declares, or that parts the most known headers."""
    if chosen is not None:
        delimiter = _NAMED.get(chosen.lower(), chosen)
        if len(delimiter) != 1 or delimiter in '"\r\n\0':
            raise InputError(f"--delimiter: expected one character other than a quote, or tab; found {chosen!r}")
        return delimiter
    if declared := re.match(r'"?sep=([^"\n])"?\n', text):
        return declared[1]
    head = text[:_HEAD]
    usual = [delimiter for delimiter in DELIMITERS if delimiter in head] or [","]
    rare = [delimiter for delimiter in RARE_DELIMITERS if delimiter in head]
    if len(usual) == 1 and not rare:
        return usual[0]
    names = [name for spec in specs for column in spec.columns for name in (column.name, *column.aliases)]
    known = {*map(spelling, names), "setting", "value", "model", "format"}
    merits = {delimiter: _merit(head, delimiter, known) for delimiter in usual + rare}
    return max([*usual, *(delimiter for delimiter in rare if merits[delimiter][0] > 1)], key=merits.__getitem__)


def _merit(head: str, delimiter: str, known: set[str]) -> tuple[int, int]:
    """Return the most known headers in one row, and the most rows of one width."""
    try:
        rows = list(islice(csv.reader(io.StringIO(head), delimiter=delimiter), HEADER_DEPTH))
    except csv.Error:
        return 0, 0
    rows = [row for row in rows if len(row) > 1]
    headers = max((sum(spelling(cell) in known for cell in row) for row in rows), default=0)
    return headers, max(Counter(map(len, rows)).values(), default=0)


def _unguarded(cell: str) -> str:
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]  # How exports keep the zeros of 007 from a spreadsheet.
    return cell[1:] if cell.startswith("'") and GUARDED.match(cell) else cell


def _rectangular(text: str, name: str, source: str, delimiter: str) -> Sheet | None:
    """Without quotes and with rows of one width, one split does the csv module's work several times faster."""
    if '"' in text or not text or delimiter == " ":
        return None
    text = text.removesuffix("\n")
    height = text.count("\n") + 1
    width = text.count(delimiter, 0, text.find("\n") if height > 1 else None) + 1
    if width > 1000:  # Sheet.grid trims such rows, or refuses them.
        return None
    # Each line end becomes a cell of its own, so the rows are of one width if those all fall in one column.
    cells = text.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
    stride = width + 1
    if len(cells) != height * stride - 1 or cells[width::stride].count("\n") != height - 1:
        return None
    columns = [cells[position::stride] for position in range(width)]
    return Sheet(name, source, columns, np.arange(1, height + 1), delimiter=delimiter)


def _rows(text: str, source: str, delimiter: str) -> Sequence[Sequence[str]]:
    """Parse strictly, since a lenient reader lets one stray quote swallow the rows after it."""
    rows: list[tuple[str, ...]] = []
    boundary = rf"{re.escape(delimiter)}\n"
    without_padding = re.sub(rf'(?<=[^"{boundary}]") +(?=[{boundary}]|$)', "", text)
    for attempt in dict.fromkeys((text, without_padding)):
        rows.clear()
        try:
            reader = csv.reader(io.StringIO(attempt), delimiter=delimiter, skipinitialspace=True, strict=True)
            rows.extend(map(tuple, reader))
        except (csv.Error, ValueError) as error:
            cause = str(error)
        else:
            return rows
    message = f"a double quote is not closed, or stands amid text ({cause}); inside a quoted cell, write it twice"
    raise InputError(Fault(message, source, len(rows) + 1))
