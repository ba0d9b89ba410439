"""The default solver, which docs/solvers/dp.md describes. The method itself is in makebuy_single_machine."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class Dp(Solver[LateJobsProblem]):
    """Exact dynamic programming: on-time jobs in order of due date less delivery time, late jobs last."""

    name = "dp"
    models = ("late-jobs",)
    supported_features = "all"

    memory_mb: int = option(1024, "The most that its tables may take; it then stops with its gap.", minimum=1)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        """Offer each selection of on-time jobs that the single-machine solver finds, with its bound."""
        from makebuy_single_machine.selection import select

        costs = OutcomeCosts(problem)
        for found in select(costs.machine, costs.savings, context.stop_flag, self.memory_mb << 20):
            context.offer(costs.plan(found.made & (costs.savings > 0)))
            bound = (costs.least_total + found.bound) / costs.scale
            context.bound(bound, tolerance=max(found.tolerance, 1e-15))
            if found.out_of_memory:
                context.note(f"The search reached its cap of {self.memory_mb:,} MB; the option memory_mb raises it.")
