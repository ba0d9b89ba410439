"""The measures by which solvers are compared."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makebuy._interfaces.result import Result
from makebuy.numerics import TOLERANCE

SHIFT = 0.01
"""Seconds added before a geometric mean is taken, so that noise in the shortest times does not dominate it."""


def gap_to_best(objective: float, best: float, sense: str) -> float:
    """How much worse than the best known, as a fraction of it."""
    excess = objective - best if sense == "min" else best - objective
    gap = excess / abs(best or objective) if excess > 0 else 0.0
    return gap if gap > TOLERANCE else 0.0


def seconds_to_best(result: Result, best: float, target: float = 0.0) -> float:
    """Return when the run first held a plan within this gap of the best known, or infinity if it never did."""
    if result.objective is None or gap_to_best(result.objective, best, result.sense) > target:
        return math.inf
    for step in result.history:
        if step.objective is not None and gap_to_best(step.objective, best, result.sense) <= target:
            return step.seconds
    return result.seconds


def primal_gap(objective: float, best: float, sense: str) -> float:
    """Return Berthold's primal gap, |objective − best| / max(|objective|, |best|), or 1 if their signs differ."""
    if gap_to_best(objective, best, sense) == 0:
        return 0.0
    if objective * best < 0:
        return 1.0
    return abs(objective - best) / max(abs(objective), abs(best))


def primal_integral(result: Result | None, best: float, horizon: float) -> float:
    """Integrate the primal gap of the best plan so far from 0 to the horizon, with a gap of 1 before the first plan.

    This is the measure of Berthold (2013). It is in seconds, and is low for a run that finds good plans early.

    Returns:
        The integral.
    """
    if result is None or result.objective is None:
        return horizon
    plans = [(step.seconds, step.objective) for step in result.history if step.objective is not None]
    # A noisy model's plan is judged only at the end, and so has no history.
    plans.append((result.seconds, result.objective))
    integral = 0.0
    since = 0.0
    gap = 1.0
    for seconds, objective in plans:
        until = min(seconds, horizon)
        integral += gap * (until - since)
        since = until
        gap = primal_gap(objective, best, result.sense)
    return integral + gap * (horizon - since)


def gaps_over_time(result: Result | None, best: float, moments: NDArray[np.float64]) -> NDArray[np.float64]:
    """The gap to the best known at each moment, at most 1, which is also the gap of having no plan."""
    if result is None:
        return np.ones(len(moments))
    steps = [(point.seconds, point.objective) for point in result.history if point.objective is not None]
    gaps = np.array([1.0, *(min(1.0, gap_to_best(objective, best, result.sense)) for _, objective in steps)])
    return gaps[np.searchsorted([seconds for seconds, _ in steps], moments, side="right")]


def shifted_geometric_mean(seconds: ArrayLike) -> float:
    """Compute exp(mean(log(t + SHIFT))) − SHIFT."""
    logarithms = np.log(np.asarray(seconds) + SHIFT)
    return float(np.exp(logarithms.mean()) - SHIFT)


def performance_ratios(seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Dolan and Moré's ratios for a (solvers, cases) array: each time over the case's best, infinite if unsolved."""
    seconds = np.maximum(seconds, 1e-6)
    ratios = np.full(seconds.shape, np.inf)
    np.divide(seconds, seconds.min(axis=0), out=ratios, where=np.isfinite(seconds))
    return ratios


def signed_rank_p(differences: NDArray[np.float64]) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test, ties dropped."""
    from scipy.stats import wilcoxon

    differences = differences[differences != 0]
    if len(differences) < 2:
        return 1.0
    return float(wilcoxon(differences).pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Correct p-values for being one of many, by Holm's step-down method."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    tests_left = np.arange(len(order), 0, -1)
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * tests_left)
    return [min(float(p), 1.0) for p in adjusted]


def too_small(pair_counts: Sequence[int], p_values: Sequence[float], significance: float) -> list[bool]:
    """Say of each signed-rank test whether it could not have been significant, even had one side won every pair.

    Args:
        pair_counts: For each test, its pairs that are not ties.
        p_values: Their p-values before Holm's correction.
        significance: The level that a corrected p-value must be below.

    Returns:
        A flag for each test.
    """
    flags = []
    for test, pairs in enumerate(pair_counts):
        # Two of the 2ⁿ equally likely patterns of signs are that extreme.
        least_p = min(1.0, 2.0 ** (1 - pairs))
        at_best = [*p_values[:test], least_p, *p_values[test + 1 :]]
        flags.append(holm(at_best)[test] >= significance)
    return flags
