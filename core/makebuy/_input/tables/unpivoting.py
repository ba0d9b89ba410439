"""A table with a column for each period or product, as one with a row for each."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from makebuy._input.layout.across import period_number
from makebuy._input.layout.matching import Match
from makebuy._input.sheets import Sheet
from makebuy._input.spelling import loosely
from makebuy._input.tables.clutter import shows_nothing
from makebuy._input.units.parsing import bracketed_unit, split_name
from makebuy._input.units.vocabulary import TIMES
from makebuy._schema.cells import as_text
from makebuy._schema.errors import InputError
from makebuy._schema.frames import Cells, python_cells


def unpivoted(match: Match, body: Sheet) -> tuple[Sheet, dict[str, int]]:
    """Return one row for each filled cell under the labels, and the new position of each column."""
    assert match.spec.across is not None
    labels = _labels(match)
    cells = [(row, at) for at in labels for row, cell in enumerate(body.columns[at]) if not shows_nothing(cell)]
    others = [at for at in range(len(match.headers)) if at not in labels]
    rows = [row for row, _ in cells]
    columns: list[Cells] = [[body.columns[at][row] for row in rows] for at in others]
    columns.append([labels[at] for _, at in cells])
    columns.append([_with_unit(body.columns[at][row], match.headers[at]) for row, at in cells])

    label, value = match.across_column, match.spec.across[1]
    headers = [*(match.headers[at] for at in others), _label_header(match), value]
    taken = {name: others.index(at) for name, at in match.taken.items()}
    taken |= {label: len(others), value: len(others) + 1}
    return replace(body, columns=columns, rows=body.rows[rows], headers=headers), taken


def with_lookups(match: Match, body: Sheet, taken: dict[str, int]) -> tuple[Sheet, dict[str, int]]:
    """Return a sheet with the columns that stand in another table added, and the position of each column."""
    for name, lookup in match.lookups.items():
        cells = [lookup.cells.get(loosely(as_text(key))) for key in python_cells(body.columns[taken[lookup.by]])]
        taken = {name: position + 1 for name, position in taken.items()} | {name: 0}
        body = replace(body, columns=[cells, *body.columns], headers=[lookup.header, *(body.headers or ())])
    return body, taken


def _labels(match: Match) -> dict[int, object]:
    """Return the labels as their column takes them: as they stand, or as the numbers of their periods."""
    column = next(column for column in match.spec.columns if column.name == match.across_column)
    if column.kind == "text":
        return dict(match.across)
    if column.labelled:
        # As bare numbers, periods from 0 would be refused by the column's limit before the model could shift them.
        from_zero = "0" in match.across.values()
        return {at: f"P{label}" if from_zero and label.isdigit() else label for at, label in match.across.items()}
    numbers = {position: period_number(label) for position, label in match.across.items()}
    periods = [number for number in numbers.values() if number is not None]
    for position, number in numbers.items():
        if number is None:
            message = "the model counts periods, not dates; number them 1, 2, 3, …"
            raise InputError(match.fault(repr(match.headers[position]), message))
    for position, (last, first) in zip(list(numbers)[1:], pairwise(periods), strict=True):
        if last in (12, 52, 53) and first == 1 and not set(range(1, last)) <= set(periods):
            message = f"the periods start again after {last}; number them on from the first, as 1, 2, 3, …"
            raise InputError(match.fault(repr(match.headers[position]), message))
    return dict(numbers)


def _label_header(match: Match) -> str:
    """Return a header for the labels that keeps the length of a period, as in "period (week)"."""
    first = next(iter(match.across.values()))
    name, unit = split_name(first)
    lengths = [word for word in (*unit.lower().split(), *name) if word in TIMES]
    is_period = match.spec.across is not None and match.across_column == match.spec.across[0]
    return f"{match.across_column} ({lengths[0] if lengths else 'period'})" if is_period else match.across_column


def _with_unit(cell: object, header: str) -> object:
    """Return a cell with the unit of its own column, as under "Week 3 (kg)", which the one header cannot keep."""
    unit = bracketed_unit(header) if header.endswith((")", "]")) else None
    if unit is None or not (unit.amount or unit.multiple.startswith(("'", "000", "thousand"))):
        return cell
    return f"{cell} {unit.amount or 'thousands'}"
