"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Container
from itertools import islice

import numpy as np

from makebuy._input.headers import HEADER_DEPTH, spelling
from makebuy._input.sheets import Sheet
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.limits import check_shape

DELIMITERS = "\t;,|"
GUARDED = re.compile(r"'*[-=+@]")
"""Text that a spreadsheet would run as a formula. It is written behind an apostrophe, and read without it."""


def read_delimited(text: str, name: str, source: str, vocabulary: Container[str]) -> Sheet:
    """A grid. ``vocabulary`` holds the spelling of every known header, which tells a delimiter from a decimal comma."""
    check_shape(source, text.count("\n"), 0)
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(text[:65536], vocabulary)
    check_shape(source, 1, text.count(delimiter))
    sheet = _rectangular(text, name, source, delimiter) or Sheet.grid(
        name, source, _rows(text, source, delimiter), delimiter
    )
    if "'" in text or '="' in text:
        for column in sheet.columns:
            column[:] = [_unguarded(cell) if cell[:1] in "'=" else cell for cell in column]
    return sheet


def _unguarded(cell: str) -> str:
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]  # How exports keep the zeros of 007 from a spreadsheet.
    return cell[1:] if cell.startswith("'") and GUARDED.match(cell) else cell


def _delimiter(head: str, vocabulary: Container[str]) -> str:
    def merit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(head), delimiter=delimiter), HEADER_DEPTH))
        except csv.Error:
            return 0, 0
        known = max((sum(spelling(cell) in vocabulary for cell in row) for row in rows if len(row) > 1), default=0)
        return known, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    present = [delimiter for delimiter in DELIMITERS if delimiter in head] or [","]
    return present[0] if len(present) == 1 else max(present, key=merit)


def _rectangular(text: str, name: str, source: str, delimiter: str) -> Sheet | None:
    """Without quotes and with rows of one width, one split does the csv module's work several times faster."""
    if '"' in text or not text:
        return None
    text = text.removesuffix("\n")
    height, width = text.count("\n") + 1, text.count(delimiter, 0, text.find("\n") % (len(text) + 1)) + 1
    cells = text.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
    if len(cells) != height * (width + 1) - 1 or cells[width :: width + 1].count("\n") != height - 1:
        return None
    return Sheet(
        name, source, [cells[at :: width + 1] for at in range(width)], np.arange(1, height + 1), None, delimiter
    )


def _rows(text: str, source: str, delimiter: str) -> list[tuple[str, ...]]:
    """Strict, since a lenient reader lets one stray quote swallow the rows after it."""
    rows: list[tuple[str, ...]] = []
    padded = re.sub(rf'(?<=[^"{re.escape(delimiter)}\n]") +(?=[{re.escape(delimiter)}\n]|$)', "", text)
    for attempt in (text, padded) if padded != text else (text,):
        rows.clear()
        try:
            rows.extend(
                map(tuple, csv.reader(io.StringIO(attempt), delimiter=delimiter, skipinitialspace=True, strict=True))
            )
        except (csv.Error, ValueError) as error:
            cause = str(error)
        else:
            return rows
    message = f"a double quote is not closed, or stands amid text ({cause}); inside a quoted cell, write it twice"
    raise InputError(Fault(message, source, len(rows) + 1))
