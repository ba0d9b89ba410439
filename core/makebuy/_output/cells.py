"""Tables as text for people to read."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import Section, format_number
from makebuy._schema.table import plain_values


class Column(NamedTuple):
    """A column of a table, as text."""

    header: str
    cells: list[str]
    numeric: bool


def title(name: str) -> str:
    """``setup_cost`` as "Setup cost"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def counted(count: int, noun: str) -> str:
    """Write "1 value" or "1,200 values"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def percentage(fraction: float) -> str:
    """Write a fraction as a percentage, with two decimals or, if it is tiny, two digits."""
    return f"{100 * fraction:.2g}%" if abs(fraction) < 1e-3 else f"{100 * fraction:,.2f}%"


def printable(text: str) -> str:
    """Write control characters out, so that a user's text cannot move the cursor or recolour a terminal."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else ascii(character).strip("'")


def shown(section: Section, most: int) -> tuple[list[Column], int]:
    """The first rows of a section's table, and how many are left out."""
    table = section.table
    if table is None or not len(table):
        return [], 0
    # Cutting off one or two rows would save no space.
    count = len(table) if len(table) <= most + 2 else most
    columns = []
    for name, values in table.columns.items():
        cells = _texts(values[:count], name in section.percent)
        if any(cells):
            columns.append(Column(title(name), cells, numeric=values.dtype.kind in "fiu"))
    return columns, len(table) - count


def aligned(values: list[float]) -> list[str]:
    """Write numbers with equally many decimals, so that they line up in a column."""
    sizes = [abs(value) for value in values if value != 0]
    if not sizes or not all(map(math.isfinite, values)) or not 1e-3 <= max(sizes) < 1e15:
        return list(map(format_number, values))
    places = _decimal_places(sizes)
    # Adding 0 turns the −0.0 of a small negative number into 0.0.
    return [f"{round(value, places) + 0:,.{places}f}" for value in values]


def _decimal_places(sizes: list[float]) -> int:
    """Choose the fewest decimals that show every number exactly, within a limit that suits their size."""
    if min(sizes) >= 1e5:
        return 0
    most = 2 if max(sizes) >= 1 else 4
    exact = (places for places in range(most) if all(round(size, places) == size for size in sizes))
    places = next(exact, most)
    looks_like_money = places == 1 and max(sizes) >= 100
    return 2 if looks_like_money else places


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
