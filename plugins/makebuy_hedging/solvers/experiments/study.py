"""The steps of the paper's method, for one kind of policy after another."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from makebuy import Context
from makebuy_hedging.intervals import standard_error
from makebuy_hedging.policy import GENERAL, Policy
from makebuy_hedging.pricing import product_costs
from makebuy_hedging.problem import ROUNDING, HedgingProblem
from makebuy_hedging.runs import Run, stream_key, trial_run
from makebuy_hedging.simulation import Floats, Simulator
from makebuy_hedging.sizing import caution, sizing_run
from makebuy_hedging.solvers.comparison import Finalist, compare_policies, starting_policy
from makebuy_hedging.solvers.experiments.region import Region
from makebuy_hedging.solvers.experiments.report import Report
from makebuy_hedging.solvers.experiments.surfaces import (
    Surface,
    constrained_minimum,
    fit,
    screening_design,
    three_level_design,
)
from makebuy_hedging.space import RATE, Space
from makebuy_hedging.thresholds import survey

SCREENING_REPLICATIONS = 3
REPLICATION_EVENTS = 15_000
"""Room for the whole horizon of the paper's plant. A design on a busier plant cuts its replications here."""
RISES = (0.0, 0.01, 0.02, 0.04, 0.08, 0.2)


def study_policies(problem: HedgingProblem, context: Context, designs: int, replications: int, *, timed: bool) -> None:
    start = starting_policy(problem, context)
    report = Report(context)

    def optimise(simulator: Simulator, name: str, until: float) -> Finalist:
        study = Study(simulator, Space(problem, name), context.seed, replications, report)
        policy = start if start is not None and start.name == name else study.preliminary_runs()
        region = Region.around(study.space, policy)
        if name == GENERAL and len(region.factors) > 3:
            region = study.screen(region)
        if region.factors:
            policy = study.optimise(region, designs, until)
        return study.confirm(policy)

    compare_policies(problem, context, optimise, timed=timed)


class Study:
    """The experiments for one kind of policy. All its designs use the same random numbers."""

    def __init__(self, simulator: Simulator, space: Space, seed: int, replications: int, report: Report) -> None:
        self.simulator, self.space, self.seed, self.report = simulator, space, seed, report
        self.problem = space.problem
        self.target: float = space.problem.settings["service_level"]
        self.run = trial_run(self.problem, stream_key(seed, "design"), REPLICATION_EVENTS * replications, replications)

    def preliminary_runs(self) -> Policy:
        """Where to put the first design: the best of a few regular rates, each with a ladder of thresholds."""
        rates = (0.3, 0.5, 0.7, 0.85, 1.0) if RATE in self.space.axes else (0.0,)
        rules = [self.space.policy([rate if axis == RATE else 0.4 for axis in self.space.axes]) for rate in rates]
        run = replace(self.run, batches=2)
        # The rungs are days of demand. The last outlasts the run, so there is always one that serves.
        days = np.r_[0, (self.problem.longest_wait or 1.0) * 2 ** np.arange(-5, 8, 0.5), 2 * run.days]
        rises = np.outer(days, [product.demand for product in self.problem.products])
        found = [self._raise_until_served(rule, rises, run, 0.0, cheapest=True) for rule in rules]
        return min(found, key=lambda pair: pair[1])[0]

    def screen(self, region: Region) -> Region:
        """A two-level design with centre points, to drop the ordering factors that have no significant effect."""
        design = screening_design(len(region.factors))
        surfaces = self._fit(region, design, replace(self.run, batches=SCREENING_REPLICATIONS), squares=False)
        self.report.add(region, "screening", surfaces)
        significant = {region.factors[factor] for factor in surfaces[0].significant_factors()}
        return region.keeping(significant | {"brand_threshold", "generic_threshold"})

    def optimise(self, region: Region, designs: int, until: float) -> Policy:
        """Fit surfaces and go to their constrained optimum, again in a narrower region while there is time."""
        while True:
            design = three_level_design(len(region.factors))
            cost, *services = surfaces = self._fit(region, design, self.run, squares=True)
            optimum = constrained_minimum(cost, services, self.target, design)
            designs -= 1
            narrower = region.moved_to(optimum)
            if not designs or not narrower.factors or time.monotonic() > until:
                self.report.add(region, "three-level", surfaces)
                return region.policy(optimum)
            region = narrower

    def confirm(self, policy: Policy) -> Finalist:
        """Many fresh replications at the optimum. A threshold that misses the service level there is raised."""
        run = sizing_run(self.problem, policy, self.seed)
        margin = caution(self.problem, policy, run)
        least = [product.demand * (self.problem.longest_wait or 1.0) / 10 for product in self.problem.products]
        rises, cost = np.array(RISES), np.inf
        while cost == np.inf:
            stocks = np.maximum([policy.brand_threshold, policy.generic_threshold], least)
            policy, cost = self._raise_until_served(policy, np.outer(rises, stocks), run, margin)
            rises *= 4
        return Finalist(policy, cost, [survey(self.simulator, [policy.lowered()], self.run)])

    def _raise_until_served(
        self, policy: Policy, rises: Floats, run: Run, margin: float, *, cheapest: bool = False
    ) -> tuple[Policy, float]:
        """For each product, the first (or cheapest) of these rises that serves it; the two do not interact.

        If none does, that product gets the last, and the cost is infinite.
        """
        rises = np.vectorize(lambda rise: float(f"{rise:.2g}"))(rises)
        policies = [policy.raised(*pair) for pair in rises.tolist()]
        averages = self.simulator.simulate(policies, run)
        out = np.stack([figures.out_of_stock for figures in averages], axis=1)
        served = np.minimum(out.mean(axis=0) + margin * standard_error(out), 1.0) <= 1 - self.target + ROUNDING
        costs = np.where(served, product_costs(self.problem, policies, averages).mean(axis=1), np.inf)
        chosen = np.where(served.any(axis=1), costs.argmin(axis=1) if cheapest else served.argmax(axis=1), -1)
        return policy.raised(*rises[chosen, [0, 1]].tolist()), float(costs[[0, 1], chosen].sum())

    def _fit(self, region: Region, design: Floats, run: Run, *, squares: bool) -> list[Surface]:
        policies = [region.policy(point) for point in design]
        averages = self.simulator.simulate(policies, run)
        cost = product_costs(self.problem, policies, averages).sum(axis=0)
        responses = [cost, *(1 - figures.out_of_stock for figures in averages)]
        return [fit(design, response, squares=squares) for response in responses]
