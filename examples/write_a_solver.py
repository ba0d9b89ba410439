"""Write a solver for `due-dates`, hold it to the framework's rules, and compare it with the exact one.

It prints:

    greedy: 120, feasible
    dp: 118, optimal
"""

from dataclasses import dataclass

import numpy as np

import makebuy
from makebuy.scheduling import Jobs
from makebuy.testing import check_conformance


@dataclass(frozen=True)
class Greedy(makebuy.Solver[Jobs]):
    """Takes jobs by due date, and whenever one would be late buys those that are cheapest for each hour saved."""

    name = "greedy"
    models = ("due-dates",)

    def supports(self, problem: makebuy.Problem) -> bool:
        """Decline pins, which this method would ignore."""
        return super().supports(problem) and not any(problem.tables["jobs"]["pin"])

    def solve(self, problem: Jobs, context: makebuy.Context) -> None:
        """Offer one plan. The evaluator puts the jobs in order and prices them."""
        price_per_hour = problem.jobs["outsourcing_cost"] / np.maximum(problem.times, 1e-9)
        made: list[int] = []
        for job in np.argsort(problem.due):
            made.append(int(job))
            while made and problem.times[made].sum() > problem.due[job]:
                made.remove(min(made, key=lambda other: price_per_hour[other]))
            if context.should_stop():
                break
        sources = np.full(len(problem.jobs), "buy", dtype=object)
        sources[made] = "make"
        context.offer({"jobs": {"job": problem.jobs["job"], "source": sources}})


instance = makebuy.generate("due-dates", {"jobs": 50}, seed=1)
check_conformance(Greedy, [instance])
for result in (makebuy.solve(instance, Greedy), makebuy.solve(instance)):
    print(f"{result.solver}: {result.objective:g}, {result.status}")
