"""The paper's two-step procedure (TSP)."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.knapsacks import Knapsacks, profitability
from makebuy_batches.solvers.opening import open_horizon


@dataclass(frozen=True)
class TwoStep(Solver[BatchesProblem]):
    """Han, Lee and Kim's first plan: suppliers by a knapsack a period, then the best quantities."""

    name = "two-step"
    models = ("batches",)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        if horizon := open_horizon(problem, context):
            context.offer(horizon.plan(Knapsacks(horizon, context).two_step(profitability(horizon)).calendar))
