"""An integer program that chooses among all three outcomes, as a check on the reduction that ``dp`` makes."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy.scheduling import add_running_total, solve_whole
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class Mip(Solver[LateJobsProblem]):
    """An integer program: each job is made on time, made late or bought, with a variable for the running load."""

    name = "mip"
    models = ("late-jobs",)

    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        """Offer first fit's plan, and then the program's, which first fit keeps from overrunning by a tolerance."""
        from makebuy.mip import Program
        from makebuy_single_machine.scaling import shrink_factor, whole_values

        costs = OutcomeCosts(problem)
        machine, count = costs.machine.lenient(), len(problem.jobs)
        context.offer(costs.plan(costs.machine.first_fit(np.sign(costs.savings))))
        if not count:
            context.bound(0.0)
            return

        # A binary variable for each outcome of each job: first all "on time", then all "late", then all "bought".
        outcomes = np.array([costs.on_time, costs.late, costs.bought])[:, machine.order]
        allowed = np.isfinite(outcomes)
        allowed[0] &= machine.free
        whole_costs, scale, _ = whole_values(np.where(allowed, outcomes, 0.0).ravel())
        objective = whole_costs / shrink_factor(whole_costs, 1e9)
        program = Program("min")
        chosen = program.add_variables(3 * count, cost=objective, upper=allowed, integer=True)
        program.add_rows(count, chosen % count, chosen, 1.0, lower=1, upper=1)
        ticks = machine.ticks[machine.free]
        tick = shrink_factor(ticks)
        add_running_total(program, np.flatnonzero(machine.free), ticks / tick, machine.room[machine.free] / tick)

        values, bound = solve_whole(program, context, ticks, whole_costs, backend=self.backend, nodes=self.nodes)
        if values is not None:
            position = np.argsort(machine.order)
            on_time, late, _ = values[: 3 * count].reshape(3, count)[:, position]
            made = on_time + late > 0.5
            context.offer(costs.plan(costs.machine.first_fit(on_time), made))
        if bound is not None:
            context.bound(bound / scale / costs.scale, tolerance=1e-14)
