"""What the checks judge by: plans that the solver or model under test had no say in choosing."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._solving.solve import solve

ROUNDING = 1e-7
BRIEF_SECONDS = 0.5
AMPLE_SECONDS = 30.0
"""For what should end by itself long before, even on a busy machine."""


class ConformanceError(AssertionError):
    """A solver or a model breaks one of the framework's rules."""


def require(condition: object, complaint: str) -> None:
    """Raise ConformanceError with the complaint unless the condition holds."""
    if not condition:
        raise ConformanceError(complaint)


def close(one: float, other: float, tolerance: float = ROUNDING) -> bool:
    """Tell whether two figures differ by no more than rounding."""
    return abs(one - other) <= tolerance * max(abs(one), abs(other), 1.0)


def better(problem: Problem, one: float, other: float, tolerance: float = ROUNDING) -> bool:
    """Tell whether ``one`` is the better objective by more than rounding."""
    return (one < other if problem.model.sense == "min" else one > other) and not close(one, other, tolerance)


@lru_cache(maxsize=16)
def default_result(problem: Problem) -> Result:
    """What the model's default solver finds in a moment, or else in ample time."""
    result = solve(problem, time_limit=BRIEF_SECONDS, threads=1)
    return result if result.plan else solve(problem, time_limit=AMPLE_SECONDS, threads=1)


def sample_vectors(size: int, count: int) -> NDArray[np.float64]:
    """Two opposite corners, then random vectors."""
    vectors = np.random.default_rng(0).random((count, size))
    vectors[:2] = [[0.0], [1.0]]
    return vectors
