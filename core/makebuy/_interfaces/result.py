"""The outcome of a solve, and its stored form."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces import ports
from makebuy._interfaces.documents import FORMAT, check_format, plain, with_rows
from makebuy._schema.added import without_unused
from makebuy._schema.conforming import conform_plan
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Plan, Table

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Stop = Literal["finished", "time-limit", "gap", "cancelled", "interrupted"]
_SCALARS = ("seconds", "seed", "stopped", "time_limit", "threads", "version", "instance_hash")


class Progress(NamedTuple):
    """The best objective and bound at some moment of a solve."""

    seconds: float
    """The time since the solve began."""
    objective: float | None
    """The best plan's objective; None before the first plan."""
    bound: float | None
    """The tightest bound; None before the first."""

    @property
    def gap(self) -> float | None:
        """The relative gap between objective and bound; None without either."""
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan, its value as the evaluator found it, and how far from the best it can be."""

    model: str
    """The model's name."""
    solver: str
    """The solver's name."""
    status: Status
    """``optimal`` (proven), ``feasible`` (a valid plan), ``infeasible`` (proven) or ``unknown`` (no plan found)."""
    sense: Literal["min", "max"]
    """Whether the objective is minimised or maximised."""
    objective: float | None = None
    """The plan's cost or profit; None without a plan."""
    bound: float | None = None
    """A proven limit that no plan can beat; None if the solver gave none."""
    seconds: float = 0.0
    """How long the solve took."""
    seed: int = 0
    """The seed that it ran with."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """Named terms that add up to the objective."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """Further figures from the evaluator."""
    plan: Plan = field(default_factory=dict)
    """Empty unless the status is ``optimal`` or ``feasible``."""
    details: Mapping[str, Table] = field(default_factory=dict, repr=False)
    """Further tables from the evaluator and the solver."""
    notes: Sequence[str] = ()
    """What the user should know, such as why there is no plan."""
    stopped: Stop = "finished"
    """Why it ended: ``finished``, ``time-limit``, ``gap``, ``cancelled`` or ``interrupted``."""
    history: Sequence[Progress] = field(default=(), repr=False)
    """Each improvement of the plan or the bound."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Every option of the solver, as it ran."""
    time_limit: float | None = None
    """The limit in seconds; None if there was none."""
    threads: int = 1
    """The threads that it was allowed."""
    version: str = ""
    """The release of makebuy that made it."""
    instance_hash: str = ""
    """The ``digest`` of the problem."""

    @property
    def gap(self) -> float | None:
        """|objective − bound| / |objective|; None without a plan or a bound."""
        return relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """Write the result in the stored format.

        Returns:
            A document of plain JSON values.
        """
        return with_rows(result_document(self))

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Result:
        """Read a result in any stored format ever released.

        Args:
            document: What ``to_dict`` returned, or a saved result's JSON.

        Returns:
            The result. Its plan has the declared column types if its model is installed.

        Raises:
            InputError: It is not a result, or is of a later format.
        """
        return read_result_document(document)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """Compute |objective − bound| / |objective|, or None without either."""
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    # At an objective of 0 the ratio has no value, and JSON has no infinity: the bound then sets the scale.
    return abs(objective - bound) / abs(objective or bound)


def result_document(result: Result) -> dict[str, Any]:
    """Lay a result out in the stored format, with its tables still as Tables."""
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
    """Read a stored result, or raise InputError with ``source`` as the place."""
    check_format(document.get("format", FORMAT), source)
    try:
        fields = {name: document[name] for name in ("model", "solver", "status", "sense")}
        optional = (*_SCALARS, "objective", "bound", "options", "parts")
        fields |= {name: document[name] for name in optional if name in document}
        metrics = document.get("metrics", {})
        history = document.get("history", ())
        return Result(
            **fields,
            metrics={name: math.nan if value is None else value for name, value in metrics.items()},
            notes=tuple(document.get("notes", ())),
            plan=_plan(document["model"], document["plan"]),
            details={name: _table(rows) for name, rows in document.get("details", {}).items()},
            history=tuple(Progress(step.get("seconds"), step.get("objective"), step.get("bound")) for step in history),
        )
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(Fault(f"it is not a saved result ({type(error).__name__}: {error})", source)) from None


def _table(rows: list[dict[str, Any]]) -> Table:
    names = dict.fromkeys(chain.from_iterable(rows))
    return Table({name: _column([row.get(name) for row in rows]) for name in names})


def _column(values: list[Any]) -> NDArray[Any]:
    """Make a column of the type that its JSON values suggest."""
    kinds = set(map(type, values))
    if kinds in ({int}, {bool}):
        return np.array(values)
    if kinds <= {int, float, type(None)}:
        return np.array(values, np.float64)
    return np.array(values, object)


def _plan(model_name: str, tables: Mapping[str, Any]) -> dict[str, Table]:
    """Read a plan, with the declared types if the model is installed; a result opens without it too."""
    plan = {name: _table(rows) for name, rows in tables.items()}
    model = ports.installed_models().get(model_name)
    if model is None or not plan:
        return plan
    declared = without_unused(model.plan, conform_plan(model.plan, tables))
    return {name: _with_declared_types(table, declared[name]) for name, table in plan.items()}


def _with_declared_types(stored: Table, declared: Table) -> Table:
    if not len(stored):
        return declared
    return Table({name: declared[name] if name in declared else stored[name] for name in stored.columns})
