"""The sheets that are no table: a list of dates for a setting such as holidays, or something that is left out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import islice

from makebuy._input.layout.headers import match_headers
from makebuy._input.settings import Settings
from makebuy._input.sheets import HEADER_DEPTH, Sheet, Source
from makebuy._input.spelling import spelling
from makebuy._interfaces.documents import GUIDE
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._schema import dates
from makebuy._schema.cells import read_cell
from makebuy._schema.conventions import Conventions
from makebuy._schema.draft import Draft
from makebuy._schema.errors import Fault
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.frames import is_blank, python_cells
from makebuy._schema.hints import Hints

_REMARKS = r"notes?|comments?|remarks?|readme|about|info|instructions?|help|legend|cover|changelog"
"""The names of sheets and columns that are only for people to read."""
_DESCRIPTIONS = rf"{_REMARKS}|(holiday)?(name|description)?|occasion|event|reason|(week)?day|dayofweek|year|number"
"""The headers that may stand beside a list of dates. Any other could limit them, say to one machine or half a day."""
_CELLS_EXAMINED = 20_000


def take_date_lists(
    sheets: Sequence[Sheet], fields: Sequence[Field], settings: Settings, conventions: Conventions
) -> list[Sheet]:
    """Give the settings of several dates those of the sheets that are named for them, and return the other sheets."""
    given = {field.name for field in fields if field.kind == "dates" and settings.values[field.name]}
    others = []
    for sheet in sheets:
        field = _setting_named_by(sheet.name, fields)
        if field is None or not (cells := _listed_dates(sheet)):
            others.append(sheet)
        elif field.name in given:
            settings.warnings.append(f"{sheet.source}: not used, as the setting {field.name} is given")
        elif settings.values.get("start", True) is None:
            settings.warnings.append(f"{sheet.source}: not used, as the setting start is not given")
        else:
            _add_dates(field, sheet, cells, settings, replace(conventions, evidence=(*conventions.evidence, cells)))
    return others


def _add_dates(field: Field, sheet: Sheet, cells: list[object], settings: Settings, conventions: Conventions) -> None:
    try:
        days = read_cell(field, cells, conventions)
    except ValueError as error:
        settings.faults.append(Fault(str(error), sheet.source))
        return
    settings.values[field.name] = tuple(sorted({*(settings.values[field.name] or ()), *days}))
    taken = format_names([str(day) for day in days])
    settings.warnings.append(f"{sheet.source}: read {taken} as the setting {field.name}, each for the whole day")


def _setting_named_by(name: str, fields: Iterable[Field]) -> Field | None:
    """Return the setting of several dates that a sheet is named for, with or without a year."""
    plain = re.sub("[0-9]", "", spelling(name))
    lists = (field for field in fields if field.kind == "dates")
    return next((field for field in lists if plain in map(spelling, (field.name, *field.aliases))), None)


def _listed_dates(sheet: Sheet) -> list[object]:
    """Return the cells of a sheet's one column of dates, or none if the sheet says more than a list of days."""
    columns = [python_cells(column) for column in sheet.columns]
    dated = [column for column in columns if any(map(_is_date, column[:HEADER_DEPTH]))]
    if len(dated) != 1:
        return []
    first = next(index for index, cell in enumerate(dated[0]) if _is_date(cell))
    headers = sheet.headers or (sheet.row(first - 1) if first else [""] * len(columns))
    others = [str(header) for header, column in zip(headers, columns, strict=True) if column is not dated[0]]
    cells = [cell for cell in dated[0][first:] if not is_blank(cell)]
    is_plain = all(re.fullmatch(_DESCRIPTIONS, spelling(header)) for header in others)
    return cells if is_plain and all(map(_is_date, cells)) else []


def report_unused(sheets: Sequence[Sheet], model: Model, hints: Hints, draft: Draft) -> None:
    """Warn of each sheet that looks like a table of the model or holds figures, and note the others."""
    absent = [spec for spec in model.tables if spec.name not in draft.tables]
    for sheet in sheets:
        if not sheet.columns or sheet.name == GUIDE:
            continue
        if advice := _advice(sheet, model, absent, hints):
            draft.warnings.append(f"{sheet.source}: not used; {advice}")
        else:
            draft.notes.append(f"{sheet.source}: not used, as it is no table of {model.name}")


def hidden_sheet_warnings(source: Source, models: Iterable[Model]) -> Iterator[str]:
    """Yield a warning for each hidden sheet that one of these models would have read by its name."""
    models = list(models)
    tables = {spelling(name) for model in models for spec in model.tables for name in (spec.name, *spec.aliases)}
    settings = [field for model in models for field in model.settings]
    for name in source.hidden_sheets:
        if spelling(name) in (*tables, "settings") or _setting_named_by(name, settings):
            yield f"{source.name}: skipped the hidden sheet {name!r}; unhide it if it is to be planned for"


def _advice(sheet: Sheet, model: Model, absent: Sequence[TableSpec], hints: Hints) -> str:
    """Return how to have a sheet honoured, or "" if it cannot change the answer."""
    for spec in absent:
        match = match_headers(spec, sheet, hints)
        if not match.missing and match.score > 1:
            return f"if it is the table {spec.name}, pass --sheet {spec.name}={sheet.name!r}"
    if (field := _setting_named_by(sheet.name, model.settings)) and len(sheet.rows) > 1:
        return f"to have it honoured, make it one column of dates and their names, or pass --set {field.name}=DATE,DATE"
    if re.fullmatch(_REMARKS, spelling(sheet.name)) or not _has_figures(sheet):
        return ""
    return f"if its figures bear on the plan, bring them into the tables that `makebuy list {model.name}` shows"


def _is_date(cell: object) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and bool(dates.readings(cell)))


def _has_figures(sheet: Sheet) -> bool:
    cells = (cell for column in sheet.columns for cell in python_cells(column[:HEADER_DEPTH]))
    return any(map(_is_figure, islice(cells, _CELLS_EXAMINED)))


def _is_figure(cell: object) -> bool:
    if isinstance(cell, str):
        return re.match(r"\W{0,3}[0-9]", cell) is not None or _is_date(cell)
    return isinstance(cell, int | float | date | time | timedelta)
