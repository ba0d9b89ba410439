"""The outcome of a solve, and its stored form."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np

from makebuy._interfaces import ports
from makebuy._interfaces.documents import FORMAT, check_format, plain, with_rows
from makebuy._schema.conforming import conform_plan
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Plan, Table

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Stop = Literal["finished", "time-limit", "gap", "cancelled", "interrupted"]
_SCALARS = ("seconds", "seed", "stopped", "time_limit", "threads", "version", "instance_hash")


class Progress(NamedTuple):
    """The best objective and bound at some moment of a solve."""

    seconds: float
    objective: float | None
    bound: float | None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan, its value as the evaluator found it, and how far from the best it can be."""

    model: str
    solver: str
    status: Status
    sense: Literal["min", "max"]
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    seed: int = 0
    parts: Mapping[str, float] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    plan: Plan = field(default_factory=dict)
    """Empty unless the status is ``optimal`` or ``feasible``."""
    details: Mapping[str, Table] = field(default_factory=dict, repr=False)
    """Further tables from the evaluator and the solver."""
    notes: Sequence[str] = ()
    """What the user should know, such as why there is no plan."""
    stopped: Stop = "finished"
    history: Sequence[Progress] = field(default=(), repr=False)
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    threads: int = 1
    version: str = ""
    instance_hash: str = ""

    @property
    def gap(self) -> float | None:
        """|objective − bound| / |objective|; None without a plan or a bound."""
        return relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values, in the stored format."""
        return with_rows(result_document(self))

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Result:
        """The inverse of ``to_dict``, for every format version ever released."""
        return read_result_document(document)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    # At an objective of 0 the ratio has no value, and JSON has no infinity: the bound then sets the scale.
    return abs(objective - bound) / abs(objective or bound)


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
    plan = {name: _table(rows) for name, rows in tables.items()}
    model = ports.installed_models().get(model_name)
    if model is None or not plan:
        return plan
    typed = conform_plan(model.plan, tables)  # type: ignore[arg-type]
    return {
        name: Table({column: (typed[name] if column in typed[name] else table)[column] for column in table.columns})
        if len(table)
        else typed[name]
        for name, table in plan.items()
    }
