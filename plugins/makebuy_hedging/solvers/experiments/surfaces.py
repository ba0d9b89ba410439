"""Factorial designs, their analysis of variance, and quadratic response surfaces.

Factors are coded from -1 to 1. Each replication is a block, because all its runs share their random numbers. In a full
factorial design the centred terms are orthogonal, so each has its own sum of squares, whichever others are kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from makebuy_hedging.simulation import Floats

SIGNIFICANCE = 0.05
CENTRE_POINTS = 3

Term = tuple[int, ...]
"""The factors that are multiplied: one for a main effect, two for an interaction or a square."""


def three_level_design(factors: int) -> Floats:
    return np.array(list(product((-1.0, 0.0, 1.0), repeat=factors)))


def screening_design(factors: int) -> Floats:
    return np.array([*product((-1.0, 1.0), repeat=factors), *[(0.0,) * factors] * CENTRE_POINTS])


@dataclass(frozen=True)
class Source:
    """A row of an ANOVA table."""

    term: Term | str
    sum_of_squares: float
    freedom: int
    f_ratio: float = np.nan
    p_value: float = np.nan


@dataclass(frozen=True)
class Surface:
    """constant + linear · x + x · quadratic · x, from the significant terms."""

    constant: float
    linear: Floats
    quadratic: Floats
    anova: Sequence[Source]
    r_squared: float
    adjusted_r_squared: float

    def __call__(self, x: Floats) -> float:
        return float(self.constant + self.linear @ x + x @ self.quadratic @ x)

    def significant_factors(self) -> set[int]:
        terms = [source.term for source in self.anova if source.p_value < SIGNIFICANCE]
        return {factor for term in terms if isinstance(term, tuple) for factor in term}

    def coefficients(self, centre: Floats, half_range: Floats) -> dict[Term, float]:
        """The same polynomial in the factors' own units, as the paper prints it. The empty term is the constant."""
        quadratic = self.quadratic / np.outer(half_range, half_range)
        linear = self.linear / half_range - (quadratic + quadratic.T) @ centre
        terms: dict[Term, float] = {(): self(-centre / half_range)}
        terms |= {(factor,): float(value) for factor, value in enumerate(linear) if value}
        return terms | {(int(i), int(j)): float(quadratic[i, j]) for i, j in np.argwhere(quadratic)}


def fit(design: Floats, responses: Floats, *, squares: bool = True) -> Surface:
    """Fit responses over (replication, point). A two-level design cannot tell the squares apart, so it has none."""
    from scipy.special import fdtrc

    blocks, factors = len(responses), design.shape[1]
    terms: list[Term] = [(factor,) for factor in range(factors)]
    terms += [*combinations(range(factors), 2), *((factor, factor) for factor in range(factors) if squares)]
    raw = np.array([design[:, term].prod(axis=1) for term in terms])
    columns = raw - raw.mean(axis=1, keepdims=True)

    within = responses - responses.mean(axis=1, keepdims=True)
    effects = columns @ within.mean(axis=0) / (columns**2).sum(axis=1)
    sums = blocks * effects**2 * (columns**2).sum(axis=1)
    residual = float(((within - effects @ columns) ** 2).sum())
    freedom = responses.size - blocks - len(terms)
    # Without this floor, rounding would pass for an effect wherever a response does not vary at all.
    noise = max(residual / freedom, (1e-12 * float(np.abs(responses).max())) ** 2, 1e-300)
    ratios = sums / noise
    chances = fdtrc(1, freedom, ratios)

    kept = np.where(chances < SIGNIFICANCE, effects, 0.0)
    linear, quadratic = kept[:factors], np.zeros((factors, factors))
    for term, effect in zip(terms[factors:], kept[factors:], strict=True):
        quadratic[term] = effect
    between_blocks = len(design) * float(((responses.mean(axis=1) - responses.mean()) ** 2).sum())
    anova = [Source(term, *row) for term, *row in zip(terms, sums, [1] * len(terms), ratios, chances, strict=True)]
    anova += [Source("blocks", between_blocks, blocks - 1), Source("residual", residual, freedom)]

    total, unexplained = float((within**2).sum()), float(((within - kept @ columns) ** 2).sum())
    missed = unexplained / total if kept.any() else float(total > noise * responses.size / 2)
    adjusted = missed * (responses.size - blocks) / (responses.size - blocks - np.count_nonzero(kept))
    return Surface(
        float(responses.mean() - kept @ raw.mean(axis=1)), linear, quadratic, anova, 1 - missed, 1 - adjusted
    )


def constrained_minimum(cost: Surface, services: Sequence[Surface], target: float, design: Floats) -> Floats:
    """The cheapest point of the region at which every service surface reaches the target, or else the nearest miss."""
    from scipy.optimize import Bounds, NonlinearConstraint, minimize

    allowed = max(1 - target, 1e-6)

    def miss(x: Floats) -> float:
        return max(0.0, *((target - service(x)) / allowed - 1e-6 for service in services))

    start = min(design, key=lambda x: (miss(x), cost(x)))
    scale = float(np.abs(cost.linear).sum() + np.abs(cost.quadratic).sum()) or 1.0

    def scaled_cost(x: Floats) -> float:
        return (cost(x) - cost.constant) / scale

    found = minimize(
        scaled_cost,
        start,
        method="SLSQP",
        bounds=Bounds(-1, 1),
        constraints=NonlinearConstraint(lambda x: [(service(x) - target) / allowed for service in services], 0, np.inf),
    )
    return np.asarray(min(np.clip(np.nan_to_num(found.x), -1, 1), start, key=lambda x: (miss(x), cost(x))))
