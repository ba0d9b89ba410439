"""An integer program that chooses among all three fates, as a check on the reduction that ``dp`` makes."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy.scheduling import add_running_total, solve_whole
from makebuy_late_jobs.machine import Choices
from makebuy_late_jobs.problem import LateJobsProblem


@dataclass(frozen=True)
class Mip(Solver[LateJobsProblem]):
    """An integer program: each job is made on time, made late or bought, with a variable for the running load."""

    name = "mip"
    models = ("late-jobs",)

    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: LateJobsProblem, context: Context) -> None:
        from makebuy.mip import Program
        from makebuy_single_machine.grid import moderate, whole_values

        choices = Choices(problem)
        machine, count = choices.machine.lenient(), len(problem.jobs)
        context.offer(choices.plan(choices.machine.first_fit(np.sign(choices.savings))))
        if not count:
            context.bound(0.0)
            return

        fates = np.array([choices.on_time, choices.late, choices.bought])[:, machine.order]
        allowed = np.isfinite(fates)
        allowed[0] &= machine.free
        costs, scale, _ = whole_values(np.where(allowed, fates, 0.0).ravel())
        program = Program("min")
        chosen = program.add_variables(3 * count, cost=costs / moderate(costs, 1e9), upper=allowed, integer=True)
        program.add_rows(count, chosen % count, chosen, 1.0, lower=1, upper=1)
        ticks = machine.ticks[machine.free]
        tick = moderate(ticks)
        add_running_total(program, np.flatnonzero(machine.free), ticks / tick, machine.room[machine.free] / tick)

        values, bound = solve_whole(program, context, ticks, costs, backend=self.backend, nodes=self.nodes)
        if values is not None:
            wishes, late = values[: 2 * count].reshape(2, count)[:, np.argsort(machine.order)]
            context.offer(choices.plan(choices.machine.first_fit(wishes), (wishes + late) > 0.5))
        if bound is not None:
            context.bound(bound / scale / choices.scale, tolerance=1e-14)
