"""From the problem to the kernel's terms, and back to a plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from makebuy import PlanLike
from makebuy_due_dates.problem import DueDatesProblem

if TYPE_CHECKING:
    from makebuy_single_machine.machine import Machine


def machine_for(problem: DueDatesProblem) -> Machine:
    from makebuy_single_machine.machine import Machine

    return Machine(problem.times, problem.due, np.zeros(len(problem.jobs)), problem.must_make, problem.must_buy)


def plan_making(problem: DueDatesProblem, machine: Machine, made: NDArray[np.bool_]) -> PlanLike:
    return problem.plan(made, *machine.timetable(machine.sequence(made)))
