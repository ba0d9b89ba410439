"""A table of text that every form of the report shows alike, and how figures are written in it."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

NOTHING = "–"
ROWS_SHOWN = 200


class Listing(NamedTuple):
    """A titled table of text.

    Attributes:
        title: What it shows.
        header: The columns' names.
        rows: The cells.
        note: How to read it.
        text_columns: How many columns, from the left, hold words. The rest hold figures.
        best_cells: The row and column of each cell that is the best of its kind, for the forms that can stress it.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: int = 1
    best_cells: Collection[tuple[int, int]] = ()

    def shortened(self) -> Listing:
        """Return its first rows, for a form that is read on a screen."""
        if len(self.rows) <= ROWS_SHOWN:
            return self
        note = f"{self.note} The first {ROWS_SHOWN} of {len(self.rows)}; the CSV report has every run."
        return self._replace(rows=self.rows[:ROWS_SHOWN], note=note.strip())


def percent(fraction: float | None) -> str:
    """Write a fraction in per cent, to three digits."""
    if fraction is None:
        return NOTHING
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{fraction:,.0%}"


def duration(seconds: float | None) -> str:
    """Write a time with its unit, to three digits. An infinite one never came."""
    if seconds is None or math.isinf(seconds):
        return NOTHING
    if seconds < 0.9995:
        return f"{1000 * seconds:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"


def objective(value: float | None) -> str:
    """Write an objective with up to three decimals, as benchmark sets publish them, and a small one with more."""
    if value is None:
        return NOTHING
    if abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def mean_and_deviation(mean: float, deviation: float) -> str:
    """Write both to the deviation's second digit, or as whole numbers if that is before the point."""
    decimals = max(0, 1 - math.floor(math.log10(deviation)))
    return f"{mean:,.{decimals}f} ± {deviation:,.{decimals}f}"


def printable(text: str) -> str:
    """Put a space for each control character."""
    return "".join(character if character.isprintable() else " " for character in text)
