"""The paper's two-step procedure."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_batches.calendars import plan_of
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.heuristics.knapsacks import KnapsackHeuristic, profitability
from makebuy_batches.solvers.heuristics.reading import Reading


@dataclass(frozen=True)
class TwoStep(Reading, Solver[BatchesProblem]):
    """Han, Lee and Kim's first plan: suppliers by a knapsack a period, then the best quantities."""

    name = "two-step"
    models = ("batches",)
    supported_features = "all"

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Offer the one plan that the procedure builds."""
        horizon = presolve(problem, context)
        if horizon is None:
            return
        solution = KnapsackHeuristic(horizon, context.stop_flag, reading=self).two_step(profitability(horizon))
        context.offer(plan_of(horizon, solution.calendar))
