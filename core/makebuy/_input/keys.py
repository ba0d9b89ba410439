"""Keys that repeat within a table, and names that refer to another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from makebuy._input.tables import Reading
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import quoted
from makebuy._schema.errors import Fault, unknown_name
from makebuy._schema.fields import TableSpec


def repeated_keys(spec: TableSpec, reading: Reading) -> Iterator[Fault]:
    if not spec.key or not set(spec.key) <= set(reading.columns):
        return
    parts = [reading.columns[name].tolist() for name in spec.key]
    keys = parts[0] if len(parts) == 1 else list(zip(*parts, strict=True))
    if len(set(keys)) == len(keys):
        return
    first: dict[object, int] = {}
    for index, key in enumerate(keys):
        if first.setdefault(key, index) != index:
            named = ", ".join(f"{name} {quoted(part[index])}" for name, part in zip(spec.key, parts, strict=True))
            earlier = reading.origin.row(first[key])
            yield reading.origin.fault(index, spec.key[-1], f"duplicate {named}; it is already in row {earlier}")


def resolve_references(spec: TableSpec, specs: Sequence[TableSpec], readings: Mapping[str, Reading]) -> Iterator[Fault]:
    """The unknown names. One that differs from a single known name only in case or spacing is put right."""
    reading = readings[spec.name]
    for column in spec.columns:
        target = next((other for other in specs if other.name == column.refers and other.name in readings), None)
        if not (target and column.name in reading.columns and target.key[0] in readings[target.name].columns):
            continue
        known = dict.fromkeys(readings[target.name].columns[target.key[0]].tolist())
        names = reading.columns[column.name].tolist()
        if not (strays := dict.fromkeys(name for name in names if name != "" and name not in known)):
            continue
        counts = Counter(map(_loose, known))
        unique = {_loose(name): name for name in known if counts[_loose(name)] == 1}
        if meant := {name: unique[_loose(name)] for name in strays if _loose(name) in unique}:
            reading.columns[column.name] = np.array([meant.get(name, name) for name in names], dtype=object)
            taken = format_names([f"{typed!r} as {name!r}" for typed, name in meant.items()])
            reading.notes.append(f"{reading.origin.source}: read {taken}")
        for index, name in enumerate(names):
            if name in strays and name not in meant:
                message = unknown_name(target.key[0], str(name), map(str, islice(known, 2000)))
                yield reading.origin.fault(index, column.name, f"{message} (see the table {target.name})")


def _loose(name: object) -> str:
    return " ".join(str(name).casefold().split())
