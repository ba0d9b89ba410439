"""Plans as random keys, for the general solvers."""

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_due_dates.machine import machine_for, plan_making
from makebuy_due_dates.problem import DueDatesProblem


class DueDatesEncoding(Encoding):
    """A gene for each job. From a half up the job asks to be made, and is if it still fits at its turn (first fit)."""

    def __init__(self, evaluator: Evaluator[DueDatesProblem]) -> None:
        self._problem, self._threads = evaluator.problem, evaluator.threads
        self._machine = machine_for(self._problem)
        self.size = len(self._problem.jobs)

    def decode(self, vector: Floats) -> PlanLike:
        """Build the plan that first fit gives."""
        made = self._machine.first_fit(self.genes(vector)[0])
        return plan_making(self._problem, self._machine, made)

    def fitness(self, population: Floats) -> Floats:
        """Price the jobs that first fit leaves out, for each row."""
        return self._machine.first_fit_losses(self.genes(population), self._problem.prices, self._threads)

    def encode(self, plan: Plan) -> Floats:
        """Give the made jobs a high gene, and the others a low one."""
        jobs = plan["jobs"]
        made = set(jobs["job"][jobs["source"] == "make"].tolist())
        return np.array([0.75 if job in made else 0.25 for job in self._problem.jobs["job"].tolist()])
