"""The features of a model, and the small instances that show whether a solver honours each."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class Case:
    """A small instance on which a feature decides the answer."""

    instance: Mapping[str, Any]
    """Settings and tables in one mapping, as ``load`` takes them."""
    optimum: float | None = None
    """The best objective, known independently of any solver; None if it is not known."""
    _: KW_ONLY
    without: Mapping[str, Any] | None = None
    """The settings and whole tables to replace, to get what a solver sees that ignores the feature. The best plan for
    that instance must be invalid or worse for this one."""
    feasible: bool = True
    """False if it has no valid plan."""
    tolerance: float = 1e-7
    """How far, relatively, the evaluator may be from the optimum: rounding, or a noisy model's error."""


@dataclass(frozen=True)
class Feature:
    """Something that an instance may hold, and that a solver could overlook: a column, a rule or an edge case."""

    name: str
    """Its name in a solver's ``supported_features`` and in the conformance checks, such as ``pins``."""
    help: str
    """What it is, in a sentence."""
    cases: tuple[Case, ...]
    """The instances on which the conformance checks try it."""
    used_by: Callable[[Any], object] | None = None
    """Tells whether a problem has it. Without this it is basic to the model, and every solver must handle it."""
    assumed: bool = True
    """Whether a solver for this model that declares no ``supported_features`` is taken to honour it. Make it False for
    a feature that is added to a released model, which the solvers written before cannot know of."""
