"""SciPy's differential evolution over a model's encoding."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from makebuy import Context, Problem, Solver, option
from makebuy_search.search import searching

STRATEGIES = ("best1bin", "rand1bin", "currenttobest1bin", "randtobest1bin")
LEAST_POPULATION = 5
MOST_GENES = 4_000_000
"""In a whole population. With more, one generation inside SciPy outlasts the moment within which a solver must stop."""


@dataclass(frozen=True)
class DifferentialEvolution(Solver[Problem]):
    """Differential evolution, from SciPy."""

    name = "differential-evolution"

    population: int = option(60, "Vectors in a generation.", minimum=LEAST_POPULATION)
    iterations: int = option(1000, "The most generations after the first.", minimum=0)
    strategy: str = option("best1bin", "How a trial vector is made.", choices=STRATEGIES)
    crossover: float = option(0.7, "The chance that a gene comes from the mutant.", minimum=0, maximum=1)

    def solve(self, problem: Problem, context: Context) -> None:
        with searching(problem, context) as search:
            # SciPy's own population has 15 members for every gene, far too many for long vectors.
            count = search.affordable(self.population, LEAST_POPULATION, MOST_GENES)
            first = context.rng.random((count, search.size))
            # Long random vectors are all alike, so the centre and two corners give the first differences a direction.
            first[:3] = [[0.5], [0.0], [1.0]]
            if search.start is not None:
                first[0] = search.start
            # A plan is in hand before the import, which may outlast a short time limit.
            search.costs(first[:1])
            if search.size == 0 or context.should_stop():
                return

            from scipy.optimize import Bounds, differential_evolution

            # SciPy's type stubs know of no vectorised objective.
            minimise: Callable[..., object] = differential_evolution
            minimise(
                lambda columns: search.costs(columns.T),
                Bounds(np.zeros(search.size), np.ones(search.size)),
                strategy=self.strategy,
                maxiter=self.iterations,
                recombination=self.crossover,
                init=first,
                rng=context.rng,
                tol=0,
                polish=False,
                updating="deferred",
                vectorized=True,
            )
