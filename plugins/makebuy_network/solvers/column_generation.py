"""The default solver: Lagrangian relaxation and column generation, with primal heuristics."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy_network.problem import NetworkProblem

LARGE = 20_000
"""With more firm-days, the subgradient method takes long enough to want a plan with trade before it."""
EVEN_GENES = (0.25, 0.5, 0.75)
"""That plan is the best of the chromosomes in which every gene has one of these values."""


@dataclass(frozen=True)
class ColumnGeneration(Solver[NetworkProblem]):
    """Prices every order, finds each firm's best runs as a longest path, and proves a bound from those prices."""

    name = "column-generation"
    models = ("network",)
    supported_features = "all"
    iterations: int | None = option(
        None, "Rounds of improvement, and nodes in a small network's MIP; by default, while they help.", minimum=0
    )

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        """Offer the reference plan, and then improve plan and bound stage by stage."""
        from makebuy_network.solvers.decomposition.stages import Decomposition

        context.offer(problem.network.as_plan(problem.reference.runs))
        if problem.network.demand.size > LARGE:
            encoding = context.evaluator.encoding
            vectors = np.outer(EVEN_GENES, np.ones(encoding.size))
            best = vectors[encoding.fitness(vectors).argmax()]
            context.offer(encoding.decode(best), tentative=True)
        Decomposition(problem, context).run(self.iterations)
