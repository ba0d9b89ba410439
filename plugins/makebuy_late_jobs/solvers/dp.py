"""The exact default."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy_late_jobs.machine import Choices
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class Dp(Solver[LateJobsProblem]):
    """Exact dynamic programming: on-time jobs in order of due date less delivery time, late jobs last."""

    name = "dp"
    models = ("late-jobs",)

    memory_mb: int = option(1024, "The most that its tables may take; it then stops with its gap.", minimum=1)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        from makebuy_single_machine.selection import select

        choices = Choices(problem)
        machine, savings = choices.machine, choices.savings
        at_best = float(np.minimum(choices.on_time, choices.bought).sum())
        for found in select(machine, savings, context.stop_flag, self.memory_mb << 20):
            context.offer(choices.plan(found.made & (savings > 0)))
            context.bound((at_best + found.bound) / choices.scale, tolerance=max(found.tolerance, 1e-15))
            if found.out_of_memory:
                context.note(f"The search reached its cap of {self.memory_mb:,} MB; the option memory_mb raises it.")
