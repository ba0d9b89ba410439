"""The record of one solver on one instance with one seed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from makebuy._interfaces.result import Result, Status

Failure = Literal["error", "crash", "timeout", "memory"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """One stored run. It has either a ``result`` or a ``failure``."""

    instance: str
    model: str
    group: str = ""
    generate: Mapping[str, Any] = field(default_factory=dict)
    """The instance's point in the grid of generator settings."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The instance's point in the grid of the model's settings."""
    replicate: int = 0
    """Which of the instances drawn at that point, from 0."""
    instance_seed: int | None = None
    """The seed with which ``makebuy generate`` draws this instance."""
    best_known: float | None = None

    label: str
    solver: str
    options: Mapping[str, Any] = field(default_factory=dict)
    """As the suite gave them; the result has every option."""
    time_limit: float | None = None
    threads: int = 1
    seed: int

    result: Result | None = field(default=None, repr=False)
    failure: Failure | None = None
    message: str = ""
    """What went wrong, if the run failed."""
    peak_memory: float = 0.0
    """Resident megabytes of the worker process and its children together."""
    machine: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The worker's hardware and, under ``versions``, its software."""

    @property
    def status(self) -> Status | Literal["failed"]:
        return "failed" if self.result is None else self.result.status

    @property
    def objective(self) -> float | None:
        return None if self.result is None else self.result.objective

    @property
    def bound(self) -> float | None:
        return None if self.result is None else self.result.bound

    @property
    def gap(self) -> float | None:
        """The proven gap, between this run's own objective and bound."""
        return None if self.result is None else self.result.gap

    @property
    def seconds(self) -> float | None:
        return None if self.result is None else self.result.seconds
