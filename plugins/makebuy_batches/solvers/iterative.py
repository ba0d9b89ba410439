"""The paper's iterative algorithm."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.calendars import plan_of
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.heuristics.knapsacks import PAPER_PATIENCE, KnapsackHeuristic, profitability
from makebuy_batches.solvers.heuristics.reading import Reading


@dataclass(frozen=True)
class Iterative(Reading, Solver[BatchesProblem]):
    """Han, Lee and Kim's Procedure 1: two-step again and again, from the period that buys the most."""

    name = "iterative"
    models = ("batches",)
    supported_features = "all"
    patience: int = option(PAPER_PATIENCE, "Tries in a row without a gain before it stops (the paper's G).", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Offer the best plan of all the tries."""
        horizon = presolve(problem, context)
        if horizon is None:
            return
        solution = KnapsackHeuristic(horizon, context.stop_flag, reading=self).iterate(
            profitability(horizon), self.patience
        )
        context.offer(plan_of(horizon, solution.calendar))
