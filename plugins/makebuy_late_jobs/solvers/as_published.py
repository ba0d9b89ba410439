"""The recurrence of the paper's section 2, without its counters l and m, which no decision depends on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from makebuy import Context, Solver
from makebuy_late_jobs.machine import Choices
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class DpAsPublished(Solver[LateJobsProblem]):
    """Ren's recurrence as printed: every made job, late or not, runs in due-date order. It can miss the optimum."""

    name = "dp-as-published"
    models = ("late-jobs",)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        from makebuy_single_machine.frontiers import TooLargeError, in_given_order

        choices = Choices(problem)
        order = np.argsort(problem.due, kind="stable")

        def offer(made: NDArray[np.bool_]) -> None:
            context.offer(problem.plan(made, *choices.machine.timetable(order[made[order]])))

        offer(choices.late < choices.bought)
        costs = np.array([choices.on_time, choices.late, choices.bought])
        try:
            offer(in_given_order(choices.machine, order, costs, context.should_stop))
        except TooLargeError as error:
            context.note(f"The recurrence was given up, as {error}; each job simply takes its cheaper source.")
