"""The paper's repeated-perturbation algorithm (RPA)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from makebuy import Context, Solver, option
from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.knapsacks import Knapsacks, Solution, profitability
from makebuy_batches.solvers.opening import open_horizon
from makebuy_threads import in_slices


@dataclass(frozen=True)
class Perturbation(Solver[BatchesProblem]):
    """Han, Lee and Kim's best heuristic: iterative, repeated with the suppliers' profitability shaken at random."""

    name = "perturbation"
    models = ("batches",)
    iterations: int = option(100, "Sets of profitability indices, the first unshaken (the paper's N).", minimum=1)
    patience: int = option(10, "Tries in a row without a gain, for each set (the paper's G).", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        if horizon := open_horizon(problem, context):
            self.search(horizon, context)

    def search(self, horizon: Horizon, context: Context) -> Calendar:
        """Offer each better plan, and return the best one's calendar."""
        original = profitability(horizon)
        workers = [Knapsacks(horizon, context) for _ in range(min(context.threads, self.iterations))]
        best_cost, best = np.inf, horizon.empty_calendar()
        for done in range(0, self.iterations, len(workers)):
            if context.should_stop():
                break
            sets = range(done, min(done + len(workers), self.iterations))
            values = [original * context.rng.uniform(1, 2, len(original)) if number else original for number in sets]
            for solution in in_slices(partial(self._iterate, workers, values), len(values), len(values)):
                if solution.cost < best_cost:
                    best_cost, best = solution.cost, solution.calendar
                    context.offer(horizon.plan(best))
        return best

    def _iterate(self, workers: list[Knapsacks], values: list[Floats], one: slice) -> Solution:
        worker: Knapsacks = workers[one.start]
        return worker.iterate(values[one.start], self.patience)
