"""Which decisions differ between two plans."""

from __future__ import annotations

from typing import NamedTuple

from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_number
from makebuy._schema.fields import TableSpec
from makebuy._schema.table import Plan, Table, plain_values


class Change(NamedTuple):
    """A row of a plan that was added, dropped, or changed in one of its table's ``decisions``."""

    table: str
    item: str
    before: str
    after: str


def compare_plans(model: Model, before: Plan, after: Plan) -> Table:
    """List the decisions that differ between two plans, as a sweep does between its points.

    Args:
        model: The model of both plans.
        before: A result's plan.
        after: Another's, which may be for another instance.

    Returns:
        A row for each change, in words: table, item, before and after. It has none if either plan is empty.
    """
    changes = changed_decisions(model, before, after)
    return Table({name: [getattr(change, name) for change in changes] for name in Change._fields})


def changed_decisions(model: Model, before: Plan, after: Plan) -> list[Change]:
    """List the changes from one plan to another; none if either is missing."""
    if not before or not after:
        return []
    changes = []
    for spec in model.plan:
        old = _decisions(spec, before[spec.name])
        new = _decisions(spec, after[spec.name])
        for item in old | new:
            if old.get(item) != new.get(item):
                changes.append(Change(spec.name, item, old.get(item, "none"), new.get(item, "none")))
    return changes


def decisions_alone(model: Model, plan: Plan) -> Plan:
    """Drop the columns that follow from the decisions, such as start times, for the evaluator to fill in again."""
    tables = {}
    for spec in model.plan:
        chosen = {*spec.key, *_decision_columns(spec)}
        kept = [field.name for field in spec.columns if field.required or field.name in chosen]
        tables[spec.name] = Table({name: plan[spec.name][name] for name in kept if name in plan[spec.name]})
    return tables


def _decision_columns(spec: TableSpec) -> list[str]:
    return list(spec.decisions) or [field.name for field in spec.columns if field.name not in spec.key]


def _decisions(spec: TableSpec, table: Table) -> dict[str, str]:
    items = _in_words(table, list(spec.key)) if spec.key else [f"row {row + 1}" for row in range(len(table))]
    return dict(zip(items, _in_words(table, _decision_columns(spec)), strict=True))


def _in_words(table: Table, names: list[str]) -> list[str]:
    if not names:
        return ["yes"] * len(table)
    columns = [[_word(name, value) for value in plain_values(table[name])] for name in names if name in table]
    return [", ".join(filter(None, row)) for row in zip(*columns, strict=True)]


def _word(column: str, value: object) -> str:
    """Write a name as it is, a flag as its column's name if it is set, and a number after its column's name."""
    if isinstance(value, bool) or value is None:
        return column if value else ""
    if isinstance(value, int | float):
        return f"{column} {format_number(value)}"
    return str(value)
