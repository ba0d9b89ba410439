"""One flat sheet, split into the table of its rows and the table of what holds for each key."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._input.tables.clutter import describe_rows
from makebuy._input.tables.combining import Groups
from makebuy._input.tables.keys import adopt_spellings
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import quoted
from makebuy._schema.columns import default_column, filled
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.origin import Origin
from makebuy._schema.table import plain_values
from makebuy.numerics import Mask


def split_flat_sheet(outer: TableSpec, inner: TableSpec, draft: Draft) -> None:
    """Move the columns of the inner table, such as a job's due date, out of the sheet of the outer one."""
    sheet, key = draft.tables[outer.name], inner.key[0]
    own = [column.name for column in outer.columns if column.name != key]
    given = [c for c in inner.columns if c.name not in (*own, key) and filled(sheet.columns[c.name]).any()]
    if inner.name in draft.tables:
        _match_own_sheet(inner, sheet, draft)
    has_own_values = _any_filled(sheet, own)
    if draft.exported and has_own_values.any():
        _drop_headings(sheet, key, has_own_values | _any_filled(sheet, [column.name for column in given]), draft)
    if given:
        folded = Groups(sheet, inner.key).combined([_field(inner, key), *given], draft)
        sheet.carried = {header: cells for header, cells in sheet.carried.items() if header not in folded.carried}
        draft.tables[inner.name] = _with_own_sheet(inner, folded, draft)
        _drop_rows_of_key_alone(sheet, key, own)
    if draft.exported or given:
        _drop_repeats(sheet, [key, *own], draft)
    sheet.columns = {column.name: sheet.columns[column.name] for column in outer.columns}


def _field(spec: TableSpec, name: str) -> Field:
    return next(column for column in spec.columns if column.name == name)


def _any_filled(sheet: DraftTable, names: list[str]) -> Mask:
    found = np.zeros(len(sheet), bool)
    for name in names:
        found |= filled(sheet.columns[name])
    return found


def _match_own_sheet(inner: TableSpec, sheet: DraftTable, draft: Draft) -> None:
    """Bring the repeated rows of an inner table's own sheet together, and its spelling of the keys to the other."""
    table, key = draft.tables[inner.name], inner.key[0]
    if draft.exported and len(groups := Groups(table, inner.key)) < len(table):
        table = draft.tables[inner.name] = groups.combined(inner.columns, draft)
    adopt_spellings(sheet, key, table.columns[key].tolist(), draft)


def _drop_headings(sheet: DraftTable, key: str, has_values: Mask, draft: Draft) -> None:
    """Drop the rows that hold nothing but a name which no other row has."""
    named = set(sheet.columns[key][has_values].tolist())
    headings = np.array([name not in named for name in sheet.columns[key].tolist()], bool)
    if headings.any():
        texts = format_names([quoted(name) for name in sheet.columns[key][headings]])
        rows = describe_rows(sheet.rows[headings].tolist())
        draft.warnings.append(f"{sheet.source}: skipped {rows}, with nothing but a name ({texts})")
        sheet.keep(~headings)


def _drop_rows_of_key_alone(sheet: DraftTable, key: str, own: list[str]) -> None:
    """Drop the rows that only give a key's values, as the line above a job's steps does in a grouped report."""
    has_own_values = _any_filled(sheet, [name for name in own if name != "status"])
    with_rows = set(sheet.columns[key][has_own_values].tolist())
    sheet.keep(has_own_values | np.array([name not in with_rows for name in sheet.columns[key].tolist()], bool))


def _drop_repeats(sheet: DraftTable, names: list[str], draft: Draft) -> None:
    """Keep one of the rows that a join has repeated, which are equal in every column of the table."""
    columns = [plain_values(sheet.columns[name]) for name in names if filled(sheet.columns[name]).any()]
    seen: dict[tuple[object, ...], int] = {}
    is_first = np.array([seen.setdefault(row, index) == index for index, row in enumerate(zip(*columns, strict=True))])
    if not is_first.all():
        rows = describe_rows(sheet.rows[~is_first].tolist())
        draft.warnings.append(
            f"{sheet.source}: skipped {rows}, equal to an earlier row in every column that is used; "
            "work that is really done twice needs a number of its own"
        )
        sheet.keep(is_first)


def _with_own_sheet(inner: TableSpec, folded: DraftTable, draft: Draft) -> DraftTable:
    """Return the inner table: its own sheet if it has one, with the columns that only the flat sheet gives."""
    key = inner.key[0]
    table = draft.tables.get(inner.name)
    if table is None or not len(table):
        table = folded
    else:
        _merge(inner, table, folded, draft)
    for column in inner.columns:
        if column.name not in table.columns:
            table.columns[column.name] = default_column(column, len(table))
        elif column.name != key and column.default is not None and not column.required:
            table.columns[column.name] = _with_default(column, table.columns[column.name])
    return table


def _merge(inner: TableSpec, table: DraftTable, folded: DraftTable, draft: Draft) -> None:
    key = inner.key[0]
    place = {name: index for index, name in enumerate(folded.columns[key].tolist())}
    rows = np.array([place.get(name, -1) for name in table.columns[key].tolist()], np.intp)
    listed = rows >= 0
    for name, values in folded.columns.items():
        if name == key:
            continue
        if name not in table.headers:
            empty = {"M": np.datetime64("NaT", "D"), "O": ""}.get(values.dtype.kind, np.nan)
            table.columns[name] = np.where(listed, values[rows], np.array(empty, values.dtype))
            table.headers[name] = folded.headers.get(name, name)
            table._elsewhere[name] = Origin(folded.source, folded.rows[rows], folded.headers)
        elif plain_values(values[rows[listed]]) != plain_values(table.columns[name][listed]):
            header = folded.headers.get(name, name)
            draft.warnings.append(f"{folded.source}: {header!r} is not used, as the table {inner.name} gives {name}")


def _with_default(column: Field, values: NDArray[Any]) -> NDArray[Any]:
    defaults = default_column(column, len(values))
    return np.where(filled(values), values, defaults).astype(defaults.dtype)
