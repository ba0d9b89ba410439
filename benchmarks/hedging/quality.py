"""The default solver against the best known costs, and against the paper's method."""

from collections import defaultdict
from statistics import fmean

import numpy as np

from benchmarks.figures import Setup, table
from benchmarks.hedging.campaigns import cost, run, solved, suite, verdict, whole
from makebuy import Result
from makebuy.bench import Run
from makebuy_hedging import runs
from makebuy_hedging.intervals import half_width
from makebuy_hedging.policy import Policy
from makebuy_hedging.pricing import product_costs
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.simulation import Floats, Simulator
from makebuy_hedging.thresholds import survey

BEST_KNOWN = {"regular": 251_800, "best": 236_400}
ALLOWANCE = 1.002
REPLICATIONS = 20


def best_known(setup: Setup) -> str:
    everything = run(suite("seeds", setup), setup)
    rows = []
    for policy, known in BEST_KNOWN.items():
        for solver in ("quantile", "rsm"):
            mine = [one for one in everything if (one.settings["policy"], one.label) == (policy, solver)]
            results = [one.result for one in mine if one.result is not None and one.status == "feasible"]
            costs = [cost(result) for result in results]
            service = min(result.metrics[f"{kind}_service"] for result in results for kind in ("brand", "generic"))
            met = len(results) == len(mine) and max(costs) <= ALLOWANCE * known
            rows.append(
                (
                    policy,
                    f"`{solver}`",
                    f"{len(results)} of {len(mine)}",
                    f"{service:.3%}",
                    whole(fmean(costs)),
                    whole(max(costs)),
                    f"{whole(known)} + 0.2%: {verdict(met)}" if solver == "quantile" else "",
                    f"{fmean(result.seconds for result in results):.2f}",
                )
            )
    header = ("`policy`", "Solver", "Passed the check", "Lowest service", "Mean cost", "Highest", "Target", "Seconds")
    return table(header, rows)


def against_rsm(setup: Setup) -> str:
    pairs: dict[str, list[Floats]] = defaultdict(list)
    for name in ("seeds", "plants"):
        loaded = suite(name, setup)
        everything = run(loaded, setup)
        defaults, papers = ([one for one in everything if one.label == label] for label in ("quantile", "rsm"))
        for default, paper in zip(defaults, papers, strict=True):
            problem = loaded.problem(default.instance)
            assert isinstance(problem, HedgingProblem)
            pairs[_family(default)].append(_savings(problem, solved(default), solved(paper)))
    rows = []
    dearer: dict[str, int] = defaultdict(int)
    for family, found in pairs.items():
        for thresholds, figures in zip(("as returned", "levelled"), np.swapaxes(found, 0, 1), strict=True):
            saving, paired_error, cost_error = figures.T
            counts = (saving > paired_error, -saving > paired_error, -saving > cost_error)
            dearer[thresholds] += int(counts[1].sum())
            sizes = (f"{size:.2%}".replace("-", "−") for size in (saving.mean(), saving.min()))
            rows.append((family, thresholds, len(found), *sizes, *(int(count.sum()) for count in counts)))
    verdicts = ("Cheaper", "Dearer", "Dearer by more than the cost's half-width")
    outcome = "; ".join(f"{kind}, dearer on {count}: {verdict(not count)}" for kind, count in dearer.items())
    header = ("Plants", "Thresholds", "Pairs", "Mean saving", "Least saving", *verdicts)
    return f"{table(header, rows)}\n\nTarget: never significantly dearer at equal service. Thresholds {outcome}."


def _family(one: Run) -> str:
    return f"{'generated' if one.generate else 'published'}, {one.settings['policy']}"


def _savings(problem: HedgingProblem, default: Result, paper: Result) -> Floats:
    """For the plans as they are, and with thresholds set anew for equal service, as shares of the paper's cost:
    what the default saves, the half-width of that, and the half-width of the cost itself.
    """
    policies: list[Policy] = [read_policy(problem, result.plan["policy"])[0] for result in (default, paper)]
    days = min(result.metrics["days_per_replication"] for result in (default, paper))
    simulator, fresh = Simulator(problem, 2), runs.Run(runs.stream_key(default.seed, "benchmark"), days, REPLICATIONS)
    policies += survey(simulator, [policy.lowered() for policy in policies], fresh).complete()[0]
    costs = product_costs(problem, policies, simulator.simulate(policies, fresh)).sum(axis=0)
    saved, theirs = costs[:, 1::2] - costs[:, 0::2], costs[:, 1::2].mean(axis=0)
    return np.asarray(
        np.array([saved.mean(axis=0), half_width(saved), [default.metrics["cost_half_width"]] * 2]).T / theirs[:, None]
    )
