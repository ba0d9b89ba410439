"""What is done to rows of data before their cells are read: closed ones are left out, and unnamed ones named."""

from __future__ import annotations

from dataclasses import replace

from makebuy._input.layout.matching import Match
from makebuy._input.tables.clutter import Cleared, describe_rows
from makebuy._input.tables.status import is_status, read_statuses
from makebuy._schema.frames import is_blank, python_cells
from makebuy._schema.status import CLOSED


def leave_out_closed(match: Match, cleared: Cleared) -> None:
    """Drop the rows that an auxiliary status marks as done or cancelled, whatever their other cells hold."""
    has_status = any(column.name == "status" and is_status(column) for column in match.spec.auxiliary)
    if not has_status or "status" not in match.taken:
        return
    body, position = cleared.body, match.taken["status"]
    statuses, _ = read_statuses(match.headers[position], python_cells(body.columns[position]))
    closed = [index for index, status in enumerate(statuses) if status in CLOSED]
    if closed:
        rows = describe_rows(body.rows[closed].tolist())
        cleared.warnings.append(
            f"{body.source}: left out {rows}, as {match.headers[position]!r} says done or cancelled"
        )
        cleared.body = body.take([index for index, status in enumerate(statuses) if status not in CLOSED])


def name_every_row(match: Match, cleared: Cleared) -> None:
    """In a flat sheet, give the rows without a name that of the row above, as a grouped report leaves it out."""
    body, position = cleared.body, match.taken.get(match.spec.columns[0].name)
    if position is None or match.spec.key:
        return
    names = list(python_cells(body.columns[position]))
    # A row with nothing but figures is more likely a subtotal than a further step.
    texts = [body.columns[match.taken[column.name]] for column in match.found if column.kind == "text"]
    blank = [index for index, name in enumerate(names) if index and is_blank(name)]
    unnamed = [index for index in blank if not all(is_blank(column[index]) for column in texts)]
    for index in unnamed:
        names[index] = names[index - 1]
    if unnamed:
        rows = describe_rows(body.rows[unnamed].tolist())
        cleared.notes.append(f"{body.source}: took {match.headers[position]!r} from the row above in {rows}")
        columns = [names if at == position else column for at, column in enumerate(body.columns)]
        cleared.body = replace(body, columns=columns)
