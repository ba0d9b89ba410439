"""From the problem to the kernel's terms, and back to a plan."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from makebuy import PlanLike
from makebuy_late_jobs.problem import LateJobsProblem

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Choices:
    """What each job adds to the objective in each of its three fates, times ``scale``. A pin makes a fate infinite.

    The scale makes the three whole where it can, so that their differences are exact.
    """

    on_time: Floats
    """Made, and on time."""
    late: Floats
    """Made last, where it delays nobody."""
    bought: Floats

    def __init__(self, problem: LateJobsProblem) -> None:
        from makebuy_single_machine.grid import exact_scale
        from makebuy_single_machine.machine import Machine

        self._problem, jobs = problem, problem.jobs
        count = len(jobs)
        self.machine = Machine(
            problem.times, problem.due, jobs["delivery_time"], np.zeros(count, bool), problem.must_buy
        )
        arrival = (jobs["outsourcing_time"], jobs["outsourcing_delivery_time"])
        rounding = (
            1e-14 * np.abs(problem.due) * any((term % 1).any() for term in (*arrival, problem.due, problem.times))
        )
        self.arrives_late: Mask = arrival[0] + arrival[1] - problem.due > rounding

        money = [
            jobs["production_cost"],
            jobs["outsourcing_cost"],
            jobs["late_penalty"] if problem.in_money else np.ones(count),
        ]
        cents = exact_scale(money)
        weights = (1.0, 1.0, 1.0) if problem.in_money else _weights(problem.settings["tardiness_weight"], cents)
        if cents is not None:
            money = [np.rint(column * cents) for column in money]
        self.scale = (cents or 1) * weights[2]
        self.penalties: Floats = money[2] * weights[1]
        self.on_time = np.where(problem.must_buy, np.inf, money[0] * weights[0])
        self.late = self.on_time + self.penalties
        self.bought = np.where(problem.must_make, np.inf, money[1] * weights[0] + self.penalties * self.arrives_late)

    @property
    def otherwise(self) -> Floats:
        """The cost of a job that is not made on time."""
        return np.minimum(self.late, self.bought)

    @property
    def savings(self) -> Floats:
        """What making a job on time saves: its value in the kernel."""
        return np.maximum(self.otherwise - self.on_time, 0.0)

    def plan(self, on_time: Mask, made_late: Mask | None = None) -> PlanLike:
        """These jobs on time, then the late ones. By default each of the others takes its cheaper fate."""
        made_late = (self.late < self.bought if made_late is None else made_late) & ~on_time
        sequence = np.concatenate([self.machine.sequence(on_time), self.machine.sequence(made_late)])
        return self._problem.plan(on_time | made_late, *self.machine.timetable(sequence))


def _weights(weight: float, cents: int | None) -> tuple[float, float, float]:
    """1 − λ, λ and 1, as whole numbers if the costs are whole and λ is a simple fraction."""
    simple = Fraction(weight).limit_denominator(10**6)
    if cents is None or float(simple) != weight:
        return 1 - weight, weight, 1.0
    return simple.denominator - simple.numerator, simple.numerator, simple.denominator
