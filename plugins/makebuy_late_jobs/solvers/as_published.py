"""The recurrence of the paper's section 2, without its counters l and m, which no decision depends on."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver
from makebuy.numerics import Mask
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class DpAsPublished(Solver[LateJobsProblem]):
    """Ren's recurrence as printed: every made job, late or not, runs in due-date order. It can miss the optimum."""

    name = "dp-as-published"
    models = ("late-jobs",)
    supported_features = "all"

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        """Offer each job's cheaper source, and then the best plan that runs the made jobs in due-date order."""
        from makebuy_single_machine.pareto import TooLargeError, in_given_order

        costs = OutcomeCosts(problem)
        order = np.argsort(problem.due, kind="stable")

        def offer(made: Mask) -> None:
            start, finish = costs.machine.timetable(order[made[order]])
            context.offer(problem.plan(made, start, finish))

        offer(costs.late < costs.bought)
        outcomes = np.array([costs.on_time, costs.late, costs.bought])
        try:
            offer(in_given_order(costs.machine, order, outcomes, context.should_stop))
        except TooLargeError as error:
            context.note(f"The recurrence was given up, as {error}; each job simply takes its cheaper source.")
