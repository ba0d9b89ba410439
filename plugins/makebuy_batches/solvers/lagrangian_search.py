"""The default solver."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.opening import open_horizon


@dataclass(frozen=True)
class LagrangianSearch(Solver[BatchesProblem]):
    """A Lagrangian bound, and a search guided by its prices. It finishes small instances exactly."""

    name = "lagrangian-search"
    models = ("batches",)
    iterations: int | None = option(
        None, "Rounds of search, of a few milliseconds each. By default it plans to use the time limit.", minimum=1
    )

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        from makebuy_batches.solvers.lagrangian.run import Run

        if horizon := open_horizon(problem, context):
            Run(horizon, context, self.iterations).solve()
