"""The outcome of a solve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from makebuy._table import Plan, Table

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Stop = Literal["finished", "time-limit", "gap", "cancelled", "interrupted"]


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
        from makebuy._documents import result_document, with_rows

        return with_rows(result_document(self))

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Result:
        """The inverse of ``to_dict``, for every format version ever released."""
        from makebuy._documents import read_result_document

        return read_result_document(document)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    # At an objective of 0 the ratio has no value, and JSON has no infinity: the bound then sets the scale.
    return abs(objective - bound) / abs(objective or bound)
