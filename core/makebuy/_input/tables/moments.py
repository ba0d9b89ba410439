"""Dates that an export wrote as numbers, and what it writes where there is no date."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np

from makebuy._interfaces.summary import format_names
from makebuy._schema import dates
from makebuy._schema.cells import as_text, duration_in_hours, quoted
from makebuy._schema.clean import clean_column
from makebuy._schema.columns import is_missing
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import FAULTS_SHOWN, InputError
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, python_cells
from makebuy._schema.origin import Origin

_LEAST_CODE = 20_000
"""Ten years of working hours, and less than any date's code."""
_NEVER = frozenset((99991231, 99999999, 31129999, 12319999, 2958465, 999999, 991231, 19000101, 18991230, 10101))
_SIMPLE = (str, int, float, date, time, timedelta)
_YEAR_MONTH_DAY = "year, month and day"


def _digits(pattern: str, width: int) -> Callable[[float], date]:
    return lambda number: dates.tidy(datetime.strptime(f"{number:0{width}.15g}", pattern))


def _day_number(number: float) -> date:
    return dates.tidy(datetime(1899, 12, 30) + timedelta(days=number))


_CODES: dict[str, tuple[range, Callable[[float], date]]] = {
    _YEAR_MONTH_DAY: (range(19_900_101, 21_001_232), _digits("%Y%m%d", 8)),
    "a spreadsheet's day numbers": (range(_LEAST_CODE, 80_000), _day_number),
    "two digits each of year, month and day": (range(100_000, 1_000_000), _digits("%y%m%d", 6)),
    "day, month and year": (range(1_000_000, 32_000_000), _digits("%d%m%Y", 8)),
    "month, day and year": (range(1_000_000, 13_000_000), _digits("%m%d%Y", 8)),
    "two digits each of day, month and year": (range(10_000, 320_000), _digits("%d%m%y", 6)),
    "two digits each of month, day and year": (range(10_000, 130_000), _digits("%m%d%y", 6)),
    "date and time": (range(19 * 10**12, 21 * 10**12), _digits("%Y%m%d%H%M%S", 14)),
}
"""The ways of writing a date as a number, likeliest first: the numbers that each can give, and its reader."""


class Setting(NamedTuple):
    """What tells a date's code from a count of hours.

    Attributes:
        start: The instance's first day, if it has one.
        work: The total of the table's durations; a due date near that is a count of hours.
        exported: Whether the input is someone's own sheet.
    """

    start: date | None
    work: float
    exported: bool


@dataclass
class Moments:
    """A column of moments whose codes have been turned into dates.

    Attributes:
        cells: The cells.
        coded: Whether they are dates that stay numbers. Format 1 stores, and so hashes, a column of nothing but
            dates such as 20260302 as it is.
        notes: What was decided.
    """

    cells: Cells
    coded: bool = False
    notes: list[str] = field(default_factory=list)


def decode_moments(column: Field, cells: Cells, setting: Setting, conventions: Conventions, origin: Origin) -> Moments:
    """Return a column with its dates as dates and its placeholders empty, or raise InputError for a mistyped date."""
    clean = clean_column(column, cells, conventions)
    if clean is not None and clean.dtype.kind == "f" and not (clean > max(_LEAST_CODE, 2 * setting.work)).any():
        return Moments(clean)
    cells = python_cells(cells)
    counts = Counter(cell for cell in cells if isinstance(cell, _SIMPLE))
    if _are_durations(counts):
        return Moments(cells)
    numbers = {cell: number for cell in counts if (number := _number(cell)) is not None}
    blanks = {cell for cell in counts if _is_placeholder(cell, numbers.get(cell))}
    numbers = {cell: number for cell, number in numbers.items() if cell not in blanks}
    spelt = sum(counts[cell] for cell in counts if cell not in numbers and cell not in blanks and _is_spelt(cell))

    large = [cell for cell, number in numbers.items() if number > max(_LEAST_CODE, 2 * setting.work)]
    code, decoded = _best_code(numbers, setting, conventions, origin, column) if large else ("", {})
    if not _holds_dates(spelt, numbers, large, decoded, counts, setting, zeros_only=_all_zero(blanks)):
        _refuse_lone_date(cells, decoded if code == _YEAR_MONTH_DAY and setting.start else {}, origin, column)
        return Moments(cells if clean is None else clean)
    if mistyped := set(numbers) - set(decoded):
        rows = [index for index, cell in enumerate(cells) if _among(cell, mistyped)][: FAULTS_SHOWN + 1]
        message = "expected a date such as 2026-03-04, found"
        raise InputError([origin.fault(index, column.name, f"{message} {quoted(cells[index])}") for index in rows])

    moments = Moments(cells)
    if decoded:
        example = next(iter(decoded))
        moments.notes.append(f"read {column.name} as {code}: {as_text(example)} is {decoded[example]}")
    if code == _YEAR_MONTH_DAY and clean is not None and not blanks and not np.isnan(clean).any():
        return Moments(clean, True, moments.notes)
    if blanks:
        shown = format_names(sorted(quoted(as_text(cell)) for cell in blanks))
        moments.notes.append(f"read {shown} in {column.name} as no date")
    meant: dict[Any, Any] = decoded | dict.fromkeys(blanks)
    moments.cells = [meant[cell] if _among(cell, meant) else cell for cell in cells]
    return moments


def _among(cell: object, others: Any) -> bool:
    return isinstance(cell, _SIMPLE) and cell in others


def _are_durations(cells: Iterable[object]) -> bool:
    """Return whether a column holds times such as 30:30, which a workbook shows as a date in 1900, and no dates."""
    hours = {cell: duration_in_hours(cell) for cell in cells if not isinstance(cell, str | int | float)}
    return None not in hours.values() and any(span and span % 24 for span in hours.values())


def _number(cell: object) -> float | None:
    """Return a cell's number if it is one that could be a date's code."""
    if isinstance(cell, str):
        return float(cell) if re.fullmatch(r"\s*[0-9]{1,15}(\.[0-9]{1,20})?\s*", cell) else None
    is_number = isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e15
    return float(cell) if is_number else None  # type: ignore[arg-type]


def _is_spelt(cell: object) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and not is_missing(cell) and bool(dates.readings(cell)))


def _is_placeholder(cell: object, number: float | None) -> bool:
    """Return whether a cell is what a system writes for no date: zeros, nines, or the first day that it knows."""
    if number is not None:
        return number == 0 or number in _NEVER
    if cell in (time(), timedelta(0), timedelta(1)):  # Day 0 or 1 in a workbook's cell that has a date's format.
        return True
    if isinstance(cell, str) and re.fullmatch(r"0+[-/.]0+[-/.]0+[ T0:.]*|[ /.-]{2,}|9+[-/.]99[-/.]9+|1/0/1900", cell):
        return True
    found = dates.readings(cell).values() if isinstance(cell, str) else [cell]
    return any(isinstance(day, date) and (day.year < 1905 or dates.day_of(day) == date(1970, 1, 1)) for day in found)


def _all_zero(blanks: set[Any]) -> bool:
    """Return whether the only placeholder is a plain 0, which is also a time."""
    return all(as_text(cell) in ("0", "0.0") for cell in blanks)


def _best_code(
    numbers: dict[Any, float], setting: Setting, conventions: Conventions, origin: Origin, column: Field
) -> tuple[str, dict[Any, date]]:
    """Return the code under which most of the numbers are likely dates, and those dates."""
    readings = {}
    for code in _CODES:
        sure = code in (_YEAR_MONTH_DAY, "date and time")
        if sure or setting.start or setting.exported:
            readings[code] = _decoded(numbers, code, range(1990, 2101) if sure else _likely_years(setting.start))
    order = conventions.hints.date_order
    unwanted = {"dmy": "month, day and year", "mdy": "day, month and year"}.get(order or "", "none")
    readings = {code: found for code, found in readings.items() if not code.endswith(unwanted)}
    best = max(readings, key=lambda code: len(readings[code]))
    rival = readings.get(best.replace("day, month", "month, day"), {})
    if rival != readings[best] and len(rival) == len(readings[best]):
        example = quoted(next(iter(rival)))
        message = f"{example} is an ambiguous date; decide with --date-order dmy or --date-order mdy"
        raise InputError(origin.fault(None, column.name, message))
    return best, readings[best]


def _likely_years(start: date | None) -> range:
    return range(2020, 2036) if start is None else range(start.year - 10, start.year + 11)


def _decoded(numbers: dict[Any, float], code: str, years: range) -> dict[Any, date]:
    span, read = _CODES[code]
    found = {}
    for cell, number in numbers.items():
        try:
            if span.start <= number < span.stop and (day := read(number)).year in years:
                found[cell] = day
        except ValueError:
            continue
    return found


def _holds_dates(
    spelt: int,
    numbers: dict[Any, float],
    large: list[Any],
    decoded: dict[Any, date],
    counts: Counter[Any],
    setting: Setting,
    *,
    zeros_only: bool,
) -> bool:
    """Return whether most of a column is meant as dates, though some of them may be mistyped."""
    if not numbers:
        return bool(spelt) or not zeros_only
    eight_digits = _CODES[_YEAR_MONTH_DAY][0]
    meant = {*decoded, *(cell for cell in large if eight_digits.start <= numbers[cell] < eight_digits.stop)}
    if setting.start:
        # With a calendar, a vast number of hours is either a date, or a round figure for "no limit".
        meant |= {cell for cell in large if numbers[cell] % 1000 and set(f"{numbers[cell]:.0f}") != {"9"}}
    dated = spelt + sum(counts[cell] for cell in meant)
    others = sum(counts[cell] for cell in numbers if cell not in meant)
    is_sure = spelt or setting.start or any(numbers[cell] >= eight_digits.start for cell in meant)
    return bool(meant or spelt) and (dated >= others if is_sure else not others)


def _refuse_lone_date(cells: list[Any], decoded: dict[Any, date], origin: Origin, column: Field) -> None:
    for index, cell in enumerate(cells) if decoded else ():
        if _among(cell, decoded):
            message = f"{quoted(cell)} looks like a date, but the other rows are hours; give them all alike"
            raise InputError(origin.fault(index, column.name, message))
