"""Rows that are not data: empty ones, totals, repeated headers, remarks."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from makebuy._input.headers import Match
from makebuy._input.sheets import Sheet
from makebuy._interfaces.summary import format_names
from makebuy._schema import numbers
from makebuy._schema.cells import as_text
from makebuy._schema.frames import Cells, is_blank

_TOTAL = r"(grand\s*|sub-?\s*)?(totals?|sum|summe|gesamt|totaal|totale|σ)\b[^0-9]{0,20}"


def without_clutter(match: Match, body: Sheet, *, everywhere: bool) -> tuple[Sheet, list[str]]:
    """The rows that hold data, and a note on each kind left out. Unless ``everywhere``, only the end is examined."""
    count = len(body.rows)
    skipped: dict[str, list[int]] = defaultdict(list)
    kept: list[int] = []
    end = count
    for index in range(count - 1, -1, -1):
        if reason := _reason(match, body, index, last=not kept):
            skipped[reason].insert(0, int(body.rows[index]))
        elif everywhere:
            kept.append(index)
        else:
            break
        end = index
    notes = [f"{body.source}: skipped {describe_rows(rows)} ({reason})" for reason, rows in skipped.items()]
    if everywhere:
        return body.take(kept[::-1]), notes
    if end < count:
        body = replace(body, columns=[column[:end] for column in body.columns], rows=body.rows[:end])
    return body, notes


def describe_rows(rows: Sequence[int]) -> str:
    return f"row{'s' if len(rows) > 1 else ''} {format_names(rows)}"


def unpivoted(match: Match, body: Sheet) -> tuple[Sheet, dict[str, int]]:
    """A table with periods across the top as one row for each filled cell, and its columns' new positions."""
    assert match.spec.across is not None
    label, value = match.spec.across
    cells = [(row, at) for at in match.across for row in range(len(body.rows)) if _filled(body.columns[at][row])]
    others = [at for at in range(len(match.headers)) if at not in match.across]
    columns: list[Cells] = [[body.columns[at][row] for row, _ in cells] for at in others]
    columns += [[match.across[at] for _, at in cells], [body.columns[at][row] for row, at in cells]]
    headers = [*(match.headers[at] for at in others), label, value]
    taken = {name: others.index(at) for name, at in match.taken.items()} | {label: len(others), value: len(others) + 1}
    rows = np.array([body.rows[row] for row, _ in cells], np.int64)
    return replace(body, columns=columns, rows=rows, headers=headers), taken


def _filled(cell: object) -> bool:
    """Accounting formats show nothing as a dash."""
    return not is_blank(cell) and not (isinstance(cell, str) and cell.strip() in ("-", "–", "—"))


def _reason(match: Match, body: Sheet, index: int, *, last: bool) -> str:
    cells = body.row(index)
    filled = [as_text(cell) for cell in cells if not is_blank(cell)]
    if not filled:
        return "empty"
    if filled == [header for header in match.headers if header]:
        return "the header again"
    required = [
        match.taken[column.name] for column in match.spec.columns if column.required and column.name in match.taken
    ]
    incomplete = any(is_blank(cells[at]) for at in required)
    if incomplete and (filled[0].startswith("#") and len(filled) == 1):
        return "a remark"
    if all(re.fullmatch("[-=_]{2,}", text) or (incomplete and not _filled(text)) for text in filled):
        return "a ruled line"
    # A job may be called "Total": a whole row is only a totals row if it really adds up.
    labelled = re.fullmatch(_TOTAL, filled[0], re.IGNORECASE) is not None
    if labelled and incomplete:
        return "totals"
    unnamed = any(is_blank(cells[match.taken[c.name]]) for c in match.spec.columns if c.kind == "text" and c.required)
    if last and (labelled or (unnamed and index > 1)) and _adds_up(match, body, index):
        return "totals"
    apart = index > 0 and all(map(is_blank, body.row(index - 1)))
    return "a remark" if last and apart and incomplete and len(filled) == 1 and " " in filled[0] else ""


def _adds_up(match: Match, body: Sheet, index: int) -> bool:
    """Whether some number in the row is the sum of its column above it."""
    positions = [match.taken[c.name] for c in match.spec.columns if c.kind != "text" and c.name in match.taken]
    for at in [*positions, *match.across]:
        for mark in ".,":
            total = _sum([body.columns[at][index]], mark)
            if total and math.isclose(total, _sum(body.columns[at][:index], mark), rel_tol=1e-6):
                return True
    return False


def _sum(cells: Iterable[object], mark: str) -> float:
    return sum(numbers.readings(as_text(cell))[0].get(mark, 0.0) for cell in cells)
