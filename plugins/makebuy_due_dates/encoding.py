"""A gene for each job: from a half up it asks to be made, and is if there is still room at its turn."""

import numpy as np
from numpy.typing import NDArray

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_due_dates.machine import machine_for, plan_making
from makebuy_due_dates.problem import DueDatesProblem


class DueDatesEncoding(Encoding):
    def __init__(self, evaluator: Evaluator[DueDatesProblem]) -> None:
        self._problem, self._threads = evaluator.problem, evaluator.threads
        self._machine = machine_for(self._problem)
        self.size = len(self._problem.jobs)

    def decode(self, vector: NDArray[np.float64]) -> PlanLike:
        return plan_making(self._problem, self._machine, self._machine.first_fit(self.genes(vector)[0]))

    def fitness(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        none = np.zeros(self.size, bool)
        genes, prices = self.genes(population), self._problem.prices
        return self._machine.first_fit_losses(genes, prices, none, np.zeros(self.size), self._threads)

    def encode(self, plan: Plan) -> NDArray[np.float64]:
        made = set(plan["jobs"]["job"][plan["jobs"]["source"] == "make"].tolist())
        return np.array([0.75 if job in made else 0.25 for job in self._problem.jobs["job"].tolist()])
