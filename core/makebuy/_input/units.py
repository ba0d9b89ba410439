"""Units named in headers, where ignoring them would change the answer."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

from makebuy._input.headers import Match, unit_of
from makebuy._schema import numbers
from makebuy._schema.cells import as_text
from makebuy._schema.errors import Fault
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank

_NAMES = {
    "seconds": ("s", "sec", "secs", "second", "seconds"),
    "minutes": ("min", "mins", "minute", "minutes"),
    "hours": ("h", "hr", "hrs", "hour", "hours", "std"),
    "days": ("d", "day", "days", "daily"),
    "weeks": ("w", "wk", "wks", "week", "weeks", "weekly", "cw", "kw"),
    "months": ("mo", "mth", "month", "months", "monthly"),
    "years": ("yr", "yrs", "year", "years", "yearly", "annual", "annum"),
}
_MULTIPLES = r"['’]000|\b000s?\b|thousand|million|\bk ?(?:[$€£]|eur|usd|gbp)|[$€£] ?[km]\b|\bx ?1[,.]?000\b"
_CURRENCIES = {"$": "usd", "€": "eur", "£": "gbp", "¥": "jpy"}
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


def wrong_unit(field: Field, header: str) -> str:
    """Why the unit in a header's brackets will not do, or "". A working day has no one length, so none is converted."""
    bracketed = unit_of(header)
    if field.kind != "text" and re.search(_MULTIPLES, bracketed):
        return f"{bracketed!r} says that the figures are multiples; give them in full"
    stated, wanted = _span(bracketed), _span(field.unit)
    if stated and wanted and stated != wanted:
        return f"the header counts in {stated}, but the model in {wanted}; convert the figures to {wanted}"
    if stated and field.unit == "money" and re.search(r"/|\bper\b", bracketed):
        return f"the header gives a rate ({bracketed}), but the model needs one sum of money"
    return ""


def unit_faults(matches: Mapping[str, Match]) -> Iterator[tuple[str, Fault]]:
    """By table: units that are not the model's, two lengths of a period, and two currencies."""
    periods: list[tuple[str, str, str]] = []
    currencies: list[tuple[str, str, str]] = []
    for table, match in matches.items():
        label = match.spec.across[0] if match.spec.across else ""
        headers = {name: match.headers[at] for name, at in match.taken.items()}
        if match.across:
            headers[label] = f"({match.headers[next(iter(match.across))]})"
        for field in (field for field in match.spec.columns if field.name in headers):
            header = headers[field.name]
            if message := wrong_unit(field, header):
                yield table, match.fault(field.name, message)
            elif field.unit == "periods" or (field.name == label and not field.unit):
                periods.append((table, field.name, _span(unit_of(header) or (header if field.name == label else ""))))
            elif found := re.search(numbers.CURRENCY, unit_of(header).upper()):
                currencies.append((table, field.name, _CURRENCIES.get(found[0][-1], found[0].lower()).upper()))
    for stated in (periods, currencies):
        yield from _disagreement(matches, [entry for entry in stated if entry[2]])


def _disagreement(matches: Mapping[str, Match], stated: Sequence[tuple[str, str, str]]) -> Iterator[tuple[str, Fault]]:
    for table, column, unit in stated:
        if unit != stated[0][2]:
            message = f"it is in {unit}, but {stated[0][1]} is in {stated[0][2]}; give both in one unit"
            yield table, matches[table].fault(column, message)
            return


def _span(text: str) -> str:
    """The length of time that a unit names, as in "units/week"."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    return next((unit for word in reversed(words) for unit, names in _NAMES.items() if word in names), "")


def align_times(match: Match, columns: dict[str, NDArray[Any]], notes: list[str]) -> list[Fault]:
    """Bring a table's times to hours if its headers name several units, or if it also has dates."""
    times = [field.name for field in match.spec.columns if field.unit == "time" and field.name in match.taken]
    dated = [name for name in times if columns[name].dtype.kind == "M"]
    units = {name: unit for name in times if name not in dated and (unit := _unit(match.headers[match.taken[name]]))}
    if len({*units.values(), *(["hours"] if dated else [])}) < 2:
        if (unit := next(iter(units.values()), "hours")) != "hours" and len(units) < len(times):
            silent = ", ".join(name for name in times if name not in units)
            notes.append(f"{match.sheet.source}: {next(iter(units))} is in {unit}, so that is assumed for {silent} too")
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
