"""From the problem to the kernel's terms, and back to a plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

from makebuy import PlanLike
from makebuy.numerics import Mask
from makebuy_due_dates.problem import DueDatesProblem

if TYPE_CHECKING:
    from makebuy_single_machine.machine import Machine


def machine_for(problem: DueDatesProblem) -> Machine:
    """Put the jobs in due-date order, with whole times."""
    from makebuy_single_machine.machine import Machine

    return Machine(problem.times, problem.due, problem.must_make, problem.must_buy)


def plan_making(problem: DueDatesProblem, machine: Machine, made: Mask) -> PlanLike:
    """Build the plan that makes these jobs back to back in due-date order, and buys the rest."""
    start, finish = machine.timetable(machine.sequence(made))
    return problem.plan(made, start, finish)
