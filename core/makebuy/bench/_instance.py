"""One instance of a campaign, and the form in which it travels to a worker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from makebuy._input import example, generate, load
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._schema.errors import InputError
from makebuy.bench._entries import fingerprint
from makebuy.bench._plugin import SuitePlugin


@dataclass(frozen=True)
class Recipe:
    """An instance without reference to any disk: its data, or else what to draw it from."""

    model: str
    data: Mapping[str, Any] | None = None
    generate: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    settings: Mapping[str, Any] = field(default_factory=dict)
    plugin: SuitePlugin | None = None
    """What offers the model, unless that is installed."""

    def build(self, model: Model | None = None) -> Problem:
        """Load or draw the problem. The model is looked up by its name unless it is given."""
        if self.data is not None:
            return load(self.data, model or self.model)
        return _with_settings(generate(model or self.model, self.generate, seed=self.seed), self.settings)


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """One instance of a suite: where it comes from, and what the suite says about it."""

    name: str
    model: Model
    plugin: SuitePlugin | None = None
    """What offers the model, unless that is installed."""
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
        description = {name: getattr(self, name) for name in names} | {"model": self.model.name}
        # Instances of installed models must keep the keys that they have in stores.
        if self.plugin is not None:
            description["plugin"] = self.plugin.description
        return description

    @cached_property
    def key(self) -> str:
        """Its key in the store."""
        return fingerprint(self.description)

    def problem(self) -> Problem:
        """Read or draw the problem, and refuse a file that has changed since the suite was read."""
        if self.seed is not None:
            return self.recipe().build(self.model)
        problem = read_source(self.source, self.model, self.settings)
        if problem.digest != self.digest:
            raise InputError(f"{self.source} has changed since the suite was read")
        return problem

    def recipe(self) -> Recipe:
        """Make the form in which it travels to a worker."""
        if self.seed is not None:
            return Recipe(self.model.name, None, self.generate, self.seed, self.settings, self.plugin)
        problem = self.problem()
        return Recipe(self.model.name, {**problem.settings, **problem.tables}, plugin=self.plugin)


def read_source(source: Path | Problem | None, model: Model | None, settings: Mapping[str, Any]) -> Problem:
    """A file's problem, a given one, or with no source the model's example, its settings changed."""
    if isinstance(source, Path):
        return load(source, model, settings=settings)
    if source is None:
        assert model is not None
        source = example(model)
    return _with_settings(source, settings)


def _with_settings(problem: Problem, settings: Mapping[str, Any]) -> Problem:
    return problem.replace(settings=settings) if settings else problem
