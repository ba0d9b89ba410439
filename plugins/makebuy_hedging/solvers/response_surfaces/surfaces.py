"""Quadratic response surfaces, their analysis of variance, and their constrained minimum.

Each replication is a block, because all its runs share their random numbers. In a full factorial design the centred
terms are orthogonal, so each has its own sum of squares, whichever others are kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from makebuy.numerics import Floats

SIGNIFICANCE = 0.05
"""A term stays in a surface if its p-value is below this, as in the paper."""
ROUNDING_NOISE = 1e-12
"""Noise counts as at least this share of a response. Otherwise rounding would pass for an effect on a constant."""
SERVICE_SLACK = 1e-6
"""SLSQP meets a constraint to about this accuracy."""

Term = tuple[int, ...]
"""The factors that are multiplied: one for a main effect, two for an interaction or a square."""


@dataclass(frozen=True)
class Source:
    """A source of variation, which is a row of an ANOVA table."""

    term: Term | str
    sum_of_squares: float
    freedom: int
    f_ratio: float = np.nan
    p_value: float = np.nan


@dataclass(frozen=True)
class Surface:
    """The polynomial constant + linear · x + x · quadratic · x of the significant terms, in coded factors."""

    constant: float
    linear: Floats
    quadratic: Floats
    anova: Sequence[Source]
    r_squared: float
    adjusted_r_squared: float

    def __call__(self, x: Floats) -> float:
        """Return the response at a point."""
        return float(self.constant + self.linear @ x + x @ self.quadratic @ x)

    def significant_factors(self) -> set[int]:
        """Return the factors that take part in any significant term."""
        factors: set[int] = set()
        for source in self.anova:
            if isinstance(source.term, tuple) and source.p_value < SIGNIFICANCE:
                factors.update(source.term)
        return factors

    def coefficients(self, centre: Floats, half_range: Floats) -> dict[Term, float]:
        """Return the polynomial in the factors' own units, as the paper prints it. The empty term is the constant."""
        quadratic = self.quadratic / np.outer(half_range, half_range)
        linear = self.linear / half_range - (quadratic + quadratic.T) @ centre
        terms: dict[Term, float] = {(): self(-centre / half_range)}
        terms |= {(factor,): float(value) for factor, value in enumerate(linear) if value}
        terms |= {(int(i), int(j)): float(quadratic[i, j]) for i, j in np.argwhere(quadratic)}
        return terms


def fit(design: Floats, responses: Floats, *, squares: bool = True) -> Surface:
    """Fit responses over (replication, point) by least squares, and keep the terms that an F-test finds significant.

    A two-level design cannot tell the squares apart, so it is fitted without them.

    Returns:
        The surface, with its ANOVA.
    """
    from scipy.special import fdtrc

    blocks = len(responses)
    factors = design.shape[1]
    terms = _terms(factors, squares)
    regressors = np.array([design[:, term].prod(axis=1) for term in terms])
    centred = regressors - regressors.mean(axis=1, keepdims=True)
    norms = (centred**2).sum(axis=1)

    within_blocks = responses - responses.mean(axis=1, keepdims=True)
    effects = centred @ within_blocks.mean(axis=0) / norms
    sums_of_squares = blocks * effects**2 * norms
    residual = float(((within_blocks - effects @ centred) ** 2).sum())
    freedom = responses.size - blocks - len(terms)
    rounding = (ROUNDING_NOISE * float(np.abs(responses).max())) ** 2
    error_variance = max(residual / freedom, rounding, 1e-300)
    f_ratios = sums_of_squares / error_variance
    p_values = fdtrc(1, freedom, f_ratios)

    anova = [Source(term, sums_of_squares[i], 1, f_ratios[i], p_values[i]) for i, term in enumerate(terms)]
    between_blocks = len(design) * float(((responses.mean(axis=1) - responses.mean()) ** 2).sum())
    anova += [Source("blocks", between_blocks, blocks - 1), Source("residual", residual, freedom)]

    kept = np.where(p_values < SIGNIFICANCE, effects, 0.0)
    quadratic = np.zeros((factors, factors))
    for term, effect in zip(terms[factors:], kept[factors:], strict=True):
        quadratic[term] = effect

    total = float((within_blocks**2).sum())
    if kept.any():
        unexplained = float(((within_blocks - kept @ centred) ** 2).sum()) / total
    else:
        # A constant explains all of a response that does not vary, and none of one that does.
        varies = total > error_variance * responses.size / 2
        unexplained = 1.0 if varies else 0.0
    total_freedom = responses.size - blocks
    return Surface(
        constant=float(responses.mean() - kept @ regressors.mean(axis=1)),
        linear=kept[:factors],
        quadratic=quadratic,
        anova=anova,
        r_squared=1 - unexplained,
        adjusted_r_squared=1 - unexplained * total_freedom / (total_freedom - np.count_nonzero(kept)),
    )


def _terms(factors: int, squares: bool) -> list[Term]:
    terms: list[Term] = [(factor,) for factor in range(factors)]
    terms += combinations(range(factors), 2)
    if squares:
        terms += [(factor, factor) for factor in range(factors)]
    return terms


def constrained_minimum(cost: Surface, services: Sequence[Surface], target: float, design: Floats) -> Floats:
    """Return the cheapest point of the cube at which every service reaches the target, or else the nearest miss."""
    from scipy.optimize import Bounds, NonlinearConstraint, minimize

    # Both are scaled to about 1, as SLSQP expects.
    service_scale = max(1 - target, SERVICE_SLACK)
    cost_scale = float(np.abs(cost.linear).sum() + np.abs(cost.quadratic).sum()) or 1.0

    def scaled_cost(x: Floats) -> float:
        return (cost(x) - cost.constant) / cost_scale

    def surpluses(x: Floats) -> list[float]:
        return [(service(x) - target) / service_scale for service in services]

    def miss_then_cost(x: Floats) -> tuple[float, float]:
        return max(0.0, -min(surpluses(x)) - SERVICE_SLACK), cost(x)

    start = min(design, key=miss_then_cost)
    served = NonlinearConstraint(surpluses, 0, np.inf)
    found = minimize(scaled_cost, start, method="SLSQP", bounds=Bounds(-1, 1), constraints=served)
    inside = np.clip(np.nan_to_num(found.x), -1, 1)
    return np.asarray(min(inside, start, key=miss_then_cost))
