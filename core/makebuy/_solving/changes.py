"""Which decisions differ between two plans."""

from __future__ import annotations

from collections.abc import Iterator

from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_number
from makebuy._schema.fields import TableSpec
from makebuy._schema.table import Plan, Table, plain_values


def changed_decisions(model: Model, before: Plan, after: Plan) -> Iterator[tuple[str, str, str, str]]:
    """(table, item, before, after) for each row that is added, dropped or changed in one of its ``decisions``."""
    for spec in model.plan if before and after else ():
        old, new = _decisions(spec, before[spec.name]), _decisions(spec, after[spec.name])
        for item in old | new:
            if old.get(item) != new.get(item):
                yield spec.name, item, old.get(item, "none"), new.get(item, "none")


def _decisions(spec: TableSpec, table: Table) -> dict[str, str]:
    decisions = spec.decisions or [column.name for column in spec.columns if column.name not in spec.key]
    items = _described(table, list(spec.key)) if spec.key else [f"row {row + 1}" for row in range(len(table))]
    return dict(zip(items, _described(table, list(decisions)), strict=True))


def _described(table: Table, names: list[str]) -> list[str]:
    """Each row in words: a name as it is, a flag as its column's name if it is set, and a number after its name."""

    def word(name: str, value: object) -> str:
        if isinstance(value, bool) or value is None:
            return name if value else ""
        return f"{name} {format_number(value)}" if isinstance(value, int | float) else str(value)

    columns = [[word(name, value) for value in plain_values(table[name])] for name in names]
    return [", ".join(filter(None, row)) for row in zip(*columns, strict=True)] if names else ["yes"] * len(table)
