"""The reduction to the single-machine solver's problem, and the way back to a plan."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from makebuy import PlanLike
from makebuy.numerics import Floats, Mask
from makebuy.scheduling import ROUNDING
from makebuy_late_jobs.problem import LateJobsProblem


class OutcomeCosts:
    """What each job adds to the objective in each of its three outcomes, times ``scale``.

    A pin makes an outcome infinite. The scale makes the costs whole where it can, so that their differences are exact.

    Attributes:
        on_time: The cost if the job is made, and on time.
        late: The cost if it is made last, where it delays nobody.
        bought: The cost if it is bought, with its penalty if it then arrives late.
        penalties: The cost of its being late.
        arrives_late: The jobs that are late if they are bought.
        scale: What the objective is multiplied by.
        machine: The jobs in order of due date less delivery time.
    """

    def __init__(self, problem: LateJobsProblem) -> None:
        from makebuy_single_machine.machine import Machine
        from makebuy_single_machine.scaling import exact_scale

        self._problem, jobs = problem, problem.jobs
        none = np.zeros(len(jobs), bool)
        self.machine = Machine(problem.times, problem.due, none, problem.must_buy, delivery=jobs["delivery_time"])
        self.arrives_late = _arrives_late(problem)

        penalties = jobs["late_penalty"] if problem.in_money else np.ones(len(jobs))
        money = [jobs["production_cost"], np.nan_to_num(jobs["outsourcing_cost"]), penalties]
        money_scale = exact_scale(money)
        if money_scale is not None:
            money = [np.rint(column * money_scale) for column in money]
        production, outsourcing, penalties = money
        weights = _weights(problem, whole_costs=money_scale is not None)

        self.scale = (money_scale or 1) * weights.scale
        self.penalties: Floats = penalties * weights.lateness
        self.on_time: Floats = np.where(problem.must_buy, np.inf, production * weights.cost)
        self.late: Floats = self.on_time + self.penalties
        bought = outsourcing * weights.cost + self.penalties * self.arrives_late
        self.bought: Floats = np.where(problem.must_make, np.inf, bought)

    @cached_property
    def savings(self) -> Floats:
        """What making a job on time saves against its cheaper other outcome: its value on the machine."""
        otherwise = np.minimum(self.late, self.bought)
        return np.maximum(otherwise - self.on_time, 0.0)

    @property
    def least_total(self) -> float:
        """The total if the machine had room for every job. Each saving that a plan forgoes adds to it."""
        return float(np.minimum(self.on_time, self.bought).sum())

    def plan(self, on_time: Mask, made_late: Mask | None = None) -> PlanLike:
        """Run these jobs on time, then the late ones. By default each other job takes its cheaper outcome."""
        if made_late is None:
            made_late = self.late < self.bought
        made_late = made_late & ~on_time
        sequence = np.concatenate([self.machine.sequence(on_time), self.machine.sequence(made_late)])
        start, finish = self.machine.timetable(sequence)
        return self._problem.plan(on_time | made_late, start, finish)


class _Weights(NamedTuple):
    """The objective's weights, multiplied by ``scale``."""

    cost: float
    lateness: float
    scale: float


def _weights(problem: LateJobsProblem, *, whole_costs: bool) -> _Weights:
    """Return 1 − λ and λ, as whole numbers if the costs are whole and λ is a simple fraction."""
    if problem.in_money:
        return _Weights(cost=1.0, lateness=1.0, scale=1.0)
    weight = problem.settings["tardiness_weight"]
    simple = Fraction(weight).limit_denominator(10**6)
    if not whole_costs or float(simple) != weight:
        return _Weights(cost=1 - weight, lateness=weight, scale=1.0)
    return _Weights(cost=simple.denominator - simple.numerator, lateness=simple.numerator, scale=simple.denominator)


def _arrives_late(problem: LateJobsProblem) -> Mask:
    """Find the jobs that are late if bought. As in the evaluator, only whole numbers are compared exactly."""
    making, delivery = problem.jobs["outsourcing_time"], problem.jobs["outsourcing_delivery_time"]
    whole = all((np.rint(column) == column).all() for column in (making, delivery, problem.due, problem.times))
    rounding = 0.0 if whole else ROUNDING * np.abs(problem.due)
    late: Mask = making + delivery - problem.due > rounding
    return late
