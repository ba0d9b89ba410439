"""The default solver."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy_network.problem import NetworkProblem

LARGE = 20_000
"""Firms × days above which the auction takes long enough to want a plan with trade before it."""


@dataclass(frozen=True)
class ColumnGeneration(Solver[NetworkProblem]):
    """Prices every order, finds each firm's best runs as a longest path, and proves a bound from those prices."""

    name = "column-generation"
    models = ("network",)
    iterations: int | None = option(
        None, "Rounds of improvement, and nodes in a small network's MIP; by default, while they help.", minimum=0
    )

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        from makebuy_network.solvers.search import Search

        context.offer(problem.network.as_plan(problem.reference.runs))
        if problem.network.demand.size > LARGE:
            encoding = context.evaluator.encoding
            even = np.outer([0.25, 0.5, 0.75], np.ones(encoding.size))
            context.offer(encoding.decode(even[encoding.fitness(even).argmax()]), tentative=True)
        Search(problem, context).run(self.iterations)
