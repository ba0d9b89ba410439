"""Columns that were added to a released model. Where one is not used, keys and plans are as they were without it."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

from makebuy._schema.columns import default_column
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.table import Plan, Table, plain_values


def is_unused(field: Field, columns: Mapping[str, NDArray[Any]]) -> bool:
    """Return whether this is an added column that the table lacks, or in which it has only the default."""
    if not field.added:
        return False
    column = columns.get(field.name)
    return column is None or plain_values(column) == plain_values(default_column(field, len(column)))


def key_in_use(spec: TableSpec, columns: Mapping[str, NDArray[Any]]) -> tuple[str, ...]:
    """Return a table's key without its unused added columns."""
    unused = {field.name for field in spec.columns if is_unused(field, columns)}
    return tuple(name for name in spec.key if name not in unused)


def without_unused(specs: Sequence[TableSpec], plan: Plan) -> Plan:
    """Return a plan without its unused added columns."""
    tables = dict(plan)
    for spec in specs:
        columns = plan[spec.name].columns
        if unused := {field.name for field in spec.columns if is_unused(field, columns)}:
            tables[spec.name] = Table({name: column for name, column in columns.items() if name not in unused})
    return tables
