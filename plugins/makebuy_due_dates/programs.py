"""The integer programs that `makebuy export` writes. Unlike the solver's own, their costs are not scaled."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from makebuy_due_dates.machine import machine_for
from makebuy_due_dates.problem import DueDatesProblem
from makebuy_due_dates.solvers.mip import FORMULATIONS

if TYPE_CHECKING:
    from makebuy.mip import Program


def _program(formulation: str, problem: DueDatesProblem) -> Program:
    from makebuy_due_dates.solvers.formulations import build

    machine = machine_for(problem).lenient()
    names = problem.jobs["job"]
    free = machine.order[machine.free]
    ticks = machine.ticks[machine.free].astype(np.float64)
    room = machine.room[machine.free].astype(np.float64)
    # Whole ticks keep the cuts exact. Ticks that are rounded times are far too large for a solver's tolerances.
    unit = 1.0 if machine.exact else machine.scale
    program = build(formulation, ticks / unit, room / unit, problem.prices[free], names[free])

    # The jobs that are pinned, or too long to be on time, get fixed variables, so that a solution lists every job.
    settled = machine.order[~machine.free]
    bought = machine.excluded[settled]
    made = program.add_variables(len(settled), lower=~bought, upper=~bought)
    program.name_variables(made, "make", names[settled])
    program.constant += float(np.sum(problem.prices[settled[bought]]))
    return program


PROGRAMS = {formulation: partial(_program, formulation) for formulation in FORMULATIONS}
