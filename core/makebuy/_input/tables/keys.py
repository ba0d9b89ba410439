"""Keys that repeat within a table, and names that refer to another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from makebuy._input.spelling import loosely
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import quoted
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.errors import Fault, unknown_name
from makebuy._schema.fields import TableSpec


def keys_of(table: DraftTable, key: Sequence[str]) -> list[object]:
    """Return each row's key: its one cell, or a tuple of several."""
    parts = [table.columns[name].tolist() for name in key]
    return parts[0] if len(parts) == 1 else list(zip(*parts, strict=True))


def describe_key(table: DraftTable, key: Sequence[str], index: int) -> str:
    """Return a row's key for a message, as in "job 'A'"."""
    return ", ".join(f"{name} {quoted(table.columns[name][index : index + 1].tolist()[0])}" for name in key)


def repeated_keys(spec: TableSpec, table: DraftTable) -> Iterator[Fault]:
    """Yield a fault for each row whose key an earlier row has."""
    if not spec.key or not set(spec.key) <= set(table.columns):
        return
    keys = keys_of(table, spec.key)
    # For a million keys, sorting their hashes takes a third of the time of a set.
    hashes = np.sort(np.fromiter(map(hash, keys), np.int64, len(keys)))
    if (hashes[1:] != hashes[:-1]).all():
        return
    first: dict[object, int] = {}
    for index, key in enumerate(keys):
        if first.setdefault(key, index) != index:
            message = f"duplicate {describe_key(table, spec.key, index)}; it is already in row {table.rows[first[key]]}"
            yield table.fault(index, spec.key[-1], message)


def join_lines(specs: Sequence[TableSpec], draft: Draft) -> None:
    """Name a job by its order and its line together, if some order has several lines."""
    lined = {
        spec.name: (draft.tables[spec.name], spec.columns[0].name)
        for spec in specs
        if spec.name in draft.tables and any(column.name == "line" for column in spec.auxiliary)
    }
    found = [(table, name) for table, name in lined.values() if {"line", name} <= set(table.columns)]
    pairs = {pair for table, name in found for pair in zip(table.columns[name], table.columns["line"], strict=True)}
    orders = Counter(order for order, line in pairs if line)
    needed = max(orders.values(), default=0) > 1
    for table, name in found:
        header = table.headers["line"]
        if not needed:
            del table.headers["line"]
            _warn_of_production_lines(table, header, draft)
        else:
            table.columns[name] = _joined(table.columns[name].tolist(), table.columns["line"].tolist())
            example = table.columns[name][0]
            together = f"{table.headers[name]!r} and {header!r} together name a {name}, such as {example}"
            if any(column.name == "step" for spec in specs for column in spec.columns) and "step" not in table.headers:
                draft.warnings.append(
                    f"{table.source}: {together}; if its lines are steps, pass --column step={header!r}"
                )
            else:
                draft.notes.append(f"{table.source}: {together}")
        del table.columns["line"]


def _warn_of_production_lines(table: DraftTable, header: str, draft: Draft) -> None:
    """Warn of a column Line that holds names, such as Line A and Line B, and so may be one of machines."""
    lines = set(table.columns["line"].tolist()) - {""}
    are_names = len(lines) > 1 and all(any(map(str.isalpha, line)) for line in lines)
    if are_names and header.lower().startswith("line") and "machine" not in table.headers:
        way_out = f"if it names production lines, pass --column machine={header!r}"
        draft.warnings.append(f"{table.source}: {header!r} is not used, so all the work is on one machine; {way_out}")


def _joined(orders: list[str], lines: list[str]) -> np.ndarray[tuple[int], np.dtype[np.object_]]:
    """Return names such as S1-2. A row without a line continues that of its order above it."""
    latest: dict[str, str] = {}
    names = []
    for order, line in zip(orders, lines, strict=True):
        latest[order] = line or latest.get(order, "")
        names.append(f"{order}-{latest[order]}" if latest[order] else order)
    return np.array(names, dtype=object)


def resolve_references(spec: TableSpec, specs: Sequence[TableSpec], draft: Draft) -> Iterator[Fault]:
    """Yield the unknown names. One that differs from a single known name only in case or spacing is put right."""
    table = draft.tables[spec.name]
    for column in spec.columns:
        target = next((other for other in specs if other.name == column.refers and other.name in draft.tables), None)
        if not (target and column.name in table.columns and target.key[0] in draft.tables[target.name].columns):
            continue
        known = dict.fromkeys(draft.tables[target.name].columns[target.key[0]].tolist())
        adopt_spellings(table, column.name, list(known), draft)
        for index, name in enumerate(table.columns[column.name].tolist()):
            if name != "" and name not in known:
                message = unknown_name(target.key[0], str(name), map(str, islice(known, 2000)))
                yield table.fault(index, column.name, f"{message} (see the table {target.name})")


def adopt_spellings(table: DraftTable, column: str, known: Sequence[object], draft: Draft) -> None:
    """Give each name in a column the spelling of the one known name that it differs from only in case or spacing."""
    names = table.columns[column].tolist()
    if not (strays := set(names) - set(known)):
        return
    counts = Counter(map(loosely, known))
    unique = {loosely(name): name for name in known if counts[loosely(name)] == 1}
    meant = {name: unique[loosely(name)] for name in dict.fromkeys(names) if name in strays and loosely(name) in unique}
    if meant:
        table.columns[column] = np.array([meant.get(name, name) for name in names], dtype=object)
        taken = format_names([f"{typed!r} as {name!r}" for typed, name in meant.items()])
        draft.notes.append(f"{table.source}: read {taken}")
