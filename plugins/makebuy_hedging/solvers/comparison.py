"""Optimises each kind of policy in turn, then confirms and compares the finalists on common fresh replications."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from makebuy import Context, format_names, format_number
from makebuy_hedging.intervals import half_width
from makebuy_hedging.policy import FIGURES, Policy
from makebuy_hedging.pricing import product_costs
from makebuy_hedging.problem import ROUNDING, HedgingProblem
from makebuy_hedging.runs import Run, judging_run, stream_key
from makebuy_hedging.simulation import Array, Averages, Simulator, StoppedError
from makebuy_hedging.sizing import first_plan
from makebuy_hedging.space import AXES
from makebuy_hedging.thresholds import Survey

CURVE_LEVELS = (0.9, 0.95, 0.97, 0.98, 0.985, 0.99, 0.9925, 0.995, 0.997, 0.998, 0.999)
CONFIRMING_REPLICATIONS = 20
SEARCH_SHARE = 0.6
"""Of a policy's time, what its search may take. The rest is for setting and confirming its thresholds."""


@dataclass(frozen=True)
class Finalist:
    policy: Policy
    cost: float
    surveys: Sequence[Survey]
    """The alternatives from which the curve of cost against service is drawn."""


def compare_policies(
    problem: HedgingProblem, context: Context, optimise: Callable[[Simulator, str, float], Finalist], *, timed: bool
) -> None:
    """``optimise(simulator, kind, until)`` should end its search by that time. Unless ``timed``, it is never."""
    context.offer(first_plan(problem, context.seed).plan())
    simulator = Simulator(problem, context.threads, context.stop_flag)
    finalists: list[Finalist] = []
    with suppress(StoppedError):
        for index, name in enumerate(problem.policies):
            efforts = [1 + len(AXES[later]) ** 2 for later in problem.policies[index:]]
            seconds = context.remaining() * SEARCH_SHARE * max(efforts[0] / sum(efforts), 1 / len(efforts) / 2)
            finalists.append(optimise(simulator, name, time.monotonic() + seconds if timed else math.inf))
            best = min(finalists, key=lambda finalist: finalist.cost)
            context.offer(best.policy.plan())

    if left := problem.policies[len(finalists) :]:
        context.note(f"There was no time to optimise the {format_names(left)} {'policies' if left[1:] else 'policy'}.")
    if not finalists:
        return
    with suppress(StoppedError):
        policies, averages = _confirm(simulator, [finalist.policy for finalist in finalists], context.seed)
        costs = product_costs(problem, policies, averages).sum(axis=0)
        winner = int(costs.mean(axis=0).argmin())
        best = finalists[winner]
        context.offer(policies[winner].plan())
        if len(policies) > 1:
            services = np.array([1 - figures.out_of_stock.mean(axis=0) for figures in averages])
            _report_comparison(context, policies, costs, services)
        _report_drift(problem, context, policies, averages[1])
    _report_curve(problem, context, best.surveys)


def _confirm(simulator: Simulator, policies: list[Policy], seed: int) -> tuple[list[Policy], tuple[Averages, Averages]]:
    """The policies, and how they fare on common fresh replications.

    A policy that clearly misses the service level gets more stock. That takes very bad luck, or a plant with no
    randomness to give a margin, whose threshold was interpolated across a corner.
    """
    problem = simulator.problem
    runs = [judging_run(problem, policy) for policy in policies]
    replications = max(CONFIRMING_REPLICATIONS, min(run.replications for run in runs) // 2)
    run = Run(stream_key(seed, "confirmation"), min(run.days for run in runs), replications)
    rise = 0.001
    while True:
        averages = simulator.simulate(policies, run)
        out = np.stack([figures.out_of_stock for figures in averages], axis=1)
        missed = out.mean(axis=0) - half_width(out) > 1 - problem.settings["service_level"] + ROUNDING
        if not missed.any():
            return policies, averages
        thresholds = np.array([(policy.brand_threshold, policy.generic_threshold) for policy in policies]).T
        more = missed * rise * (thresholds + [figures.backlog.mean(axis=0) for figures in averages])
        policies = [
            policy.raised(*(float(f"{x:.2g}") for x in pair)) for policy, pair in zip(policies, more.T, strict=True)
        ]
        rise *= 2


def _report_comparison(context: Context, policies: Sequence[Policy], costs: Array, services: Array) -> None:
    """The paper's Tables 4 and 5. Differences are paired: every policy met the same failures."""
    order = np.argsort(costs.mean(axis=0), kind="stable")
    policies, costs, services = [policies[index] for index in order], costs[:, order], services[:, order]
    context.detail(
        "comparison",
        {
            **_policy_columns(policies),
            "cost": costs.mean(axis=0),
            "cost_half_width": half_width(costs),
            "brand_service": services[0],
            "generic_service": services[1],
        },
    )
    cheaper, dearer = np.array(list(combinations(range(len(policies)), 2))).T
    differences = costs[:, dearer] - costs[:, cheaper]
    mean, error = differences.mean(axis=0), half_width(differences)
    context.detail(
        "differences",
        {
            "policy": [policies[index].name for index in dearer],
            "against": [policies[index].name for index in cheaper],
            "extra_cost": mean,
            "low": mean - error,
            "high": mean + error,
        },
    )


def _report_drift(problem: HedgingProblem, context: Context, policies: Sequence[Policy], generic: Averages) -> None:
    """With unequal ratios of rates, a policy may pass the test of averages and still fall behind, slowly."""
    drifts = generic.last_shortfall.mean(axis=0)
    for index, policy in enumerate(policies):
        horizon = judging_run(problem, policy).days
        sure = drifts[index] > 10 * half_width(generic.last_shortfall[:, index])
        if sure and drifts[index] * horizon > 10 * problem.generic.demand * (problem.longest_wait or 1.0) + policy.gap:
            context.note(
                f"Under the {policy.name} policy, {problem.generic.name} falls behind by about "
                f"{format_number(drifts[index])} units a day: its threshold lasts for the horizon, but not for ever."
            )


def _report_curve(problem: HedgingProblem, context: Context, surveys: Sequence[Survey]) -> None:
    """The paper's Figures 7 and 8: for each service level, the best of what the search has already simulated."""
    levels = sorted({*CURVE_LEVELS, problem.settings["service_level"]})
    best = [min((survey.best(level) for survey in surveys), key=lambda found: found[1]) for level in levels]
    policies, costs = zip(*best, strict=True)
    context.detail("curve", {"service_level": levels, "cost": costs, **_policy_columns(policies)})


def _policy_columns(policies: Sequence[Policy]) -> dict[str, list[str] | list[float]]:
    figures = {figure: [policy.row()[figure] for policy in policies] for figure in FIGURES}
    return {"policy": [policy.name for policy in policies], **figures}
