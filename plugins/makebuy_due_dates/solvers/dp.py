"""The default solver, which docs/solvers/dp.md describes. The method itself is in makebuy_single_machine."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_due_dates.machine import machine_for, plan_making
from makebuy_due_dates.problem import DueDatesProblem


@dataclass(frozen=True)
class Dp(Solver[DueDatesProblem]):
    """Exact dynamic programming over the jobs that the LP relaxation leaves in doubt."""

    name = "dp"
    models = ("due-dates",)
    supported_features = "all"

    memory_mb: int = option(1024, "The most that its tables may take; it then stops with its gap.", minimum=1)

    def solve(self, problem: DueDatesProblem, context: Context) -> None:
        """Offer each selection of the single-machine solver, with its bound."""
        from makebuy_single_machine.selection import select

        machine = machine_for(problem)
        for found in select(machine, problem.prices, context.stop_flag, self.memory_mb << 20):
            context.offer(plan_making(problem, machine, found.made), tentative=not machine.exact)
            context.bound(found.bound, tolerance=found.tolerance)
            if found.out_of_memory:
                context.note(f"The search reached its cap of {self.memory_mb:,} MB; the option memory_mb raises it.")
