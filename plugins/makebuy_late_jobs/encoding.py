"""Plans as random keys, for the general solvers."""

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


class LateJobsEncoding(Encoding):
    """A gene for each job. From a half up the job asks to be made on time, and is if it still fits (first fit).

    Any other job is made late or bought, whichever is cheaper.
    """

    def __init__(self, evaluator: Evaluator[LateJobsProblem]) -> None:
        self._problem, self._threads = evaluator.problem, evaluator.threads
        self._costs = OutcomeCosts(self._problem)
        self.size = len(self._problem.jobs)

    def decode(self, vector: Floats) -> PlanLike:
        """Build the plan that first fit gives."""
        on_time = self._costs.machine.first_fit(self._keys(vector)[0])
        return self._costs.plan(on_time)

    def fitness(self, population: Floats) -> Floats:
        """Give the objective of each row's plan."""
        costs = self._costs
        # A job that is made last may be on time after all, and then saves its penalty.
        refunds = np.where(costs.late < costs.bought, costs.penalties, np.nan)
        losses = costs.machine.first_fit_losses(self._keys(population), costs.savings, self._threads, refunds)
        return (costs.least_total + losses) / costs.scale

    def encode(self, plan: Plan) -> Floats:
        """Give the jobs that are made on time a high gene, and the others a low one."""
        jobs = plan["jobs"]
        on_time = set(jobs["job"][(jobs["source"] == "make") & ~jobs["late"]].tolist())
        return np.array([0.75 if job in on_time else 0.25 for job in self._problem.jobs["job"].tolist()])

    def _keys(self, population: Floats) -> Floats:
        """Return the genes, set to 0 for jobs that are cheaper bought than made on time."""
        return self.genes(population) * (self._costs.on_time <= self._costs.bought)
