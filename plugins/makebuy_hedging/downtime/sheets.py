"""A log's sheet as text, and its columns as dates or durations, all through core's reader."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import makebuy
from makebuy import Draft, DraftTable, Field, InputError, Model, Problem, TableSpec
from makebuy_hedging.model import MODEL

HOUR = 3600
DAY = 24 * HOUR


def _text(name: str, help: str, *aliases: str) -> Field:
    return Field(name, "text", help, aliases=aliases, default=None)


# Moments are read as text first, since a cell may hold a whole moment, or only the time of day of a date beside it.
_PERIOD = (
    _text(
        "facility",
        "The machine.",
        *("machine", "machine id", "machine name", "equipment", "equipment id", "asset", "asset id", "line"),
        *("work center", "work centre", "resource", "station"),
    ),
    _text("date", "The day on which it began.", "start date", "* start date", "day", "production date"),
    _text(
        "start",
        "When it began.",
        *("start time", "* start time", "* start", "started", "started at", "start datetime", "begin", "from"),
        *("stopped at", "down at", "failed at", "failure time", "timestamp", "time"),
    ),
    _text("end_date", "The day on which it ended.", "* end date", "finish date"),
    _text(
        "end",
        "When it ended.",
        *("end time", "* end time", "* end", "ended", "ended at", "end datetime", "finish", "finish time", "to"),
        *("until", "restarted", "restarted at", "up at", "repaired at"),
    ),
)
_DURATION = ("* duration", "downtime", "down time", "downtime time", "repair time", "time to repair", "length")
STOPPAGES = TableSpec(
    "stoppages",
    "A row for each stoppage.",
    (
        *_PERIOD,
        _text("duration", "How long it lasted.", *_DURATION, "minutes", "hours", "seconds"),
        _text("reason", "Why.", "* reason", "cause", "category", "type", "* type", "* category", "reason code"),
        Field("planned", "boolean", "Whether it was planned.", aliases=("is planned", "scheduled"), default=False),
    ),
    aliases=("downtime", "log", "events", "stops"),
)
WORKED = TableSpec(
    "worked",
    "A row for each period that was worked.",
    (*_PERIOD, _text("duration", "How long it lasted.")),
    aliases=("shifts", "runs", "calendar"),
)


@dataclass(frozen=True)
class Hints:
    """What the user has settled about the files, as ``makebuy.load`` takes it.

    Attributes:
        columns: Headers by column name; those of the periods worked begin with ``worked.``.
        sheets: Sheets by table name; the log's needs none.
        unit: The unit of durations that state none.
        style: The decimal mark, date order, encoding and delimiter.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    style: Mapping[str, Any] = field(default_factory=dict)


def read_sheet(path: Path, spec: TableSpec, hints: Hints) -> tuple[DraftTable, list[str], list[str]]:
    """Return a file's table with its row numbers and headers, how it was read, and the warnings."""
    of_worked = spec is WORKED
    columns = {name: header for name, header in hints.columns.items() if name.startswith("worked.") == of_worked}
    sheets = {name: sheet for name, sheet in hints.sheets.items() if (name == "worked") == of_worked}
    drafts: list[tuple[Draft, int]] = []
    model = replace(_model_of(spec), prepare=lambda draft: drafts.append((draft, len(draft.warnings))))
    problem = makebuy.load(path, model, columns=columns, sheet=sheets, **hints.style)
    draft, earlier = drafts[-1]
    # Later warnings are of columns that some model would use in a plan, and a log is not planned.
    warnings = [warning for warning in problem.warnings if warning not in draft.warnings[earlier:]]
    return draft.tables[spec.name], list(problem.reading), warnings


def as_moments(table: DraftTable, cells: Sequence[tuple[int, str, str]], hints: Hints) -> NDArray[np.float64]:
    """Read cells, each given as its row's index, its column and its text, as seconds since 1970; NaN if empty."""
    column = Field("moment", "datetime", "", default=None)
    texts = [text for _, _, text in cells]
    moments = _convert(table, column, {"moment": texts}, [(index, name) for index, name, _ in cells], hints)
    return np.where(np.isnat(moments), np.nan, moments.astype(np.int64))


def as_durations(table: DraftTable, hints: Hints) -> NDArray[np.float64]:
    """Read the durations as seconds: NaN if empty, and infinite for a figure whose unit nothing states."""
    texts = [_without_fraction(text) for text in table.columns["duration"]]
    beside = {header: cells for header, cells in table.carried.items() if "unit" in header.lower()}
    columns = {table.headers["duration"]: texts, **beside}
    places = [(index, "duration") for index in range(len(table))]

    def read_in(unit: str) -> NDArray[np.float64]:
        column = Field("duration", "number", "", unit=unit, default=None, minimum=0, maximum=1e12)
        return _convert(table, column, columns, places, hints)

    # The reader converts a figure whose unit is stated, and leaves any other as it is.
    seconds = read_in("seconds")
    is_bare = (seconds == read_in("hours")) & (seconds > 0)
    length = {"seconds": 1, "minutes": 60, "hours": HOUR, "days": DAY, None: np.inf}[hints.unit]
    return seconds * np.where(is_bare, length, 1)


def _without_fraction(text: str) -> str:
    """Round a duration such as 0:03:30.043 to the second, as moments are, and spell out one such as 1 day, 2:00:00."""
    span = re.fullmatch(r"(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", text)
    if span is None:
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
    whole_minutes, seconds = divmod(round(days * DAY + hours * HOUR + minutes * 60 + seconds), 60)
    return f"{whole_minutes // 60}:{whole_minutes % 60:02}:{seconds:02}"


def _convert(
    table: DraftTable, column: Field, cells: Mapping[str, Any], places: Sequence[tuple[int, str]], hints: Hints
) -> NDArray[Any]:
    """Read the first of some columns as a field declares, and place any fault in the user's file."""
    # The index keeps a row of empty cells from being skipped.
    spec = TableSpec("cells", "", (column, Field("index", "integer", "")))
    data = {"cells": {**cells, "index": np.arange(len(places))}}
    style = {name: hints.style.get(name) for name in ("decimal", "date_order")}
    try:
        problem = makebuy.load(data, _model_of(spec), columns={column.name: next(iter(cells))}, **style)
    except InputError as error:
        faults = []
        for fault in error.faults:
            index, name = (None, places[0][1]) if fault.row is None else places[fault.row - 1]
            faults.append(table.fault(index, name, fault.message))
        raise InputError(sorted(dict.fromkeys(faults), key=lambda fault: fault.row or 0)) from None
    return problem.tables["cells"][column.name]


def _model_of(spec: TableSpec) -> Model:
    """Declare a model that is never solved, and only tells the reader about one table."""
    return replace(MODEL, name="downtime log", settings=(), tables=(spec,), problem=Problem)
