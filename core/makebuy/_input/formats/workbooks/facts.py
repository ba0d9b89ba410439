"""What is known about a sheet beyond its values."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

import numpy as np

from makebuy._input.sheets import Sheet

Span = tuple[int, int, int]
"""A merged range: its first and last row, and its first column, each counted from 0."""


@dataclass
class Facts:
    """What a look at a sheet's own records shows.

    Attributes:
        hidden_rows: The numbers of the rows that are hidden or filtered out.
        row_numbers: If empty stretches were taken out, the user's number for each row that is left.
        merged: The merged ranges, where the reader of the values does not give them.
        midnights: The row and column, counted from 0, of each whole number whose format shows a time of day.
    """

    hidden_rows: list[int] = field(default_factory=list)
    row_numbers: list[int] | None = None
    merged: list[Span] = field(default_factory=list)
    midnights: list[tuple[int, int]] = field(default_factory=list)


def shows_clock(number_format: str) -> bool:
    """Return whether a cell's format shows hours, outside its quoted texts and its brackets."""
    return "h" in re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", number_format[:255]).lower()


def is_sparse(rows: int, columns: int, values: int) -> bool:
    """Return whether the rectangle around a sheet's values is far larger than they are."""
    return rows * columns > 20 * values + 100_000


def closed_up(numbers: Iterable[int]) -> list[int]:
    """Return the row or column numbers in use, from 1 up, with one more standing for each gap between them."""
    kept = [0]
    for number in sorted(set(numbers)):
        if number > kept[-1] + 1:
            kept.append(kept[-1] + 1)
        kept.append(number)
    return kept[1:]


def closed_span(rows: Sequence[int], columns: Sequence[int], top: int, bottom: int, left: int) -> Span:
    """Return a merged range, given by the user's numbers, as it lies once the gaps are closed."""
    return bisect_left(rows, top), bisect_right(rows, bottom) - 1, bisect_left(columns, left)


def as_sheet(name: str, source: str, rows: list[list[Any]], facts: Facts) -> Sheet:
    """Return a sheet's rows as a Sheet, in which a cell that is merged over several rows stands in each."""
    for index, column in facts.midnights:
        if index < len(rows) and column < len(rows[index]) and type(rows[index][column]) is date:
            rows[index][column] = datetime.combine(rows[index][column], time())
    for top, bottom, left in facts.merged:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row += [""] * (left + 1 - len(row))
                row[left] = rows[top][left]
    numbers = None if facts.row_numbers is None else np.array(facts.row_numbers[: len(rows)], np.int64)
    grid = Sheet.grid(name, source, rows, numbers=numbers)
    return Sheet(name, source, grid.columns, grid.rows, delimiter="", hidden_rows=facts.hidden_rows)
