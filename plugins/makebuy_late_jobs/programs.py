"""The integer program that `mip` solves and `makebuy export` writes: a binary for each outcome of each job."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Mask
from makebuy.scheduling import add_running_total
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem

if TYPE_CHECKING:
    from makebuy.mip import Program
    from makebuy_single_machine.machine import Machine

OUTCOMES = ("on_time", "late", "bought")


def possible_outcomes(costs: OutcomeCosts, machine: Machine) -> tuple[Mask, Floats]:
    """Return whether each outcome is allowed, and its cost: all jobs on time, then all late, then all bought."""
    outcomes = np.array([costs.on_time, costs.late, costs.bought])[:, machine.order]
    allowed = np.isfinite(outcomes)
    allowed[0] &= machine.free
    return allowed.ravel(), np.where(allowed, outcomes, 0.0).ravel()


def outcomes_program(machine: Machine, allowed: Mask, cost: Floats, time_unit: float, names: NDArray[Any]) -> Program:
    """Build the program, with its times in multiples of this many ticks. Its first variables are the outcomes."""
    from makebuy.mip import Program

    count = len(machine.order)
    names = names[machine.order]
    program = Program("min")
    chosen = program.add_variables(len(cost), cost=cost, upper=allowed, integer=True)
    by_outcome = chosen.reshape(len(OUTCOMES), count)
    for outcome, variables in zip(OUTCOMES, by_outcome, strict=True):
        program.name_variables(variables, outcome, names)
    rows = program.add_rows(count, np.arange(count), by_outcome, 1.0, lower=1, upper=1)
    program.name_rows(rows, "one_outcome", names)

    times = machine.ticks[machine.free] / time_unit
    room = machine.room[machine.free] / time_unit
    add_running_total(program, np.flatnonzero(machine.free), times, room, labels=names[machine.free])
    return program


def _unscaled_program(problem: LateJobsProblem) -> Program:
    costs = OutcomeCosts(problem)
    machine = costs.machine.lenient()
    allowed, cost = possible_outcomes(costs, machine)
    # Ticks that are rounded times are far too large for a solver's tolerances.
    time_unit = 1.0 if machine.exact else machine.scale
    return outcomes_program(machine, allowed, cost / costs.scale, time_unit, problem.jobs["job"])


PROGRAMS = {"running-load": _unscaled_program}
