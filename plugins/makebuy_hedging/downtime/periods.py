"""When each row of a log began and ended, from whichever dates, times of day and durations it has."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from makebuy import DraftTable, Fault, InputError, TableSpec, format_names
from makebuy_hedging.downtime.sheets import DAY, Hints, as_durations, as_moments, read_sheet

CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.:]\d+)?)?( ?[ap]m)?|\d{1,2} ?[ap]m", re.IGNORECASE)
DISAGREEMENT = 120
"""The seconds by which a duration may differ from end less start, if all three were rounded to the minute."""


@dataclass(frozen=True)
class Periods:
    """The rows of a log, or of the periods worked.

    Attributes:
        table: The rows as they were read.
        start: When each began, in seconds since 1970.
        end: When each ended; NaN if it has not.
        reading: How the file was read.
        warnings: What was assumed.
    """

    table: DraftTable
    start: NDArray[np.float64]
    end: NDArray[np.float64]
    reading: list[str]
    warnings: list[str]


def read_periods(path: Path, spec: TableSpec, hints: Hints) -> Periods:
    """Read a file of periods, or raise InputError with the row and cause of each fault."""
    table, reading, warnings = read_sheet(path, spec, hints)
    _refuse(_missing_columns(table, spec))
    _refuse(_missing_cells(table))
    rows = range(len(table))
    starts = [_moment(table, index, "start", "date") for index in rows]
    ends = [_moment(table, index, "end", "end_date") for index in rows]
    # One reading for both, so that a date in either column settles the order of day and month.
    start, end = as_moments(table, starts + ends, hints).reshape(2, -1)
    unstarted = np.flatnonzero(np.isnan(start)).tolist()
    _refuse(table.fault(index, starts[index][1], "it is empty") for index in unstarted)

    duration = _durations(table, end, hints)
    is_clock = np.array([bool(CLOCK.fullmatch(text)) for text in table.columns["end"]])
    undated = is_clock & (table.columns["end_date"] == "")
    overnight = undated & (end < start) & np.isnan(duration)
    days_on = np.where(np.isnan(duration), overnight, np.rint((start + duration - end) / DAY))
    end = np.where(undated, end + DAY * days_on, end)
    end = np.where(np.isnan(end), start + np.rint(duration), end)
    backwards = np.flatnonzero(end < start).tolist()
    _refuse(table.fault(index, ends[index][1], "it ends before it starts") for index in backwards)

    if overnight.any():
        warnings.append(f"{in_rows(table, overnight)}: the end is before the start, and is taken as the next day's")
    if (differs := np.abs(end - start - duration) > DISAGREEMENT).any():
        warnings.append(f"{in_rows(table, differs)}: the duration is not the end less the start; the end is used")
    return Periods(table, start, end, reading, warnings)


def in_rows(table: DraftTable, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> str:
    """Name some rows of a file."""
    rows = table.rows[chosen].tolist()
    return f"{table.source}, row{'s' * (len(rows) > 1)} {format_names(rows)}"


def _refuse(faults: Iterator[Fault]) -> None:
    if found := list(faults):
        raise InputError(found)


def _missing_columns(table: DraftTable, spec: TableSpec) -> Iterator[Fault]:
    prefix = "worked." if spec.name == "worked" else ""
    unused = f"the unused headers are {format_names(list(map(repr, table.carried)), 12)}; " if table.carried else ""
    if not len(table):
        yield Fault("it has no rows", table.source)
        return
    if not table.headers.keys() & {"start", "date"}:
        yield Fault(f"no column gives the start; {unused}pass --column {prefix}start=HEADER", table.source)
    if not table.headers.keys() & {"end", "end_date", "duration"}:
        advice = f"pass --column {prefix}end=HEADER or --column {prefix}duration=HEADER"
        yield Fault(f"no column gives the end or the duration; {unused}{advice}", table.source)


def _missing_cells(table: DraftTable) -> Iterator[Fault]:
    names = table.columns["facility"]
    if (names != "").any():
        for index in np.flatnonzero(names == "").tolist():
            yield table.fault(index, "facility", "it is empty, but other rows name their facility")
    for index, (day, start) in enumerate(zip(table.columns["date"], table.columns["start"], strict=True)):
        if not start and "start" in table.headers:
            yield table.fault(index, "start", "it is empty")
        elif not day and CLOCK.fullmatch(start):
            yield table.fault(index, "start", f"{start!r} is a time of day, and no column gives its date")


def _moment(table: DraftTable, index: int, column: str, date_column: str) -> tuple[int, str, str]:
    """Return a row's start or end as one text, with the row and the column in which to report a fault."""
    cells = table.columns
    if column not in table.headers:
        return index, date_column, cells[date_column][index]
    text = cells[column][index]
    if not CLOCK.fullmatch(text):
        return index, column, text
    day = cells[date_column][index] or cells["date"][index] or cells["start"][index]
    day_alone = re.sub(rf"[T ,]+({CLOCK.pattern})$", "", day, flags=re.IGNORECASE)
    return index, column, f"{day_alone} {text}"


def _durations(table: DraftTable, end: NDArray[np.float64], hints: Hints) -> NDArray[np.float64]:
    """Return the durations in seconds. One without a unit is refused only in a row that has no end."""
    if "duration" not in table.headers:
        return np.full(len(table), np.nan)
    duration = as_durations(table, hints)
    for index in np.flatnonzero(np.isinf(duration) & np.isnan(end))[:1]:
        message = "nothing says what unit it is in; pass --unit seconds, minutes, hours or days"
        raise InputError(table.fault(index, "duration", message))
    return np.where(np.isinf(duration), np.nan, duration)
