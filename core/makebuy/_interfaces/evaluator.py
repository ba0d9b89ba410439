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
    """The plan's cost or profit."""
    parts: Mapping[str, float]
    """Named terms that add up to the objective; in a profit, costs are negative."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """Further figures, which are no part of the objective."""
    violations: Sequence[str] = ()
    """Each broken rule, in a sentence."""
    details: Mapping[str, Table] = field(default_factory=dict)
    """Further tables about the plan, such as each firm's profit. They become part of the result."""
    plan: Plan | None = None
    """The plan with what it left open filled in, such as start times; None if there was nothing to add."""

    @property
    def feasible(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations


class Encoding(ABC):
    """Plans as vectors in [0, 1]^size. Every vector decodes to a plan, a valid one wherever the model allows."""

    size: int
    """The number of genes in a vector."""
    tolerance: float = TOLERANCE
    """How far, relatively, fitness may be from the evaluator's objective: rounding, or a noisy model's error."""

    @abstractmethod
    def decode(self, vector: NDArray[np.float64]) -> PlanLike:
        """Implement: turn a vector into its plan.

        Args:
            vector: ``size`` genes, each in [0, 1].

        Returns:
            The plan's tables by name.
        """

    @abstractmethod
    def fitness(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """Implement: score many vectors at once, far faster than decoding and evaluating each.

        Args:
            population: Any array of shape (count, size). Genes outside [0, 1] count as the nearer end.

        Returns:
            The objective of each row's plan, in the model's own sense. A plan that breaks a rule scores worse than any
            valid one.
        """

    def encode(self, plan: Plan) -> NDArray[np.float64] | None:
        """Override: find a vector from which a search can start.

        Args:
            plan: A valid plan.

        Returns:
            A vector that decodes to this plan or one close to it; None if the encoding cannot express it.
        """
        return None

    def genes(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """Make vectors safe to hand to a kernel.

        Args:
            population: One vector, or a row for each of many.

        Returns:
            A C-ordered array of shape (count, size), with every gene in [0, 1].

        Raises:
            ValueError: The vectors do not have ``size`` genes.
        """
        genes = np.atleast_2d(np.asarray(population, dtype=np.float64))
        if genes.ndim != 2 or genes.shape[1] != self.size:
            raise ValueError(f"expected vectors of {self.size} genes, not an array of shape {np.shape(population)}")
        # fmax and fmin, unlike clip, also turn NaN into a valid gene.
        return np.ascontiguousarray(np.fmin(np.fmax(genes, 0.0), 1.0))


class Evaluator(ABC, Generic[P]):
    """Judges plans for one problem, in plain code that prices them independently of the solvers.

    Args:
        problem: The instance.
        seed: It matters only to a noisy model, whose evaluator must draw from streams that no solver uses.
        threads: The most threads that it, and its encoding, may keep busy.
    """

    problem: P
    """The instance."""
    seed: int
    """The seed of a noisy model's draws."""
    threads: int
    """The most threads that it may keep busy."""

    def __init__(self, problem: P, *, seed: int = 0, threads: int = 1) -> None:
        self.problem = problem
        self.seed = seed
        self.threads = threads

    def evaluate(self, plan: PlanLike) -> Evaluation:
        """Evaluate a plan that was made in code.

        Args:
            plan: Its tables by their exact names. Columns with a default may be left out.

        Returns:
            The objective, its parts, metrics and violations.

        Raises:
            InputError: A table or column is missing, or a value is not of its declared kind.
        """
        return self.judge(conform_plan(self.problem.model.plan, plan))

    @abstractmethod
    def judge(self, plan: Plan) -> Evaluation:
        """Implement: evaluate a plan that has passed its declaration.

        Args:
            plan: Every column is present, of its declared type, finite and within its limits. Names in it may be
                unknown and rows repeated: those are violations, never exceptions.

        Returns:
            The objective, its parts, metrics and violations.
        """

    @cached_property
    def encoding(self) -> Encoding:
        """The model's encoding for this problem; its fitness uses this evaluator's seed and threads."""
        build = self.problem.model.encoding
        if build is None:
            raise NotImplementedError(f"the model {self.problem.model.name} has no encoding")
        return build(self)
