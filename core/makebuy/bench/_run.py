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
    """The instance's name in its suite."""
    model: str
    """The model's name."""
    group: str = ""
    """The group of the instance's block."""
    generate: Mapping[str, Any] = field(default_factory=dict)
    """The instance's point in the grid of generator settings."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The instance's point in the grid of the model's settings."""
    replicate: int = 0
    """Which of the instances drawn at that point, from 0."""
    instance_seed: int | None = None
    """The seed with which ``makebuy generate`` draws this instance."""
    best_known: float | None = None
    """The suite's best-known objective for the instance."""

    label: str
    """The solver's name in reports."""
    solver: str
    """The solver's own name."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """As the suite gave them; the result has every option."""
    time_limit: float | None = None
    """Seconds; None for no limit."""
    threads: int = 1
    """The threads that the solver was allowed."""
    seed: int
    """The solver's seed."""

    result: Result | None = field(default=None, repr=False)
    """What the solve returned, unless the run failed."""
    failure: Failure | None = None
    """How it failed: ``error``, ``crash``, ``timeout`` or ``memory``."""
    message: str = ""
    """What went wrong, if the run failed."""
    peak_memory: float = 0.0
    """Resident megabytes of the worker process and its children together."""
    machine: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The worker's hardware and, under ``versions``, its software."""

    @property
    def status(self) -> Status | Literal["failed"]:
        """The result's status, or ``failed``."""
        return "failed" if self.result is None else self.result.status

    @property
    def objective(self) -> float | None:
        """The plan's objective; None without a plan."""
        return None if self.result is None else self.result.objective

    @property
    def bound(self) -> float | None:
        """The run's own bound; None without one."""
        return None if self.result is None else self.result.bound

    @property
    def gap(self) -> float | None:
        """The proven gap, between this run's own objective and bound."""
        return None if self.result is None else self.result.gap

    @property
    def seconds(self) -> float | None:
        """How long the solve took; None if the run failed."""
        return None if self.result is None else self.result.seconds
