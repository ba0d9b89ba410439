"""From a sheet whose headers have been matched to the draft of a table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

import numpy as np

from makebuy._input.layout.matching import Match
from makebuy._input.layout.names import Fit
from makebuy._input.sheets import Sheet
from makebuy._input.spelling import spelling
from makebuy._input.tables.clocks import clock_column, has_time_zone, with_midnights_ending, with_times
from makebuy._input.tables.clutter import Cleared, describe_rows, without_clutter
from makebuy._input.tables.moments import Setting, decode_moments
from makebuy._input.tables.rows import leave_out_closed, name_every_row
from makebuy._input.tables.status import is_status, read_statuses
from makebuy._input.tables.unpivoting import unpivoted, with_lookups
from makebuy._input.units.agreement import Measured
from makebuy._input.units.beside import units_beside
from makebuy._input.units.conversion import TIME, is_measured, stated_unit
from makebuy._input.units.measures import read_measured
from makebuy._input.units.parsing import Unit
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import as_text, quoted
from makebuy._schema.columns import carried_column, default_column, is_missing, read_column
from makebuy._schema.conventions import Conventions
from makebuy._schema.draft import DraftTable
from makebuy._schema.errors import FAULTS_SHOWN, Fault, InputError
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank, python_cells
from makebuy._schema.hints import Hints
from makebuy._schema.origin import Origin

_HEADERS_SHOWN = 12


@dataclass
class Reading:
    """One table as it was read.

    Attributes:
        match: Its sheet and headers.
        table: Its draft. With faults, that lacks the columns that had them.
        measured: Its columns of figures, with what their units leave to be settled.
        faults: What is wrong in it.
        notes: What was decided.
        warnings: What may change the answer.
    """

    match: Match
    table: DraftTable
    measured: list[Measured] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def evidence(matches: Iterable[Match]) -> tuple[Cells, ...]:
    """Return every column that should hold numbers or dates."""
    columns: list[Cells] = []
    for match in matches:
        moments = [column for column in match.spec.auxiliary if column.kind == "moment" and column.name in match.taken]
        positions = [match.taken[column.name] for column in (*match.found, *moments) if column.kind != "text"]
        columns += [match.sheet.columns[position] for position in (*positions, *match.across)]
        columns.append(list(match.across.values()))
    return tuple(columns)


def read_tables(
    matches: Mapping[str, Match], hints: Hints, start: date | None = None, *, exported: bool = False
) -> dict[str, Reading]:
    """Read each table. Only those that were saved alike are evidence for each other's decimal mark and date order."""
    conventions = {}
    for delimiter in {match.sheet.delimiter for match in matches.values()}:
        alike = [match for match in matches.values() if match.sheet.delimiter == delimiter]
        conventions[delimiter] = Conventions(hints, evidence(alike), delimiter)
    return {
        name: _TableReader(match, conventions[match.sheet.delimiter], start, exported).read()
        for name, match in matches.items()
    }


class _TableReader(NamedTuple):
    match: Match
    conventions: Conventions
    start: date | None
    exported: bool

    def read(self) -> Reading:
        match, sheet = self.match, self.match.sheet
        nothing = Reading(match, DraftTable(sheet.source, np.empty(0, np.int64)))
        if sheet.headers is not None and not sheet.columns:
            nothing.table.columns = {column.name: default_column(column, 0) for column in match.spec.columns}
            return nothing
        if sheet.headers is None and match.header_index is None:
            wanted = ", ".join(column.name for column in match.missing)
            nothing.faults = [Fault(f"it is empty; expected a header: {wanted}", sheet.source, 1)]
            return nothing
        if match.missing:
            nothing.faults = [*match.faults, *(_missing(match, column) for column in match.missing)]
            return nothing
        reading = self._read_rows(Cleared(sheet)) if match.header_index is None else self._read_grid()
        reading.faults[:0] = match.faults
        return reading

    def _read_grid(self) -> Reading:
        """Clutter amid the rows makes some cell fail, so a clean file is spared the row-by-row search for it."""
        match, sheet, body = self.match, self.match.sheet, self.match.body()
        thorough = match.flat or bool(match.across)
        reading = self._read_rows(without_clutter(match, body, thorough=thorough))
        if reading.faults and not thorough:
            reading = self._read_rows(without_clutter(match, body, thorough=True))
        above = sheet.rows[: (match.header_index or 0) + 1 - match.header_lines].tolist()
        if above:
            reading.notes.insert(0, f"{sheet.source}: skipped {describe_rows(above)} (above the header)")
        if sheet.hidden_rows and len(hidden := np.intersect1d(reading.table.rows, sheet.hidden_rows)):
            included = f"included the hidden or filtered {describe_rows(hidden.tolist())}"
            reading.warnings.append(f"{sheet.source}: {included}; delete what is not to be planned")
        return reading

    def _read_rows(self, cleared: Cleared) -> Reading:
        match = self.match
        leave_out_closed(match, cleared)
        if match.flat and match.header_index is not None:
            name_every_row(match, cleared)
        body, taken = cleared.body, match.taken
        reading = Reading(match, DraftTable(body.source, body.rows), notes=cleared.notes, warnings=cleared.warnings)
        try:
            if match.across:
                body, taken = unpivoted(match, body)
                what = f"{len(match.across)} {match.across_column.replace('_', ' ')}s"
                reading.notes.append(f"{body.source}: read {what} from across the top")
        except InputError as error:
            reading.faults += error.faults
            return reading
        body, taken = with_lookups(match, body, taken)
        table = reading.table
        table.rows = body.rows
        table.headers = {name: (body.headers or ())[position] for name, position in taken.items()}
        table.explicit = {name for name, fit in match.fits.items() if fit == Fit.OWN_NAME}
        unit_columns = self._read_columns(body, taken, reading)
        for column in match.spec.columns:
            if column.name not in taken:
                table.columns[column.name] = default_column(column, len(table))
        # An auxiliary column is carried too, unless it is a flat sheet's, which would be read again with the table.
        kept = {column.name for column in (*match.spec.columns, *(match.spec.auxiliary if match.flat else ()))}
        _carry_the_rest(body, {at for name, at in taken.items() if name in kept} | unit_columns | match.lent, reading)
        return reading

    def _read_columns(self, body: Sheet, taken: Mapping[str, int], reading: Reading) -> set[int]:
        """Read the columns that were found, and return the positions of those that gave units or times of day."""
        spec = self.match.spec
        fields = {taken[column.name]: column for column in (*spec.columns, *spec.auxiliary) if column.name in taken}
        beside, unit_columns = units_beside(fields, body.headers or (), body.columns)
        for position in unit_columns:
            reading.notes.append(f"{body.source}: took units from {(body.headers or ())[position]!r}")
        # Moments are told from hours by the total work, and a quantity is needed only for figures per piece.
        in_order = sorted(fields, key=lambda at: (fields[at].name == "quantity", fields[at].kind == "moment"))
        for position in in_order:
            column = fields[position]
            is_idle = column.name == "quantity" and column in spec.auxiliary
            if is_idle and not any(measured.measure.per_piece is not None for measured in reading.measured):
                del reading.table.headers[column.name]
                continue
            cells = body.columns[position]
            if column.kind == "moment" and (clock := clock_column(position, body, fields)) is not None:
                cells = with_times(cells, body.columns[clock])
                unit_columns.add(clock)
                reading.notes.append(f"{body.source}: took times of day from {(body.headers or ())[clock]!r}")
            try:
                self._read_column(column, cells, beside.get(column.name), reading)
            except InputError as error:
                reading.faults += error.faults
        return unit_columns

    def _read_column(self, column: Field, cells: Cells, beside: Sequence[Unit] | None, reading: Reading) -> None:
        table = reading.table
        origin = Origin(table.source, table.rows, table.headers)
        header = table.headers[column.name]
        if is_status(column) and (self.exported or header != column.name or column in self.match.spec.auxiliary):
            cells, warning = read_statuses(header, python_cells(cells))
            reading.warnings += [f"{table.source}: {warning}"] if warning else []
        if column.kind == "text" and self.match.flat and self.exported:
            cells = _without_nulls(column, cells)
        if not is_measured(column):
            values, faults = read_column(column, cells, self.conventions, origin)
            if faults:
                raise InputError(faults)
            table.columns[column.name] = values
            if column.kind == "date" and any(map(_has_time_of_day, python_cells(cells))):
                reading.notes.append(f"{table.source}: {column.name} is read as whole days, without times of day")
            return
        written, coded = cells, False
        if column.kind == "moment" and not _counts_time(column, header):
            # The work of a whole shop is done side by side, so its total says nothing about the horizon.
            work = 0.0 if self.match.flat and self.start else _total_work(reading.measured)
            setting = Setting(self.start, work, self.exported)
            moments = decode_moments(column, cells, setting, self.conventions, origin)
            if any(has_time_zone(cell) for cell in cells[:200]):
                reading.warnings.append(f"{table.source}: {header!r} names time zones, but its times are read as local")
            cells, coded = moments.cells, moments.coded
            reading.notes += [f"{table.source}: {note}" for note in moments.notes]
        if coded:  # No unit in the header of a date means anything.
            origin = Origin(table.source, table.rows, {column.name: column.name})
        values, measure = read_measured(column, cells, beside, self.conventions, origin)
        is_numbered = column.kind == "moment" and values.dtype.kind == "f" and not (coded or measure.time)
        if is_numbered and self.start and header != column.name and np.any(values > 0):
            advice = "if they are dates, write them as 2026-03-04"
            reading.warnings.append(f"{table.source}: {header!r} was read as working hours from the start; {advice}")
        if column.exclusive:
            values = with_midnights_ending(values, written)
        table.columns[column.name] = values
        reading.measured.append(Measured(table, column, measure, coded or values.dtype.kind == "M"))
        reading.notes += [f"{table.source}: {note}" for note in measure.notes]
        reading.warnings += [f"{table.source}: {warning}" for warning in measure.warnings]


def _without_nulls(column: Field, cells: Cells) -> Cells:
    """Return an export's names with NULL as an empty cell; so is a dash or n/a where no name is needed."""
    if column.required:
        return ["" if cell in ("NULL", "\\N") else cell for cell in python_cells(cells)]
    return ["" if is_missing(cell) else cell for cell in python_cells(cells)]


def _counts_time(column: Field, header: str) -> bool:
    """Return whether a moment's header says that its numbers are seconds or minutes, which may well be large."""
    return stated_unit(column, header).time in ("seconds", "minutes")


def _total_work(measured: Sequence[Measured]) -> float:
    """Return the total of a table's durations, in hours where their unit is a smaller one."""
    durations = [column for column in measured if column.field.unit == TIME and column.field.kind == "number"]
    an_hour = {"seconds": 3600, "minutes": 60}
    with np.errstate(over="ignore"):
        return float(sum(np.nansum(column.values) / an_hour.get(column.measure.time, 1) for column in durations))


def _missing(match: Match, column: Field) -> Fault:
    """Return the fault for a column that was not found, with the header that is most like one of its names."""
    spare = list(match.spare.values())
    advice = ""
    if nearest := _nearest_header(column, spare[:200]):
        advice = f'; if it is {nearest!r}, pass --column {column.name}="{nearest}"'
    elif spare:
        unused = format_names([quoted(header) for header in spare], _HEADERS_SHOWN)
        advice = f"; the unused headers are {unused}; if it has another header, pass --column {column.name}=HEADER"
    if match.spec.across and column.name == match.spec.across[0]:
        advice += "; across the top, number them 1, 2, 3, … or Week 1, Week 2, …"
    return match.fault(column.name, f"this column is missing ({column.help.rstrip('.')}){advice}")


def _nearest_header(column: Field, headers: Sequence[str]) -> str:
    by_spelling = {spelling(header): header for header in headers}
    names = [spelling(name) for name in (column.name, *column.aliases) if len(name) > 2]
    for cutoff in (0.85, 0.72):
        for name in names:
            if nearest := get_close_matches(name, by_spelling, n=1, cutoff=cutoff):
                return by_spelling[nearest[0]]
    return ""


def _has_time_of_day(cell: object) -> bool:
    text = str(cell)
    return ":" in text and not text[max(0, text.index(":") - 2) :].startswith("00:00")


def _carry_the_rest(body: Sheet, used: set[int], reading: Reading) -> None:
    """Keep the columns that no field has, each under a name of its own."""
    headers, table = body.headers or (), reading.table
    last_named = max((position for position, header in enumerate(headers) if header), default=-1)
    uses: Counter[str] = Counter(column.name for column in reading.match.spec.columns)
    after_gap = False
    for position, (header, cells) in enumerate(zip(headers, body.columns, strict=True)):
        if not header and all(map(is_blank, cells)):
            after_gap |= position > last_named
        elif position > last_named and body.delimiter and not after_gap and not _are_remarks(cells):
            reading.faults += _shifted_cells(table, position, cells, body.delimiter)
        elif position not in used:
            name = header or f"column {position + 1}"
            uses[name] += 1
            suffix = {1: "", 2: " (input)"}.get(uses[name], f" (input {uses[name] - 1})")
            table.carried[name + suffix] = carried_column(cells)


def _are_remarks(cells: Cells) -> bool:
    """Return whether cells beyond the last header are notes in words, rather than the end of a row that shifted."""
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    return all(" " in text and sum(map(str.isalpha, text)) > len(text) / 2 for text in texts)


def _shifted_cells(table: DraftTable, position: int, cells: Cells, delimiter: str) -> list[Fault]:
    """Return faults for cells without a header, whose usual cause is a comma in a number, which shifts the row."""
    strays = ((index, cell) for index, cell in enumerate(cells) if not is_blank(cell))
    advice = f"put a cell that holds {delimiter!r} in quotes"
    return [
        table.fault(index, str(position + 1), f"{quoted(as_text(cell))} has no header; {advice}")
        for index, cell in islice(strays, FAULTS_SHOWN + 1)
    ]
