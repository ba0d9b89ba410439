"""Tables as text for people to read."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import Section, format_number
from makebuy._schema.table import plain_values


class Column(NamedTuple):
    header: str
    cells: list[str]
    numeric: bool


def title(name: str) -> str:
    """``setup_cost`` as "Setup cost"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def percentage(fraction: float) -> str:
    return f"{100 * fraction:.2g}%" if abs(fraction) < 1e-3 else f"{100 * fraction:,.2f}%"


def printable(text: str) -> str:
    """Control characters written out, so that a user's text cannot move the cursor or recolour a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def shown(section: Section, most: int) -> tuple[list[Column], int]:
    """The first rows of a section's table, and how many are left out."""
    table = section.table
    if table is None or not len(table):
        return [], 0
    # Cutting off one or two rows would save no space.
    count = len(table) if len(table) <= most + 2 else most
    columns = [
        Column(title(name), _texts(values[:count], name in section.percent), values.dtype.kind in "fiu")
        for name, values in table.columns.items()
    ]
    return [column for column in columns if any(column.cells)], len(table) - count


def aligned(values: list[float]) -> list[str]:
    """Numbers with equally many decimals, so that they line up in a column."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    if not sizes or max(sizes) >= 1e15 or max(sizes) < 1e-3 or not all(map(math.isfinite, values)):
        return list(map(format_number, values))
    most = 0 if min(sizes) >= 1e5 else 2 if max(sizes) >= 1 else 4
    places = next(n for n in range(most + 1) if n == most or all(round(size, n) == size for size in sizes))
    places = 2 if places == 1 and max(sizes) >= 100 else places
    return [
        f"{round(value, places) + 0:,.{places}f}" if round(value, places) else f"{0:.{places}f}" for value in values
    ]


def resolution(column: NDArray[np.datetime64]) -> Literal["D", "m", "s"]:
    """The unit in which to show a column of dates: days, or with times minutes, or seconds if a cell has any."""
    if np.can_cast(column.dtype, "datetime64[D]"):
        return "D"
    known = column[~np.isnat(column)]
    return "m" if (known == known.astype("datetime64[m]")).all() else "s"


def _texts(column: NDArray[Any], percent: bool) -> list[str]:
    values = plain_values(column)
    if column.dtype.kind == "b":
        return ["yes" if value else "" for value in values]
    if column.dtype.kind == "M":
        stamps = np.datetime_as_string(column.astype(f"datetime64[{resolution(column)}]")).tolist()
        return ["" if stamp == "NaT" else stamp.replace("T", " ") for stamp in stamps]
    if column.dtype.kind not in "fiu":
        return ["" if value is None else printable(str(value)) for value in values]
    known = [value for value in values if value is not None]
    texts = iter(map(percentage, known) if percent else aligned(known))
    return [next(texts) if finite else "" for finite in np.isfinite(column)]
