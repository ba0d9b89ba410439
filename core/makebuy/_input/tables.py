"""From a sheet whose headers have been matched to a validated table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice
from typing import Any

from numpy.typing import NDArray

from makebuy._input.headers import Match
from makebuy._input.rows import describe_rows, unpivoted, without_clutter
from makebuy._input.sheets import Sheet
from makebuy._input.units import align_times, in_percent, unit_faults
from makebuy._schema.cells import as_text, quoted
from makebuy._schema.columns import carried_column, default_column, read_column
from makebuy._schema.conforming import empty_table
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import FAULTS_SHOWN, Fault
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank
from makebuy._schema.hints import Hints
from makebuy._schema.origin import Origin


@dataclass
class Reading:
    """One table as read. With faults, ``columns`` holds only those that had none."""

    origin: Origin
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def evidence(matches: Sequence[Match]) -> tuple[Cells, ...]:
    """Every column that should hold numbers or dates."""
    return tuple(
        match.sheet.columns[at]
        for match in matches
        for at in [
            *(match.taken[c.name] for c in match.spec.columns if c.kind != "text" and c.name in match.taken),
            *match.across,
        ]
    )


def read_tables(matches: Mapping[str, Match], hints: Hints) -> dict[str, Reading]:
    """Only tables that were saved the same way are evidence for each other's decimal mark and date order."""
    alike = {
        delimiter: Conventions(
            hints, evidence([m for m in matches.values() if m.sheet.delimiter == delimiter]), delimiter
        )
        for delimiter in {match.sheet.delimiter for match in matches.values()}
    }
    readings = {name: _read_table(match, alike[match.sheet.delimiter]) for name, match in matches.items()}
    for name, fault in unit_faults(matches):
        readings[name].faults.insert(0, fault)
    return readings


def _read_table(match: Match, conventions: Conventions) -> Reading:
    sheet = match.sheet
    if sheet.headers is not None and not sheet.columns:
        return Reading(Origin(sheet.source), dict(empty_table(match.spec).columns))
    if sheet.headers is None and match.header_index is None:
        wanted = ", ".join(column.name for column in match.spec.columns if column.required)
        return Reading(
            Origin(sheet.source), faults=[Fault(f"it is empty; expected a header: {wanted}", sheet.source, 1)]
        )
    if faults := [*match.faults, *(_missing(match, column) for column in match.missing)]:
        return Reading(Origin(sheet.source), faults=faults)

    if match.header_index is None:
        return _read_rows(match, sheet, conventions)
    # Clutter amid the rows makes some cell fail, so a clean file is spared the row-by-row search for it.
    whole = match.body()
    body, skipped = without_clutter(match, whole, everywhere=bool(match.across))
    reading = _read_rows(match, body, conventions)
    if reading.faults and not match.across:
        body, skipped = without_clutter(match, whole, everywhere=True)
        reading = _read_rows(match, body, conventions)
    above = [int(sheet.rows[index]) for index in range(match.header_index + 1 - match.header_lines)]
    if above:
        skipped.insert(0, f"{sheet.source}: skipped {describe_rows(above)} (above the header)")
    reading.notes += skipped
    return reading


def _missing(match: Match, column: Field) -> Fault:
    spare = [header for at, header in enumerate(match.headers) if header and at not in match.taken.values()]
    nearest = get_close_matches(column.name, spare[:200], n=1, cutoff=0.7)
    header = f'"{nearest[0]}"' if nearest else "HEADER"
    others = f"; the unused headers are {', '.join(map(quoted, spare[:8]))}" if spare and not nearest else ""
    advice = f"; if it has another header, pass --column {column.name}={header}" if spare else ""
    if match.spec.across and column.name == match.spec.across[0]:
        advice += "; across the top, number them 1, 2, 3, … or Week 1, Week 2, …"
    return match.fault(column.name, f"this column is missing ({column.help.rstrip('.')}){others}{advice}")


def _read_rows(match: Match, body: Sheet, conventions: Conventions) -> Reading:
    taken = match.taken
    if match.across:
        body, taken = unpivoted(match, body)
    headers = body.headers or ()
    origin = Origin(body.source, body.rows, {name: headers[at] for name, at in taken.items()})
    reading = Reading(origin)
    for column in match.spec.columns:
        if column.name not in taken:
            reading.columns[column.name] = default_column(column, len(body.rows))
            continue
        cells = in_percent(column, origin.headers[column.name], body.columns[taken[column.name]])
        values, faults = read_column(column, cells, conventions, origin)
        reading.faults += faults
        if not faults:
            reading.columns[column.name] = values
            if column.kind == "date" and any(map(_has_time_of_day, cells)):
                reading.notes.append(f"{body.source}: {column.name} is read as whole days; times of day are left out")
    if renamed := [f"{header!r} as {name}" for name, header in origin.headers.items() if header != name]:
        reading.notes.append(f"{body.source}: read {', '.join(renamed)}")
    if match.across:
        reading.notes.append(f"{body.source}: read {len(match.across)} periods from across the top")
    if not reading.faults:
        reading.faults += align_times(match, reading.columns, reading.notes)
    _carry_the_rest(body, set(taken.values()), reading)
    return reading


def _has_time_of_day(cell: object) -> bool:
    return ":" in (text := str(cell)) and "00:00" not in text[max(0, text.index(":") - 2) :][:5]


def _carry_the_rest(body: Sheet, taken: set[int], reading: Reading) -> None:
    headers = body.headers or ()
    last_named = max((at for at, header in enumerate(headers) if header), default=-1)
    carried = []
    for at, (header, cells) in enumerate(zip(headers, body.columns, strict=True)):
        if at in taken or (not header and all(map(is_blank, cells))):
            continue
        if at > last_named and body.delimiter:
            # The usual cause is a number with a comma in it, which has shifted the whole row.
            strays = ((index, cell) for index, cell in enumerate(cells) if not is_blank(cell))
            for index, cell in islice(strays, FAULTS_SHOWN + 1):
                message = f"{quoted(as_text(cell))} has no header; put a cell that holds {body.delimiter!r} in quotes"
                reading.faults.append(reading.origin.fault(index, str(at + 1), message))
            continue
        name = header or f"column {at + 1}"
        while name in reading.columns:
            name += " (input)"
        reading.columns[name] = carried_column(cells)
        carried.append(repr(name))
    if carried:
        reading.notes.append(f"{body.source}: not used, only carried along: {', '.join(carried[:20])}")
