"""From the sheets that stand for a model's tables to the draft of an instance, and from that to a Problem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

from makebuy._input.layout.assignment import Layout
from makebuy._input.other_sheets import hidden_sheet_warnings, report_unused, take_date_lists
from makebuy._input.settings import Settings, find_field, gather_settings
from makebuy._input.sheets import Source
from makebuy._input.tables.combining import Groups
from makebuy._input.tables.flat import split_flat_sheet
from makebuy._input.tables.keys import join_lines, keys_of, repeated_keys, resolve_references
from makebuy._input.tables.reading import Reading, evidence, read_tables
from makebuy._input.tables.unused import column_warnings
from makebuy._input.units.agreement import align_times, assumed_amounts, disagreements
from makebuy._input.units.conversion import LEAD_TIME
from makebuy._input.units.pieces import multiply_out
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._schema.added import key_in_use
from makebuy._schema.conforming import empty_table
from makebuy._schema.conventions import Conventions
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.errors import FAULTS_SHOWN, Fault, InputError, unknown_name
from makebuy._schema.fields import TableSpec
from makebuy._schema.hints import Hints
from makebuy._schema.table import Table

_CARRIED_SHOWN = 20


class InstanceReader:
    """Reads a source as one model. Making one gives the ``draft``; ``problem`` then checks it as a whole.

    Args:
        model: The model.
        layout: The sheets of its tables.
        source: The input.
        overrides: Settings that replace the source's own.
        hints: What the user has settled about the input.
    """

    def __init__(
        self, model: Model, layout: Layout, source: Source, overrides: Mapping[str, Any], hints: Hints
    ) -> None:
        self._model, self._layout, self._source, self._hints = model, layout, source, hints
        self._unused = list(layout.unused)
        settings = self._read_settings(overrides)
        exported = not source.keyed and "format" not in source.settings
        self.draft = draft = Draft(settings.values, exported=exported, warnings=settings.warnings)
        draft.faults += [*self._stray_names(), *layout.faults, *settings.faults]

        self._readings = read_tables(layout.matches, hints, self._start, exported=exported)
        for spec in model.tables:
            if reading := self._readings.get(spec.name):
                draft.tables[spec.name] = reading.table
                draft.faults += sorted(reading.faults, key=lambda fault: fault.row or 0)
                draft.warnings += reading.warnings
        join_lines(model.tables, draft)
        if not draft.faults:
            self._settle_units(settings)
        if model.prepare is not None and not draft.faults:
            model.prepare(draft)

    def problem(self, installed: Iterable[Model] = ()) -> Problem:
        """Return the instance, warning of what an ``installed`` model would honour; or raise InputError."""
        model, draft = self._model, self.draft
        descriptions = [note for reading in self._readings.values() for note in _describe(reading)]
        for reading in self._readings.values() if not draft.faults else ():
            draft.warnings += column_warnings(reading, model, installed, self._start, " ".join(draft.warnings))
        self._check_tables()
        if draft.faults:
            raise InputError(draft.faults)

        tables = {spec.name: _finished(spec, draft.tables.get(spec.name)) for spec in model.tables}
        origins = {name: table._origin() for name, table in draft.tables.items()}
        report_unused(self._unused, model, self._hints, draft)
        draft.warnings += hidden_sheet_warnings(self._source, [model, *installed])
        notes = [*self._source.notes, *descriptions, *draft.notes]
        problem = model.problem(model, draft.settings, tables, origins, notes)
        vars(problem)["warnings"] = tuple(dict.fromkeys([*self._source.warnings, *draft.warnings]))
        if faults := list(islice(problem.faults(), FAULTS_SHOWN + 1)):
            raise InputError(faults)
        return problem

    @property
    def model(self) -> Model:
        """The model that the source is read as."""
        return self._model

    @property
    def layout(self) -> Layout:
        """The sheets of its tables."""
        return self._layout

    @property
    def _start(self) -> date | None:
        start = self.draft.settings.get("start")
        return start if isinstance(start, date) else None

    def _read_settings(self, overrides: Mapping[str, Any]) -> Settings:
        """Read the source's settings by its own conventions. Those of the command line owe it only a date's order."""
        source, fields, hints = self._source, self._model.settings, self._hints
        own = {name: value for name, value in source.settings.items() if name not in ("format", "model", *overrides)}
        figures = [value for name, value in own.items() if (found := find_field(fields, name)) and found.kind != "text"]
        has_point = any(isinstance(value, str) and "." in value for value in figures)
        cells = (*evidence(self._layout.matches.values()), figures)
        conventions = dict.fromkeys(own, Conventions(hints, cells, source.settings_delimiter if has_point else None))
        for name, value in overrides.items():
            found = find_field(fields, name)
            if found and found.kind in ("date", "dates", "moment") and "," not in str(value).replace(", ", ""):
                conventions[name] = Conventions(replace(hints, decimal="point"), (*cells, [value]))
            else:
                conventions[name] = Conventions(hints if "," in str(value) else Hints(), ([value],))
        places = {name: place for name, place in source.places.items() if name in own}
        settings = gather_settings(fields, own | dict(overrides), "setting", conventions, places, source.name)
        if not source.keyed:
            self._unused = take_date_lists(self._unused, fields, settings, Conventions(hints, cells))
        return settings

    def _settle_units(self, settings: Settings) -> None:
        draft = self.draft
        measured = [column for reading in self._readings.values() for column in reading.measured]
        draft.faults += disagreements(measured, settings.currencies)
        draft.warnings += assumed_amounts(measured)
        for reading in self._readings.values():
            for column in reading.measured:
                if column.measure.per_piece is not None:
                    multiply_out(column, reading.match.spec.columns[0].name, measured, draft)
        by_the_clock = any(column.unit == LEAD_TIME for spec in self._model.tables for column in spec.columns)
        align_times(measured, draft, needs_hours=by_the_clock)

    def _check_tables(self) -> None:
        """Split a flat sheet, add up rows, and check the keys and the names that refer to other tables."""
        specs, draft = self._model.tables, self.draft
        by_name = {spec.name: spec for spec in specs}
        whole = not draft.faults
        for inner in specs:
            if whole and inner.within in draft.tables:
                split_flat_sheet(by_name[inner.within], inner, draft)
        for declared in specs:
            if declared.name not in draft.tables:
                continue
            spec = replace(declared, key=key_in_use(declared, draft.tables[declared.name].columns))
            draft.faults += islice(resolve_references(spec, specs, draft), FAULTS_SHOWN + 1)
            # In a document, a repeated key that no other column explains is more likely a slip.
            may_add_up = draft.exported or bool(draft.tables[spec.name].carried)
            if may_add_up and any(column.combine == "sum" for column in spec.columns):
                if whole:
                    _add_up(spec, draft)
            elif whole or not spec.within:
                draft.faults += islice(repeated_keys(spec, draft.tables[spec.name]), FAULTS_SHOWN + 1)

    def _stray_names(self) -> Iterator[Fault]:
        """Yield a fault for each table or hint that names nothing in the model."""
        source, specs = self._source, self._model.tables
        tables = [spec.name for spec in specs]
        columns = {column.name: None for spec in specs for column in (*spec.columns, *spec.auxiliary)}
        dotted = {f"{spec.name}.{column.name}" for spec in specs for column in (*spec.columns, *spec.auxiliary)}
        for sheet in self._layout.unused if source.keyed else ():
            yield Fault(unknown_name("table", sheet.name, tables), source.name)
        for name in self._hints.sheets:
            if name not in ("", *tables):
                yield Fault("--sheet: " + unknown_name("table", name, tables))
        for name in self._hints.columns:
            if name not in columns and name not in dotted:
                yield Fault("--column: " + unknown_name("column", name, columns))


def _describe(reading: Reading) -> Iterator[str]:
    """Yield the notes on how a table was read: its headers, its rows, and the columns that are only carried."""
    table = reading.table
    headers = {name: header for name, header in table.headers.items() if name != reading.match.across_column}
    if renamed := [f"{header!r} as {name}" for name, header in headers.items() if header != name]:
        yield f"{table.source}: read {', '.join(renamed)}"
    if idle := [repr(header) for header in table.carried if header not in table.headers.values()]:
        more = f" and {len(idle) - _CARRIED_SHOWN:,} more" if len(idle) > _CARRIED_SHOWN else ""
        yield f"{table.source}: not used, only carried along: {', '.join(idle[:_CARRIED_SHOWN])}{more}"
    yield from reading.notes


def _add_up(spec: TableSpec, draft: Draft) -> None:
    """Bring the rows of one key together, where a column of the table says that they add up."""
    table = draft.tables[spec.name]
    keys = keys_of(table, spec.key)
    if len(set(keys)) == len(keys):
        return
    draft.tables[spec.name] = Groups(table, spec.key).combined(spec.columns, draft)
    rows = zip(keys, *(column.tolist() for column in table.carried.values()), strict=True)
    said = f"{table.source}: added up the rows that have the same {' and '.join(spec.key)}"
    if len(set(map(repr, rows))) < len(table):
        draft.warnings.append(f"{said}; no other column tells some apart, so delete any repeated by mistake")
    else:
        draft.notes.append(said)


def _finished(spec: TableSpec, table: DraftTable | None) -> Table:
    if table is None:
        return empty_table(spec)
    declared = {column.name: table.columns[column.name] for column in spec.columns}
    return Table(declared | {header: cells for header, cells in table.carried.items() if header not in declared})
