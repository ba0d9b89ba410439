"""The cma package's evolution strategy over a model's encoding."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from makebuy import Context, InputError, Problem, Solver, option
from makebuy_search.search import Search, Vectors, searching

FULL_COVARIANCE = 50
"""The most genes for which the whole covariance matrix is learnt: that takes their cube in time."""
MOST_GENES = 100_000
"""Beyond this, one generation inside the package outlasts the moment within which a solver must stop."""
POPULATION_GENES = 20 * MOST_GENES


@dataclass(frozen=True)
class CmaEs(Solver[Problem]):
    """Covariance matrix adaptation, from the cma package; with a diagonal matrix for long vectors."""

    name = "cma-es"

    population: int | None = option(None, "Vectors in a generation; by default 4 + 2 × genes, up to 60.", minimum=4)
    iterations: int = option(1000, "The most generations.", minimum=0)
    step: float = option(0.3, "The first standard deviation of each gene.", minimum=1e-6, maximum=1)

    def solve(self, problem: Problem, context: Context) -> None:
        with searching(problem, context) as search:
            if search.size > MOST_GENES:
                raise InputError(f"cma-es takes at most {MOST_GENES:,} genes, and this instance has {search.size:,}")
            centre = np.full(search.size, 0.5) if search.start is None else search.start
            # A plan is in hand before the import, which may outlast a short time limit.
            search.costs(centre[None])
            if search.size == 0 or context.should_stop():
                return
            # The package does not work in one dimension, so a lone gene gets an idle companion.
            strategy = self._strategy(np.resize(centre, max(search.size, 2)), search, context)
            for _ in range(self.iterations):
                points = strategy.ask()
                costs = search.costs(_fold(np.array(points)[:, : search.size]))
                strategy.tell(points, np.nan_to_num(costs, posinf=1e300).tolist())
                if strategy.stop():
                    break

    def _strategy(self, centre: Vectors, search: Search, context: Context) -> Any:
        import cma

        size = len(centre)
        if size > FULL_COVARIANCE:
            context.note(f"With {size:,} genes, cma-es adapted only the diagonal of its covariance matrix.")
        settings = {
            # The package's 4 + 3 ln(genes) suits smooth functions, and gets stuck on a decoder's steps.
            "popsize": search.affordable(self.population or min(4 + 2 * size, 60), 4, POPULATION_GENES),
            "CMA_diagonal": size > FULL_COVARIANCE,
            "maxiter": math.inf,
            # Decoders have plateaus, where the default would stop at the first generation of equal costs.
            "tolflatfitness": 20,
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


def _fold(points: Vectors) -> Vectors:
    """Mirror points into the unit cube. Clipping would leave the strategy a plateau outside it to get lost on."""
    return 1 - np.abs(points % 2 - 1)
