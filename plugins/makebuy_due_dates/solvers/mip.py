"""The paper's method: an integer program, and its LP bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Context, InputError, Problem, Solver, SolverError, option
from makebuy.scheduling import solve_whole
from makebuy_due_dates.machine import machine_for, plan_making
from makebuy_due_dates.problem import DueDatesProblem

if TYPE_CHECKING:
    from makebuy_single_machine.machine import Machine

FORMULATIONS = ("running-load", "so", "mso", "mso-cuts")


@dataclass(frozen=True)
class Mip(Solver[DueDatesProblem]):
    """Hong and Lee's integer programs, or a sparse one with a variable for the running load."""

    name = "mip"
    models = ("due-dates",)
    supported_features = "all"

    formulation: str = option("running-load", "The program; mso-cuts adds inequalities 7 to 9.", choices=FORMULATIONS)
    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: DueDatesProblem, context: Context) -> None:
        """Offer first fit's plan, and then the program's, which first fit keeps from overrunning by a tolerance."""
        machine = machine_for(problem)
        keys = np.ones(len(problem.jobs))
        context.offer(plan_making(problem, machine, machine.first_fit(keys)))
        scaled = _ScaledProgram(problem, machine.lenient(), self.formulation)
        if not len(scaled.jobs):
            context.bound(scaled.cost(0), tolerance=1e-14)
            return
        values, bound = solve_whole(
            scaled.program, context, scaled.ticks, scaled.prices, backend=self.backend, nodes=self.nodes
        )
        if values is not None:
            keys[scaled.jobs] = values[: len(scaled.jobs)]
            context.offer(plan_making(problem, machine, machine.first_fit(keys)))
        if bound is not None:
            context.bound(scaled.cost(bound), tolerance=1e-14)


def lp_bound(problem: Problem, formulation: str = "mso", *, backend: str = "cbc") -> float:
    """Solve a formulation's LP relaxation, in which jobs may be bought in part.

    Args:
        problem: An instance of ``due-dates``.
        formulation: "so", "mso", "mso-cuts" or "running-load".
        backend: "cbc" or "highs".

    Returns:
        The least outsourcing cost of the relaxation, which no plan can beat.

    Raises:
        InputError: If the problem is of another model, its pins conflict, or the formulation is unknown.
        SolverError: If the back end fails.
    """
    from makebuy.mip import solve

    if not isinstance(problem, DueDatesProblem) or formulation not in FORMULATIONS:
        raise InputError(f"expected a due-dates problem and one of the formulations {', '.join(FORMULATIONS)}")
    if conflicts := list(problem.conflicts()):
        raise InputError(conflicts[0])
    scaled = _ScaledProgram(problem, machine_for(problem).lenient(), formulation)
    if not len(scaled.jobs):
        return scaled.cost(0)
    outcome = solve(scaled.program, backend=backend, relax=True)
    if outcome.objective is None:
        raise SolverError(f"{backend} did not solve the LP: {outcome.message or outcome.status}")
    return scaled.cost(max(outcome.objective, 0.0))


class _ScaledProgram:
    """A program over the jobs that are open to choice, in whole numbers where those are small enough to be of use."""

    def __init__(self, problem: DueDatesProblem, machine: Machine, formulation: str) -> None:
        from makebuy_due_dates.solvers.formulations import build
        from makebuy_single_machine.scaling import shrink_factor, whole_values

        self.jobs, self.ticks = machine.order[machine.free], machine.ticks[machine.free]
        self.prices, scale, _ = whole_values(problem.prices[self.jobs])
        tick, unit = shrink_factor(self.ticks), shrink_factor(self.prices, 1e9)
        room = machine.room[machine.free]
        names = problem.jobs["job"][self.jobs]
        self.program = build(formulation, self.ticks / tick, room / tick, self.prices / unit, names)
        self._scale = scale / unit
        self._settled = float(problem.prices[machine.excluded].sum())

    def cost(self, objective: float) -> float:
        """Turn the program's objective into the problem's."""
        return self._settled + objective / self._scale
