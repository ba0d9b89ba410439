"""What goes to a worker, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass

from makebuy.bench._configuration import Configuration
from makebuy.bench._instance import Recipe
from makebuy.bench._run import Failure

MEGABYTE = 2**20


@dataclass(frozen=True)
class Task:
    """A run that a worker is to make."""

    configuration: Configuration
    recipe: Recipe
    seed: int


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A finished run, already in the store's form: the workers share that work, and the campaign only files it."""

    result: str | None = None
    """The result's document, less its plan and details, as JSON."""
    tables: bytes | None = None
    """The plan and details, as compressed JSON."""
    failure: Failure | None = None
    message: str = ""
    peak_memory: float = 0.0
    machine: str = "{}"
