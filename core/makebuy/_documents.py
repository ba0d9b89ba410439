"""The stored form of instances and results. A new format version adds its migration here."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date
from itertools import chain
from typing import Any

import numpy as np

from makebuy._errors import Fault, InputError
from makebuy._problem import Problem
from makebuy._result import Progress, Result
from makebuy._table import Table, plain_values

FORMAT = 1
GUIDE = "guide"
"""The sheet of a template that explains the others."""
_SCALARS = ("seconds", "seed", "stopped", "time_limit", "threads", "version", "instance_hash")


def check_format(version: object, source: str) -> None:
    if str(version).strip() not in ("1", "1.0"):
        message = (
            f"it has format {str(version)[:20]}, but this release reads format {FORMAT}; a newer makebuy may open it"
        )
        raise InputError(Fault(message, source))


def instance_settings(problem: Problem) -> dict[str, Any]:
    """The format, the model and every setting that has a value."""
    settings = {name: plain(value) for name, value in problem.settings.items() if value is not None and value != ()}
    return {"format": FORMAT, "model": problem.model.name, **settings}


def instance_tables(problem: Problem, *, template: bool = False) -> dict[str, Table]:
    """The tables without the optional ones and optional columns that hold nothing. A template keeps those."""
    tables = {}
    for spec in problem.model.tables:
        table = problem.tables[spec.name]
        if template or len(table) or not spec.optional:
            optional = [field.name for field in spec.columns if field.default is None and not template]
            tables[spec.name] = without_empty(table, optional)
    return tables


def without_empty(table: Table, names: list[str]) -> Table:
    """The table without those of the named columns that hold nothing."""
    empty = [name for name in names if name in table and not _holds_something(table[name])]
    return Table({name: column for name, column in table.columns.items() if name not in empty})


def instance_document(problem: Problem) -> dict[str, Any]:
    return {**instance_settings(problem), **instance_tables(problem)}


def with_rows(document: Mapping[str, Any], *, nulls: bool = True) -> dict[str, Any]:
    """A document with each Table as a list of rows. TOML has no null, so it leaves those entries out."""

    def convert(value: Any) -> Any:
        if isinstance(value, Table):
            return table_rows(value) if nulls else convert(table_rows(value))
        if isinstance(value, Mapping):
            return with_rows(value, nulls=nulls)
        return list(map(convert, value)) if isinstance(value, list) else value

    return {name: convert(value) for name, value in document.items() if nulls or value is not None}


def result_document(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "model": result.model,
        "solver": result.solver,
        "status": result.status,
        "sense": result.sense,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        **{name: getattr(result, name) for name in _SCALARS},
        "options": plain(result.options),
        "parts": plain(result.parts),
        "metrics": plain(result.metrics),
        "notes": list(result.notes),
        "plan": dict(result.plan),
        "details": dict(result.details),
        "history": [progress._asdict() for progress in result.history],
    }


def read_result_document(document: Mapping[str, Any], source: str = "") -> Result:
    check_format(document.get("format", FORMAT), source)
    try:
        return Result(
            **{name: document[name] for name in ("model", "solver", "status", "sense")},
            **{
                name: document[name]
                for name in (*_SCALARS, "objective", "bound", "options", "parts")
                if name in document
            },
            metrics={name: math.nan if v is None else v for name, v in document.get("metrics", {}).items()},
            notes=tuple(document.get("notes", ())),
            plan=_plan(document["model"], document["plan"]),
            details={name: _table(rows) for name, rows in document.get("details", {}).items()},
            history=tuple(Progress(*map(entry.get, Progress._fields)) for entry in document.get("history", ())),
        )
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(Fault(f"it is not a saved result ({type(error).__name__}: {error})", source)) from None


def table_rows(table: Table) -> list[dict[str, Any]]:
    """Rows of JSON values: whole numbers without a point, dates as text, None for an empty cell."""
    columns = [column_values(column) for column in table.columns.values()]
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def column_values(column: np.ndarray[Any, Any]) -> list[Any]:
    if column.dtype.kind == "M":
        return [plain(value) for value in column.tolist()]
    if column.dtype.kind != "f":
        return plain_values(column)
    whole = (np.abs(column) < 2**53) & (column == np.rint(column))
    values = np.where(np.isfinite(column), column.astype(object), np.array(None)) if not whole.all() else None
    if values is None:
        return plain_values(column.astype(np.int64))
    values[whole] = column[whole].astype(np.int64).astype(object)
    return plain_values(values)


def plain(value: Any) -> Any:
    """A setting, an option or a mapping of figures as JSON values."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _holds_something(column: np.ndarray[Any, Any]) -> bool:
    return bool((~np.isnan(column)).any() if column.dtype.kind in "fM" else (column != "").any())


def _table(rows: list[dict[str, Any]]) -> Table:
    columns = {}
    for name in dict.fromkeys(chain.from_iterable(rows)):
        values = [row.get(name) for row in rows]
        kinds = set(map(type, values))
        numeric = kinds <= {int, float, type(None)} and kinds != {int}
        columns[name] = np.array(values, dtype=np.float64 if numeric else None if kinds in ({int}, {bool}) else object)
    return Table(columns)


def _plan(model_name: str, tables: Mapping[str, list[dict[str, Any]]]) -> dict[str, Table]:
    """With the declared types if the model is installed; a result opens without it too."""
    from makebuy._input import conform_plan
    from makebuy._registry import registry

    plan = {name: _table(rows) for name, rows in tables.items()}
    model = registry().models.get(model_name)
    if model is None or not plan:
        return plan
    typed = conform_plan(model, tables)  # type: ignore[arg-type]
    return {
        name: Table({column: (typed[name] if column in typed[name] else table)[column] for column in table.columns})
        if len(table)
        else typed[name]
        for name, table in plan.items()
    }
