"""The default solver against the given costs, and against the paper's method."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from benchmarks.figures import Setup, table
from benchmarks.hedging.campaigns import cost, run, suite, whole
from benchmarks.hedging.references import GIVEN_COSTS
from benchmarks.runs import grouped, result_of
from makebuy import Result
from makebuy.bench import Run
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation import runs
from makebuy_hedging.simulation.costs import product_costs
from makebuy_hedging.simulation.intervals import half_width
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.quantiles import estimate
from makebuy_hedging.violations import read_policy

REPLICATIONS = 20
"""The common fresh replications on which two plans are compared."""


class Saving(NamedTuple):
    """What the default solver saves on the paper's method. Each figure is a share of the latter's cost."""

    mean: float
    half_width: float
    cost_half_width: float


def over_seeds(setup: Setup) -> str:
    """Show both solvers' spread over twenty seeds, beside the given costs."""
    everything = run(suite("seeds", setup), setup)
    groups = grouped(everything, lambda one: (one.settings["policy"], one.label))
    rows = []
    for policy, given in GIVEN_COSTS.items():
        for solver in ("quantile", "rsm"):
            tried = groups[policy, solver]
            results = [result_of(one) for one in tried if one.status == "feasible"]
            costs = [cost(result) for result in results]
            service = min(result.metrics[f"{kind}_service"] for result in results for kind in ("brand", "generic"))
            rows.append(
                (
                    policy,
                    f"`{solver}`",
                    f"{len(results)} of {len(tried)}",
                    f"{service:.3%}",
                    whole(fmean(costs)),
                    whole(max(costs)),
                    whole(given),
                    f"{fmean(result.seconds for result in results):.2f}",
                )
            )
    header = ("`policy`", "Solver", "Passed the check", "Lowest service", "Mean cost", "Highest", "Given", "Seconds")
    return table(header, rows)


def against_rsm(setup: Setup) -> str:
    """Compare the two solvers' plans in pairs, on common random numbers."""
    savings: dict[tuple[str, str], list[Saving]] = defaultdict(list)
    for name in ("seeds", "plants"):
        loaded = suite(name, setup)
        by_solver = grouped(run(loaded, setup), lambda one: one.label)
        for default, paper in zip(by_solver["quantile"], by_solver["rsm"], strict=True):
            problem = loaded.problem(default.instance)
            assert isinstance(problem, HedgingProblem)
            for thresholds, saving in _savings(problem, result_of(default), result_of(paper)).items():
                savings[_family(default), thresholds].append(saving)

    rows = []
    for (family, thresholds), found in savings.items():
        means = [saving.mean for saving in found]
        cheaper = sum(saving.mean > saving.half_width for saving in found)
        dearer = sum(-saving.mean > saving.half_width for saving in found)
        far_dearer = sum(-saving.mean > saving.cost_half_width for saving in found)
        sizes = [f"{size:.2%}".replace("-", "−") for size in (fmean(means), min(means))]
        rows.append((family, thresholds, len(found), *sizes, cheaper, dearer, far_dearer))
    counts = ("Cheaper", "Dearer", "Dearer by more than the cost's half-width")
    return table(("Plants", "Thresholds", "Pairs", "Mean saving", "Least saving", *counts), rows)


def _family(one: Run) -> str:
    return f"{'generated' if one.generate else 'published'}, {one.settings['policy']}"


def _savings(problem: HedgingProblem, default: Result, paper: Result) -> dict[str, Saving]:
    """Compare the plans as they are, and with thresholds set anew for equal service."""
    days = min(result.metrics["days_per_replication"] for result in (default, paper))
    fresh = runs.Run(runs.stream_key(default.seed, "benchmark"), days, REPLICATIONS)
    simulator = Simulator(problem, threads=2)

    def saving(policies: list[Policy]) -> Saving:
        ours, theirs = product_costs(problem, policies, simulator.simulate(policies, fresh)).sum(axis=0).T
        saved = (theirs - ours) / theirs.mean()
        return Saving(float(saved.mean()), float(half_width(saved)), default.metrics["cost_half_width"] / theirs.mean())

    returned = [read_policy(problem, result.plan["policy"])[0] for result in (default, paper)]
    estimates = estimate(simulator, [policy.lowered() for policy in returned], fresh)
    levelled = [priced.policy for priced in estimates.optimised()]
    return {"as returned": saving(returned), "levelled": saving(levelled)}
