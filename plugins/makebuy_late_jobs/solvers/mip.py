"""An integer program that chooses among all three outcomes, as a check on the reduction that ``dp`` makes."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy.scheduling import solve_whole
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem
from makebuy_late_jobs.programs import outcomes_program, possible_outcomes


@dataclass(frozen=True)
class Mip(Solver[LateJobsProblem]):
    """An integer program: each job is made on time, made late or bought, with a variable for the running load."""

    name = "mip"
    models = ("late-jobs",)
    supported_features = "all"

    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        """Offer first fit's plan, and then the program's, which first fit keeps from overrunning by a tolerance."""
        from makebuy_single_machine.scaling import shrink_factor, whole_values

        costs = OutcomeCosts(problem)
        machine, count = costs.machine.lenient(), len(problem.jobs)
        context.offer(costs.plan(costs.machine.first_fit(np.sign(costs.savings))))
        if not count:
            context.bound(0.0)
            return

        allowed, outcome_costs = possible_outcomes(costs, machine)
        whole_costs, scale, _ = whole_values(outcome_costs)
        objective = whole_costs / shrink_factor(whole_costs, 1e9)
        ticks = machine.ticks[machine.free]
        program = outcomes_program(machine, allowed, objective, shrink_factor(ticks), problem.jobs["job"])

        values, bound = solve_whole(program, context, ticks, whole_costs, backend=self.backend, nodes=self.nodes)
        if values is not None:
            position = np.argsort(machine.order)
            on_time, late, _ = values[: 3 * count].reshape(3, count)[:, position]
            made = on_time + late > 0.5
            context.offer(costs.plan(costs.machine.first_fit(on_time), made))
        if bound is not None:
            context.bound(bound / scale / costs.scale, tolerance=1e-14)
