"""The cma package's evolution strategy over a model's encoding."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from makebuy import Context, InputError, Problem, Solver, option
from makebuy.numerics import Floats
from makebuy_search.objective import Objective, minimising

# The most genes for which the whole covariance matrix is learnt, which takes their cube in time.
MAX_GENES_FULL_COVARIANCE = 50
# With more genes in a vector or a population, one generation inside the package outlasts the time allowed for stopping.
MAX_GENES = 100_000
MAX_POPULATION_GENES = 20 * MAX_GENES
# The default population grows from the first figure by two for each gene, up to the second. The package's own
# 4 + 3 ln(genes) suits smooth functions, and gets stuck on a decoder's steps.
MIN_POPULATION = 4
MAX_DEFAULT_POPULATION = 60
# Decoders have plateaus, so it stops only after this many generations of equal costs, and not at the first.
FLAT_GENERATIONS = 20
# The package needs finite costs.
WORST_COST = 1e300


@dataclass(frozen=True)
class CmaEs(Solver[Problem]):
    """Covariance matrix adaptation, from the cma package; with a diagonal matrix for long vectors."""

    name = "cma-es"

    population: int | None = option(
        None, "Vectors in a generation; by default 4 + 2 × genes, up to 60.", minimum=MIN_POPULATION
    )
    iterations: int = option(1000, "The most generations.", minimum=0)
    step: float = option(0.3, "The first standard deviation of each gene.", minimum=1e-6, maximum=1)

    def solve(self, problem: Problem, context: Context) -> None:
        """Run the strategy from the starting plan or the centre of the cube."""
        with minimising(problem, context) as objective:
            if objective.size > MAX_GENES:
                raise InputError(f"cma-es takes at most {MAX_GENES:,} genes, and this instance has {objective.size:,}")
            centre = np.full(objective.size, 0.5) if objective.start is None else objective.start
            # A plan is in hand before the import, which may outlast a short time limit.
            objective.costs(centre[None])
            if objective.size == 0 or context.should_stop():
                return
            # The package does not work in one dimension, so a lone gene gets an idle companion.
            padded_centre = np.resize(centre, max(objective.size, 2))
            strategy = self._strategy(padded_centre, objective, context)
            for _ in range(self.iterations):
                points = strategy.ask()
                vectors = _reflect(np.array(points)[:, : objective.size])
                costs = objective.costs(vectors)
                strategy.tell(points, np.nan_to_num(costs, posinf=WORST_COST).tolist())
                if strategy.stop():
                    break

    def _strategy(self, centre: Floats, objective: Objective, context: Context) -> Any:
        import cma

        size = len(centre)
        diagonal = size > MAX_GENES_FULL_COVARIANCE
        if diagonal:
            context.note(f"With {size:,} genes, cma-es adapted only the diagonal of its covariance matrix.")
        wanted = self.population or min(MIN_POPULATION + 2 * size, MAX_DEFAULT_POPULATION)
        settings = {
            "popsize": objective.fit_population(wanted, minimum=MIN_POPULATION, max_genes=MAX_POPULATION_GENES),
            "CMA_diagonal": diagonal,
            "maxiter": math.inf,
            "tolflatfitness": FLAT_GENERATIONS,
            "tolfun": 0,
            # Our generator, and no seeding of NumPy's global one.
            "randn": lambda *shape: context.rng.standard_normal(shape),
            "seed": math.nan,
            # No output, no log files, and no reading of options from a file in the current folder.
            "verbose": -9,
            "verb_log": 0,
            "signals_filename": "",
        }
        return cma.CMAEvolutionStrategy(centre, self.step, settings)


def _reflect(points: Floats) -> Floats:
    """Reflect points into the unit cube. Clipping would leave the strategy a plateau outside it to get lost on."""
    return 1 - np.abs(points % 2 - 1)
