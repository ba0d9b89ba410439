"""What a model says about a result, before it is laid out for a terminal, a page or a workbook."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from makebuy._schema.table import Table


@dataclass(frozen=True)
class Section:
    """A titled table, a few sentences, or both. Give whole tables of plain numbers: the layout cuts and formats."""

    name: str
    """The key in JSON and the sheet in a workbook, such as ``suppliers``."""
    title: str
    """The heading on the terminal and the page."""
    table: Table | None = None
    """The rows, all of them. Columns may hold text, numbers, flags, dates, or dates with times."""
    _: KW_ONLY
    text: str = ""
    """Sentences that stand above the table."""
    percent: tuple[str, ...] = ()
    """Columns that hold fractions, to be shown as percentages."""
    workbook_only: bool = False
    """Whether it is a sheet of the workbook alone, and left off the terminal and the page."""


@dataclass(frozen=True)
class Summary:
    """The decision in a sentence, then the detail. Status, objective, parts, bound, gap and notes are added by core."""

    headline: str
    """The decision, in one sentence."""
    sections: Sequence[Section] = ()
    """The detail, in the order in which it is shown."""
    _: KW_ONLY
    objective: str = ""
    """What this instance's objective is called, if the model's word does not fit it: "days late"."""
    better: str = ""
    """What completes "no plan has …": "fewer days late". By default "a lower" or "a higher", and the objective."""


def format_number(value: float) -> str:
    """Write a number as people do.

    Args:
        value: Any number.

    Returns:
        Text such as 1,234 or 1,234.50 or 0.00125.
    """
    size = abs(value)
    if size >= 1e18 or math.isnan(value):
        return f"{value:.6g}"
    if value == int(value):
        return f"{int(value):,}"
    if size >= 1 or round(value, 2) == value:
        return f"{value:,.2f}"
    return f"{value:.3g}"


def format_names(names: Sequence[object], most: int = 6) -> str:
    """List names for a sentence.

    Args:
        names: The names, in order.
        most: How many to spell out.

    Returns:
        Text such as "A, B and C", or "A, B and 7 more".
    """
    shown = [str(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    if len(shown) <= 1:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
