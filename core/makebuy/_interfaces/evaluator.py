"""The truth about a plan, and its encoding as a vector for black-box optimisers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.problem import Problem
from makebuy._schema.conforming import conform_plan
from makebuy._schema.table import Plan, PlanLike, Table
from makebuy.numerics import TOLERANCE

P = TypeVar("P", bound=Problem)


@dataclass(frozen=True)
class Evaluation:
    """What a plan is worth, and every rule that it breaks."""

    objective: float
    parts: Mapping[str, float]
    """Named terms that add up to the objective; in a profit, costs are negative."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    violations: Sequence[str] = ()
    details: Mapping[str, Table] = field(default_factory=dict)
    """Further tables about the plan, such as each firm's profit. They become part of the result."""
    plan: Plan | None = None
    """The plan with what it left open filled in, such as start times; None if there was nothing to add."""

    @property
    def feasible(self) -> bool:
        return not self.violations


class Encoding(ABC):
    """Plans as vectors in [0, 1]^size. Every vector decodes to a plan, a valid one wherever the model allows."""

    size: int
    tolerance: float = TOLERANCE
    """How far, relatively, fitness may be from the evaluator's objective: rounding, or a noisy model's error."""

    @abstractmethod
    def decode(self, vector: NDArray[np.float64]) -> PlanLike:
        """The plan that a vector stands for."""

    @abstractmethod
    def fitness(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """The objective of each row's plan, in the model's own sense. A plan that breaks a rule scores worse than any
        valid one. Any array of shape (count, size) will do, and genes outside [0, 1] count as the nearer end.
        """

    def encode(self, plan: Plan) -> NDArray[np.float64] | None:
        """Override: a vector that decodes to this plan or one close to it, so that a search can start there."""
        return None

    def genes(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """One vector or many as a C-ordered (count, size) array within [0, 1], safe to hand to a kernel."""
        genes = np.atleast_2d(np.asarray(population, dtype=np.float64))
        if genes.ndim != 2 or genes.shape[1] != self.size:
            raise ValueError(f"expected vectors of {self.size} genes, not an array of shape {np.shape(population)}")
        # fmax and fmin, unlike clip, also turn NaN into a valid gene.
        return np.ascontiguousarray(np.fmin(np.fmax(genes, 0.0), 1.0))


class Evaluator(ABC, Generic[P]):
    """Judges plans for one problem, in plain code that shares nothing with the solvers.

    ``seed`` matters only to a noisy model, whose evaluator must draw from streams that no solver uses.
    """

    problem: P
    seed: int
    threads: int

    def __init__(self, problem: P, *, seed: int = 0, threads: int = 1) -> None:
        self.problem = problem
        self.seed = seed
        self.threads = threads

    def evaluate(self, plan: PlanLike) -> Evaluation:
        """The objective, its parts, metrics and violations of anyone's plan."""
        return self.judge(conform_plan(self.problem.model.plan, plan))

    @abstractmethod
    def judge(self, plan: Plan) -> Evaluation:
        """Implement: evaluate a plan whose columns are all present and of their declared type, finite and within
        their limits. Names in it may be unknown and rows repeated: those are violations, never exceptions.
        """

    @cached_property
    def encoding(self) -> Encoding:
        """The model's encoding for this problem; its fitness uses this evaluator's seed and threads."""
        build = self.problem.model.encoding
        if build is None:
            raise NotImplementedError(f"the model {self.problem.model.name} has no encoding")
        return build(self)
