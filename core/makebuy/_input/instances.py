"""From any source to a Problem."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import numpy as np

from makebuy._input.detection import Layout, detect, lay_out, tables_wanted
from makebuy._input.documents import as_sheet, from_mapping
from makebuy._input.files import open_source
from makebuy._input.headers import spelling
from makebuy._input.keys import repeated_keys, resolve_references
from makebuy._input.settings import find_field, read_settings
from makebuy._input.sheets import Source
from makebuy._input.tables import evidence, read_tables
from makebuy._interfaces.documents import GUIDE, check_format
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._plugins.registry import registry
from makebuy._schema.cells import as_text
from makebuy._schema.conforming import empty_table
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import FAULTS_SHOWN, Fault, InputError, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.hints import Hints
from makebuy._schema.table import Table

_HINTS = (
    Field("decimal", "text", "", default=None, choices=("point", "comma")),
    Field("date_order", "text", "", default=None, choices=("dmy", "mdy")),
)


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Any,
    model: str | Model | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read and validate an instance, or raise InputError with its faults.

    Args:
        source: A file or folder; a mapping of settings and tables; or the one table of a one-table model. A table is
            a mapping of columns, a list of rows, or a pandas or polars frame.
        model: Needed only when the tables and columns fit more than one.
        settings: These override the source's own.
        columns: Headers by column name (or by ``"table.column"``), where the usual names do not settle it.
        sheet: The sheet of a one-table model, or sheets by table name.
        decimal: The decimal mark, for numbers such as 1,234.
        date_order: For dates such as 03/04/2026.
        encoding: For text that is neither UTF-8 nor UTF-16.
    """
    sheets = {"": sheet} if isinstance(sheet, str) else sheet or {}
    style = read_settings(_HINTS, {"decimal": decimal, "date_order": date_order}, "argument")
    hints = Hints(columns or {}, sheets, encoding=encoding, **style)
    chosen = None if model is None else registry().model(model)
    specs = [spec for known in ([chosen] if chosen else registry().models.values()) for spec in known.tables]
    if isinstance(source, str | os.PathLike):
        content = open_source(Path(source), specs, hints)
    else:
        content = _in_memory(source, specs)
    return _build(content, chosen, settings or {}, hints)


def from_data(model: Model, data: Mapping[str, Any]) -> Problem:
    return _build(from_mapping(data, "", frozenset(spec.name for spec in model.tables)), model, {}, Hints())


def example(model: str | Model) -> Problem:
    """A model's realistic example."""
    found = registry().model(model)
    return from_data(found, found.example())


def generate(model: str | Model, settings: Mapping[str, Any] | None = None, *, seed: int = 0) -> Problem:
    """A random instance. ``settings`` are the generator's; any of the model's own are put into the instance."""
    found = registry().model(model)
    if found.generator is None:
        raise InputError(f"the model {found.name} has no generator")
    fields = found.generator.settings
    given = settings or {}
    own = {name: v for name, v in given.items() if not find_field(fields, name) and find_field(found.settings, name)}
    recipe = read_settings(fields, {name: v for name, v in given.items() if name not in own}, "generator setting")
    seed = read_settings([Field("seed", "integer", "", minimum=0)], {"seed": seed}, "argument")["seed"]
    return from_data(found, {**found.generator.draw(recipe, np.random.default_rng(seed)), **own})


def _in_memory(data: Any, specs: Sequence[TableSpec]) -> Source:
    if hasattr(data, "collect_schema") and not hasattr(data, "shape"):
        data = data.collect()  # A lazy polars frame.
    if isinstance(data, Mapping):
        names = {spelling(name) for spec in specs for name in (spec.name, *spec.aliases)}
        whole = any(spelling(str(key)) in names and _is_table(value) for key, value in data.items())
        if whole or isinstance(data.get("model"), str) or not data:
            return from_mapping(data, "", frozenset(spec.name for spec in specs))
    elif not isinstance(data, list | tuple) and not hasattr(data, "columns"):
        raise InputError(f"cannot load a {type(data).__name__}; expected a path, a mapping or a table")
    return Source("", [as_sheet("", "the table", data)])


def _is_table(value: object) -> bool:
    if isinstance(value, list | tuple):
        return not value or isinstance(value[0], Mapping)
    return isinstance(value, Mapping) or hasattr(value, "columns")


def _build(source: Source, model: Model | None, overrides: Mapping[str, Any], hints: Hints) -> Problem:
    given = dict(source.settings)
    check_format(given.pop("format", 1), source.name)
    named = given.pop("model", None)
    if model is None and named:
        try:
            model = registry().model(as_text(str(named)).lower())
        except InputError as error:
            raise InputError(Fault(str(error), source.name)) from None
    places = {name: place for name, place in source.places.items() if name not in overrides}
    given = {name: value for name, value in given.items() if name not in overrides} | dict(overrides)
    if model is None:
        model, layout = detect(registry().models.values(), source, hints, given)
    else:
        layout = lay_out(tables_wanted(model, given), source, hints)

    valued = {n: v for n, v in given.items() if (field := find_field(model.settings, n)) and field.kind != "text"}
    dotted = any(isinstance(value, str) and "." in value for name, value in valued.items() if name in places)
    cells = (*evidence(list(layout.matches.values())), list(valued.values()))
    conventions = Conventions(hints, cells, source.settings_delimiter if dotted else None)
    faults = [*_stray_names(model, source, layout, hints), *layout.faults]
    try:
        settings = read_settings(model.settings, given, "setting", conventions, places, source.name)
    except InputError as error:
        faults += error.faults
    readings = read_tables(layout.matches, hints)
    for spec in model.tables:
        if reading := readings.get(spec.name):
            reading.faults += islice(resolve_references(spec, model.tables, readings), FAULTS_SHOWN + 1)
            reading.faults += islice(repeated_keys(spec, reading), FAULTS_SHOWN + 1)
            faults += sorted(reading.faults, key=lambda fault: fault.row or 0)
    if faults:
        raise InputError(faults)

    notes = [*source.notes, *(note for reading in readings.values() for note in reading.notes)]
    notes += [
        f"{sheet.source}: not used, as it is no table of {model.name}"
        for sheet in layout.unused
        if sheet.columns and sheet.name != GUIDE
    ]
    tables = {s.name: Table(readings[s.name].columns) if s.name in readings else empty_table(s) for s in model.tables}
    problem = model.problem(model, settings, tables, {name: r.origin for name, r in readings.items()}, notes)
    if faults := list(islice(problem.faults(), FAULTS_SHOWN + 1)):
        raise InputError(faults)
    return problem


def _stray_names(model: Model, source: Source, layout: Layout, hints: Hints) -> list[Fault]:
    """Tables and hints that name nothing in the model."""
    tables = [spec.name for spec in model.tables]
    columns = {column.name: None for spec in model.tables for column in spec.columns}
    dotted = {f"{spec.name}.{column.name}" for spec in model.tables for column in spec.columns}
    return [
        *(Fault(unknown_name("table", sheet.name, tables), source.name) for sheet in layout.unused if source.keyed),
        *(
            Fault("--sheet: " + unknown_name("table", name, tables))
            for name in hints.sheets
            if name not in ("", *tables)
        ),
        *(
            Fault("--column: " + unknown_name("column", n, columns))
            for n in hints.columns
            if n not in {*columns, *dotted}
        ),
    ]
