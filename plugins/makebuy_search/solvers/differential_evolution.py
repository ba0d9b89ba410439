"""SciPy's differential evolution over a model's encoding."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from makebuy import Context, Problem, Solver, option
from makebuy_search.objective import minimising

STRATEGIES = ("best1bin", "rand1bin", "currenttobest1bin", "randtobest1bin")
# SciPy needs this many to make a trial vector.
MIN_POPULATION = 5
# With more genes in a population, one generation inside SciPy outlasts the time allowed for stopping.
MAX_POPULATION_GENES = 4_000_000


@dataclass(frozen=True)
class DifferentialEvolution(Solver[Problem]):
    """Differential evolution, from SciPy."""

    name = "differential-evolution"

    population: int = option(60, "Vectors in a generation.", minimum=MIN_POPULATION)
    iterations: int = option(1000, "The most generations after the first.", minimum=0)
    strategy: str = option("best1bin", "How a trial vector is made.", choices=STRATEGIES)
    crossover: float = option(0.7, "The chance that a gene comes from the mutant.", minimum=0, maximum=1)

    def solve(self, problem: Problem, context: Context) -> None:
        """Draw the first population, and let SciPy evolve it."""
        with minimising(problem, context) as objective:
            # SciPy's own population has 15 members for every gene, far too many for long vectors.
            count = objective.fit_population(self.population, minimum=MIN_POPULATION, max_genes=MAX_POPULATION_GENES)
            first = context.rng.random((count, objective.size))
            # Long random vectors are all alike, so the centre and two corners give the first differences a direction.
            first[0] = 0.5
            first[1] = 0.0
            first[2] = 1.0
            if objective.start is not None:
                first[0] = objective.start
            # A plan is in hand before the import, which may outlast a short time limit.
            objective.costs(first[:1])
            if objective.size == 0 or context.should_stop():
                return

            from scipy.optimize import Bounds, differential_evolution

            # SciPy's type stubs know of no vectorised objective.
            minimise: Callable[..., object] = differential_evolution
            minimise(
                lambda columns: objective.costs(columns.T),
                Bounds(np.zeros(objective.size), np.ones(objective.size)),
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
