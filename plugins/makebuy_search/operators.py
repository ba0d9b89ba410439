"""The genetic operators, each on a whole population at once.

They take their randomness as uniform draws in [0, 1), so that a generation needs only one call of the generator.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from makebuy_search.search import Vectors


def roulette(costs: Vectors, spins: Vectors) -> NDArray[np.intp]:
    """An individual for each spin, with a chance in proportion to its lead over the worst.

    The lead stands in for the paper's raw profit, which gives no chances when it is negative or a cost.
    """
    if not np.isfinite(costs).all():
        finite = costs[np.isfinite(costs)]
        costs = np.clip(costs, finite.min(), finite.max()) if len(finite) else np.zeros(len(costs))
    wheel = (costs.max() - costs).cumsum()
    if not 0 < wheel[-1] < np.inf:
        return (spins * len(costs)).astype(np.intp)
    return np.asarray(wheel[:-1].searchsorted(spins * wheel[-1], side="right"))


def cross_two_points(first: Vectors, second: Vectors, rate: float, draws: Vectors) -> None:
    """With chance ``rate``, rows of ``first`` and ``second`` trade the genes between two cuts. Three draws a pair."""
    size = first.shape[1]
    cuts = (draws[:2] * (size + 1)).astype(np.int32)
    cuts *= draws[2] < rate
    positions = np.arange(size, dtype=np.int32)
    between = (positions < cuts[0, :, None]) != (positions < cuts[1, :, None])
    kept = first.copy()
    np.copyto(first, second, where=between)
    np.copyto(second, kept, where=between)


def swap_two_genes(population: Vectors, rate: float, draws: Vectors) -> None:
    """With chance ``rate``, two genes of a row trade places. Three draws a row."""
    rows = (draws[2] < rate).nonzero()[0]
    places = (draws[:2, rows] * population.shape[1]).astype(np.intp)
    population[rows, places] = population[rows, places[::-1]]
