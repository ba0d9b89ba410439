"""The paper's iterative algorithm (IA)."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.knapsacks import Knapsacks, profitability
from makebuy_batches.solvers.opening import open_horizon


@dataclass(frozen=True)
class Iterative(Solver[BatchesProblem]):
    """Han, Lee and Kim's Procedure 1: two-step again and again, from the period that buys the most."""

    name = "iterative"
    models = ("batches",)
    patience: int = option(10, "Tries in a row without a gain before it stops (the paper's G).", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        if horizon := open_horizon(problem, context):
            best = Knapsacks(horizon, context).iterate(profitability(horizon), self.patience)
            context.offer(horizon.plan(best.calendar))
