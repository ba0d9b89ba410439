"""Units named in headers, where ignoring them would change the answer."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from makebuy._errors import Fault
from makebuy._fields import Field
from makebuy._input import numbers
from makebuy._input.cells import as_text
from makebuy._input.headers import Match, unit_of
from makebuy._input.sheets import Cells, is_blank

_NAMES = {
    "seconds": ("s", "sec", "secs", "second", "seconds"),
    "minutes": ("min", "mins", "minute", "minutes"),
    "hours": ("h", "hr", "hrs", "hour", "hours", "std"),
    "days": ("d", "day", "days"),
    "weeks": ("wk", "wks", "week", "weeks"),
}
_AN_HOUR = {"seconds": 3600, "minutes": 60, "hours": 1}


def in_percent(field: Field, header: str, cells: Cells) -> Cells:
    """Under "Margin (%)", 25 means 25%."""
    if field.kind != "fraction" or not ("%" in header or unit_of(header) == "percent"):
        return cells
    bare = [not is_blank(cell) and "%" not in as_text(cell) for cell in cells]
    # A workbook stores a cell formatted as 25% as 0.25, whatever its header says.
    if all(max(numbers.readings(as_text(cell))[0].values(), default=0) <= 1 for cell in cells):
        return cells
    return [f"{as_text(cell)}%" if plain else cell for cell, plain in zip(cells, bare, strict=True)]


def align_times(match: Match, columns: dict[str, NDArray[Any]], notes: list[str]) -> list[Fault]:
    """Bring a table's times to hours if its headers name several units, or if it also has dates."""
    times = [field.name for field in match.spec.columns if field.unit == "time" and field.name in match.taken]
    dated = [name for name in times if columns[name].dtype.kind == "M"]
    units = {name: unit for name in times if name not in dated and (unit := _unit(match.headers[match.taken[name]]))}
    if len({*units.values(), *(["hours"] if dated else [])}) < 2:
        return []
    faults = []
    for name, unit in units.items():
        if unit not in _AN_HOUR:
            faults.append(match.fault(name, f"it is in {unit}, but other times here are not; give them all in hours"))
        elif unit != "hours":
            columns[name] = columns[name] / _AN_HOUR[unit]
            notes.append(f"{match.sheet.source}: converted {name} from {unit} to hours")
    return faults


def _unit(header: str) -> str:
    bracketed = unit_of(header).removeprefix("in ")
    last_word = header.lower().replace("_", " ").split()[-1]
    return next((unit for unit, names in _NAMES.items() if (bracketed or last_word) in names), "")
