"""One instance of a campaign, and the form in which it travels to a worker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from makebuy._input import example, generate, load
from makebuy._interfaces.problem import Problem
from makebuy._schema.errors import InputError
from makebuy.bench._entries import fingerprint


@dataclass(frozen=True)
class Recipe:
    """An instance without reference to any disk: its data, or else what to draw it from."""

    model: str
    data: Mapping[str, Any] | None = None
    generate: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    settings: Mapping[str, Any] = field(default_factory=dict)

    def build(self) -> Problem:
        """Load or draw the problem."""
        if self.data is not None:
            return load(self.data, self.model)
        return _with_settings(generate(self.model, self.generate, seed=self.seed), self.settings)


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """One instance of a suite: where it comes from, and what the suite says about it."""

    name: str
    model: str
    group: str
    settings: Mapping[str, Any]
    generate: Mapping[str, Any] = field(default_factory=dict)
    replicate: int = 0
    seed: int | None = None
    """Set only for a drawn instance, which has no ``source`` and no ``digest``."""
    source: Path | Problem | None = None
    digest: str = ""
    best_known: float | None = None
    labels: frozenset[str]
    """The configurations that run on it."""

    @cached_property
    def description(self) -> dict[str, Any]:
        """All that makes this instance's runs its own. A better best-known value does not."""
        names = ("name", "model", "group", "settings", "generate", "replicate", "seed", "digest")
        return {name: getattr(self, name) for name in names}

    @cached_property
    def key(self) -> str:
        """Its key in the store."""
        return fingerprint(self.description)

    def problem(self) -> Problem:
        """Read or draw the problem, and refuse a file that has changed since the suite was read."""
        if self.seed is not None:
            return self.recipe().build()
        problem = read_source(self.source, self.model, self.settings)
        if problem.digest != self.digest:
            raise InputError(f"{self.source} has changed since the suite was read")
        return problem

    def recipe(self) -> Recipe:
        """Make the form in which it travels to a worker."""
        if self.seed is not None:
            return Recipe(self.model, None, self.generate, self.seed, self.settings)
        problem = self.problem()
        return Recipe(self.model, {**problem.settings, **problem.tables})


def read_source(source: Path | Problem | None, model: str | None, settings: Mapping[str, Any]) -> Problem:
    """A file's problem, a given one, or with no source the model's example, its settings changed."""
    if isinstance(source, Path):
        return load(source, model, settings=settings)
    return _with_settings(source or example(str(model)), settings)


def _with_settings(problem: Problem, settings: Mapping[str, Any]) -> Problem:
    return problem.replace(settings=settings) if settings else problem
