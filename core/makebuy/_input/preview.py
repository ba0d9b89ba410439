"""How a file is read, cell by cell, whether or not it is a valid instance."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from makebuy._input.drafting import InstanceReader
from makebuy._input.formats.files import open_source
from makebuy._input.formats.named import suggest_format
from makebuy._input.instances import load, read_hints, reader_of
from makebuy._input.layout.matching import Match
from makebuy._input.sheets import HEADER_DEPTH, Sheet
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._plugins.registry import registry
from makebuy._schema.cells import as_text
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import is_blank, python_cells


class SheetPreview(NamedTuple):
    """One sheet of a file, and what was made of its headers."""

    name: str
    """Its name, as ``sheet`` takes it."""
    source: str
    """How faults and warnings name it."""
    table: str
    """The table that it was taken for; empty if none."""
    headers: Sequence[str]
    """Its headers. If it is no table, they are the fullest of its first rows."""
    taken_for: Sequence[str]
    """For each header, the name of the column that it was taken for; empty if none."""
    rows: Sequence[int]
    """The number that the user sees for each row below the headers."""
    cells: Sequence[Sequence[Any]]
    """For each header, the cells of those rows as the file has them."""


class Preview(NamedTuple):
    """What reading a file came to. It has either a problem or faults."""

    problem: Problem | None
    """The instance, as ``load`` gives it."""
    faults: Sequence[Fault]
    """What ``load`` would raise."""
    model: Model | None
    """The model that the file was read as, even if it has faults; None if none could be told."""
    sheets: Sequence[SheetPreview]
    """Its sheets, but for one of settings. There are none if it could not be opened, or is in a named format."""


def preview(path: str | os.PathLike[str], model: str | Model | None = None, **choices: Any) -> Preview:
    """Read a file as ``load`` does, and show which header was taken for what. Bad input is no error here.

    Args:
        path: A file or folder. Messages name it without the folders above it.
        model: As for ``load``.
        **choices: Any of the keyword arguments of ``load``.

    Returns:
        The instance or its faults, and the sheets that they come from.
    """
    path = Path(path)
    found = _preview(path, model, choices)
    return _reworded(found, lambda text: text.replace(f"{path}{os.sep}", "").replace(str(path), path.name))


def _preview(path: Path, model: str | Model | None, choices: Mapping[str, Any]) -> Preview:
    installed = list(registry().models.values())
    found = Preview(None, (), None, ())
    try:
        chosen = None if model is None else registry().model(model)
        found = found._replace(model=chosen)
        if choices.get("format") is not None or choices.get("instance") is not None:
            problem = load(path, chosen, **choices)
            return Preview(problem, (), problem.model, ())
        hints = read_hints(**{name: choices[name] for name in choices.keys() - {"settings", "format", "instance"}})
        source = open_source(path, [spec for one in ([chosen] if chosen else installed) for spec in one.tables], hints)
        found = found._replace(sheets=[_unused(sheet) for sheet in source.sheets])
        reader = reader_of(source, chosen, choices.get("settings"), hints)
        used = {match.sheet.source: _used(match, reader) for match in reader.layout.matches.values()}
        found = found._replace(model=reader.model, sheets=[used.get(sheet.source, sheet) for sheet in found.sheets])
        return found._replace(problem=reader.problem(installed))
    except InputError as error:
        return found._replace(faults=_with_advice(error, path, choices))


def _with_advice(error: InputError, path: Path, choices: Mapping[str, Any]) -> Sequence[Fault]:
    """Return the faults, or in their place the advice that the file is in a named format."""
    try:
        if choices.get("format") is None:
            suggest_format(path, registry().named_formats)
    except InputError as advice:
        return advice.faults
    return error.faults


def _used(match: Match, reader: InstanceReader) -> SheetPreview:
    names = {position: name for name, position in match.taken.items()}
    names |= dict.fromkeys(match.across, match.spec.across[1] if match.spec.across else "")
    # The model's ``prepare`` has the last word: it may take a column for another than its header suggested.
    drafted = reader.draft.tables.get(match.spec.name)
    for name, header in drafted.headers.items() if drafted else ():
        if name not in match.taken and header in match.headers:
            names[match.headers.index(header)] = name
    taken_for = [names.get(position, "") for position in range(len(match.headers))]
    return _sheet(match.body(), match.spec.name, match.headers, taken_for)


def _unused(sheet: Sheet) -> SheetPreview:
    headers = sheet.headers
    if headers is None and len(sheet.rows):
        first_rows = [sheet.row(index) for index in range(min(len(sheet.rows), HEADER_DEPTH))]
        filled = [sum(not is_blank(cell) for cell in row) for row in first_rows]
        fullest = filled.index(max(filled))
        headers = [as_text(cell) for cell in first_rows[fullest]]
        sheet = sheet.take(slice(fullest + 1, None))
    return _sheet(sheet, "", headers or (), [""] * len(headers or ()))


def _sheet(body: Sheet, table: str, headers: Sequence[str], taken_for: Sequence[str]) -> SheetPreview:
    cells = [python_cells(column) for column in body.columns[: len(headers)]]
    return SheetPreview(body.name, body.source, table, list(headers), taken_for, body.rows.tolist(), cells)


def _reworded(found: Preview, reword: Callable[[str], str]) -> Preview:
    if (problem := found.problem) is not None:
        reading, warnings = tuple(map(reword, problem.reading)), tuple(map(reword, problem.warnings))
        vars(problem).update(reading=reading, warnings=warnings)
    return found._replace(
        faults=[replace(fault, message=reword(fault.message), source=reword(fault.source)) for fault in found.faults],
        sheets=[sheet._replace(source=reword(sheet.source)) for sheet in found.sheets],
    )
