"""Tables that were made in code, brought to their declaration."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.columns import default_column, read_column
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import TableSpec
from makebuy._schema.frames import split_frame
from makebuy._schema.origin import Origin
from makebuy._schema.table import Plan, PlanLike, Table

_PLAIN = Conventions()


def conform_plan(specs: Sequence[TableSpec], plan: PlanLike, checked: Sequence[NDArray[Any]] = ()) -> Plan:
    """Return a copy of a plan made in code, every column present and of its declared type.

    Args:
        specs: The plan's tables, whose names must be exact.
        plan: The plan.
        checked: Read-only columns of names that have been read already. One of these very arrays is taken as it is.

    Returns:
        The plan.

    Raises:
        InputError: If a table or a column is missing or bad.
    """
    if not isinstance(plan, Mapping):
        raise InputError(f"expected a plan's tables by name, found a {type(plan).__name__}")
    names = [spec.name for spec in specs]
    if strays := [Fault(unknown_name("plan table", name, names)) for name in plan if name not in names]:
        raise InputError(strays)
    if absent := [spec.name for spec in specs if spec.name not in plan and not spec.optional]:
        raise InputError(f"the plan has no table {absent[0]}")
    return {spec.name: _conform(spec, plan.get(spec.name, []), checked) for spec in specs}


def empty_table(spec: TableSpec) -> Table:
    """Return a table with the declared columns and no rows."""
    return Table({column.name: default_column(column, 0) for column in spec.columns})


def _conform(spec: TableSpec, table: Any, checked: Sequence[NDArray[Any]]) -> Table:
    origin = Origin(f"plan table {spec.name}")
    headers, cells, height = split_frame(table, origin.source)
    if not cells:
        return empty_table(spec)
    given = dict(zip(headers, cells, strict=True))
    columns, faults = {}, []
    for field in spec.columns:
        is_name = field.kind == "text" and not field.choices and field.check is None
        if is_name and any(given.get(field.name) is names for names in checked):
            columns[field.name] = np.asarray(given[field.name])
        elif field.name in given:
            columns[field.name], found = read_column(field, given[field.name], _PLAIN, origin)
            faults += found
        elif field.required:
            faults.append(origin.fault(None, field.name, "this column is missing"))
        else:
            columns[field.name] = default_column(field, height)
    if faults:
        raise InputError(faults)
    return Table(columns)
