"""What is known about a sheet beyond its values."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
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
    """

    hidden_rows: list[int] = field(default_factory=list)
    row_numbers: list[int] | None = None
    merged: list[Span] = field(default_factory=list)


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
    for top, bottom, left in facts.merged:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row += [""] * (left + 1 - len(row))
                row[left] = rows[top][left]
    numbers = None if facts.row_numbers is None else np.array(facts.row_numbers[: len(rows)], np.int64)
    grid = Sheet.grid(name, source, rows, numbers=numbers)
    return Sheet(name, source, grid.columns, grid.rows, delimiter="", hidden_rows=facts.hidden_rows)
