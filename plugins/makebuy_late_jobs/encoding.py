"""A gene for each job: from a half up it asks to be made on time. One that is not takes its cheaper other fate."""

import numpy as np
from numpy.typing import NDArray

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_late_jobs.machine import Choices
from makebuy_late_jobs.problem import LateJobsProblem


class LateJobsEncoding(Encoding):
    def __init__(self, evaluator: Evaluator[LateJobsProblem]) -> None:
        self._problem, self._threads = evaluator.problem, evaluator.threads
        self._choices = Choices(self._problem)
        self.size = len(self._problem.jobs)

    def decode(self, vector: NDArray[np.float64]) -> PlanLike:
        return self._choices.plan(self._choices.machine.first_fit(self._wishes(vector)[0]))

    def fitness(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        choices = self._choices
        losses = choices.machine.first_fit_losses(
            self._wishes(population), choices.savings, choices.late < choices.bought, choices.penalties, self._threads
        )
        return np.asarray((np.minimum(choices.on_time, choices.bought).sum() + losses) / choices.scale)

    def encode(self, plan: Plan) -> NDArray[np.float64]:
        jobs = plan["jobs"]
        on_time = set(jobs["job"][(jobs["source"] == "make") & ~jobs["late"]].tolist())
        return np.array([0.75 if job in on_time else 0.25 for job in self._problem.jobs["job"].tolist()])

    def _wishes(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        """A job that is cheaper bought than made on time never asks."""
        return self.genes(population) * (self._choices.on_time <= self._choices.bought)
