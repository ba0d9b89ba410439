"""The steps of response surface methodology, for one kind of policy after another."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from makebuy import Context, format_number
from makebuy.numerics import TOLERANCE, Floats
from makebuy_hedging.plant.policy import GENERAL, Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.costs import product_costs
from makebuy_hedging.simulation.intervals import standard_error
from makebuy_hedging.simulation.runs import Run, stream_key, trial_run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.solvers.response_surfaces.designs import screening_design, three_level_design
from makebuy_hedging.solvers.response_surfaces.region import Levels, Region, factors_of
from makebuy_hedging.solvers.response_surfaces.report import Report
from makebuy_hedging.solvers.response_surfaces.surfaces import Surface, constrained_minimum, fit
from makebuy_hedging.solvers.selection.ranking import Candidate, select_policy, starting_policy
from makebuy_hedging.thresholds.margin import service_margin, threshold_run
from makebuy_hedging.thresholds.quantiles import Priced, estimate
from makebuy_hedging.thresholds.space import RATE, DecisionSpace

UNSCREENED_FACTORS = 3
"""With more factors than this the paper screens first, since a three-level design has 3^k points."""
SCREENING_REPLICATIONS = 3
"""As in the paper."""
REPLICATION_EVENTS = 15_000
"""Room for the whole horizon of the paper's plant. A design on a busier plant cuts its replications here."""
PRELIMINARY_RATES = (0.3, 0.5, 0.7, 0.85, 1.0)
"""The positions on the axis of rates that the preliminary runs try."""
PRELIMINARY_ORDERS = 0.4
"""Their position on the axes of the reorder gap and the order quantity."""
LADDER = 2 ** np.arange(-5, 8, 0.5)
"""Their stocks, in lead-time demands. Each rung is 41% above the last."""
RISES = (0.0, 0.01, 0.02, 0.04, 0.08, 0.2)
"""The shares by which the confirmation run tries raising a threshold. If none is enough, they are quadrupled."""


def run_experiments(
    problem: HedgingProblem, context: Context, designs: int, replications: int, *, levels: Levels, timed: bool
) -> None:
    """Offer the best policy of all kinds, each found with up to this many three-level designs."""
    start = starting_policy(problem, context)
    report = Report(context)

    def optimise(simulator: Simulator, name: str, until: float) -> Candidate:
        space = DecisionSpace(problem, name)
        experiments = Experiments(simulator, space, context.seed, replications, report)
        policy = start if start is not None and start.name == name else experiments.preliminary_runs()
        region = Region.around(space, policy)
        if given := {factor: levels[factor] for factor in factors_of(space) if factor in levels}:
            region = region.with_levels(given)
            _note_cut_levels(context, region, given)
        if name == GENERAL and len(region.factors) > UNSCREENED_FACTORS:
            region = experiments.screen(region)
        if region.factors:
            policy = experiments.optimise(region, designs, until)
        return experiments.confirm(policy)

    select_policy(problem, context, optimise, timed=timed)


def _note_cut_levels(context: Context, region: Region, given: Levels) -> None:
    for factor, levels in given.items():
        if not np.allclose(region.levels(factor), levels):
            used = " to ".join(map(format_number, region.levels(factor)))
            context.note(f"The levels of {factor} were cut to {used}, the limits of the {region.space.name} policy.")


class Experiments:
    """The designed experiments for one kind of policy. All of them use common random numbers."""

    def __init__(
        self, simulator: Simulator, space: DecisionSpace, seed: int, replications: int, report: Report
    ) -> None:
        self.simulator = simulator
        self.space = space
        self.seed = seed
        self.report = report
        self.plant = space.plant
        self.target: float = self.plant.settings["service_level"]
        self.run = trial_run(self.plant, stream_key(seed, "design"), REPLICATION_EVENTS * replications, replications)

    def preliminary_runs(self) -> Policy:
        """Return where to put the first design: the best of a few regular rates, each with a ladder of thresholds."""
        run = replace(self.run, batches=2)
        # The rungs are days of demand. The last outlasts the run, so there is always one that serves.
        days = np.r_[0, self.plant.time_scale * LADDER, 2 * run.days]
        rises = np.outer(days, [product.demand for product in self.plant.products])
        rates = PRELIMINARY_RATES if RATE in self.space.axes else (0.0,)
        found = []
        for rate in rates:
            policy = self.space.policy([rate if axis == RATE else PRELIMINARY_ORDERS for axis in self.space.axes])
            found.append(self._raise_until_served(policy, rises, run, margin=0.0, cheapest=True))
        return min(found, key=lambda priced: priced.cost).policy

    def screen(self, region: Region) -> Region:
        """Drop the ordering factors that have no significant effect on cost in a two-level design."""
        design = screening_design(len(region.factors))
        run = replace(self.run, batches=SCREENING_REPLICATIONS)
        surfaces = self._fit(region, design, run, squares=False)
        self.report.add(region, "screening", surfaces)
        cost, *_ = surfaces
        effective = {region.factors[factor] for factor in cost.significant_factors()}
        return region.keeping(effective | {"brand_threshold", "generic_threshold"})

    def optimise(self, region: Region, designs: int, until: float) -> Policy:
        """Fit surfaces and go to their constrained optimum, again in a narrower region while there is time."""
        while True:
            design = three_level_design(len(region.factors))
            surfaces = self._fit(region, design, self.run, squares=True)
            cost, *services = surfaces
            optimum = constrained_minimum(cost, services, self.target, design)
            designs -= 1
            narrower = region.moved_to(optimum)
            if not designs or not narrower.factors or time.monotonic() > until:
                self.report.add(region, "three-level", surfaces)
                return region.policy(optimum)
            region = narrower

    def confirm(self, policy: Policy) -> Candidate:
        """Make many fresh replications at the optimum, and raise a threshold that misses the service level there."""
        run = threshold_run(self.plant, policy, self.seed)
        margin = service_margin(self.plant, policy, run)
        # A tenth of the lead-time demand gives a threshold of 0 something to grow from.
        least_stocks = [product.demand * self.plant.time_scale / 10 for product in self.plant.products]
        shares = np.array(RISES)
        cost = np.inf
        while cost == np.inf:
            stocks = np.maximum(policy.thresholds, least_stocks)
            policy, cost = self._raise_until_served(policy, np.outer(shares, stocks), run, margin)
            shares *= 4
        return Candidate(policy, cost, [estimate(self.simulator, [policy.lowered()], self.run)])

    def _raise_until_served(
        self, policy: Policy, rises: Floats, run: Run, margin: float, *, cheapest: bool = False
    ) -> Priced:
        """Give each product the first (or the cheapest) rise that serves it. The rises are over (rung, product).

        Returns:
            The raised policy and its cost. If no rise serves a product, it gets the last, and the cost is infinite.
        """
        rungs = [(significant(brand, 2), significant(generic, 2)) for brand, generic in rises.tolist()]
        policies = [policy.raised(*rung) for rung in rungs]
        output = self.simulator.simulate(policies, run)
        out_of_stock = output.out_of_stock()
        at_worst = np.minimum(out_of_stock.mean(axis=0) + margin * standard_error(out_of_stock), 1.0)
        served = at_worst <= 1 - self.target + TOLERANCE
        costs = np.where(served, product_costs(self.plant, policies, output).mean(axis=1), np.inf)

        preferred = costs.argmin(axis=1) if cheapest else served.argmax(axis=1)
        brand_rung, generic_rung = np.where(served.any(axis=1), preferred, -1).tolist()
        brand_rise, _ = rungs[brand_rung]
        _, generic_rise = rungs[generic_rung]
        brand_costs, generic_costs = costs
        cost = float(brand_costs[brand_rung] + generic_costs[generic_rung])
        return Priced(policy.raised(brand_rise, generic_rise), cost)

    def _fit(self, region: Region, design: Floats, run: Run, *, squares: bool) -> list[Surface]:
        """Return the surfaces of the cost, the brand's service and the generic's."""
        policies = [region.policy(point) for point in design]
        output = self.simulator.simulate(policies, run)
        cost = product_costs(self.plant, policies, output).sum(axis=0)
        responses = [cost, 1 - output.brand.out_of_stock, 1 - output.generic.out_of_stock]
        return [fit(design, response, squares=squares) for response in responses]
