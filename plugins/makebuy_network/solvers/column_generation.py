"""The default solver."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_network.problem import NetworkProblem


@dataclass(frozen=True)
class ColumnGeneration(Solver[NetworkProblem]):
    """Prices every order, finds each firm's best runs as a longest path, and proves a bound from those prices."""

    name = "column-generation"
    models = ("network",)
    iterations: int | None = option(
        None, "Rounds of improvement after the first plan; by default, until they stop helping.", minimum=0
    )

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        from makebuy_network.solvers.search import Search

        context.offer(problem.network.as_plan(problem.reference.runs))
        Search(problem, context).run(self.iterations)
