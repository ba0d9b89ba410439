"""Optimises each kind of policy in turn, then confirms and compares the finalists on common fresh replications."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from makebuy import Context, format_names
from makebuy_hedging.intervals import half_width
from makebuy_hedging.policy import Policy
from makebuy_hedging.pricing import product_costs
from makebuy_hedging.problem import ROUNDING, HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import Run, judging_run, stream_key
from makebuy_hedging.simulation import Averages, Simulator, StoppedError
from makebuy_hedging.sizing import first_plan
from makebuy_hedging.solvers.findings import report_comparison, report_curve, report_drift
from makebuy_hedging.space import AXES
from makebuy_hedging.thresholds import Survey

CONFIRMING_REPLICATIONS = 20
SEARCH_SHARE = 0.6
"""Of a policy's time, what its search may take. The rest is for setting and confirming its thresholds."""


@dataclass(frozen=True)
class Finalist:
    policy: Policy
    cost: float
    surveys: Sequence[Survey]
    """The alternatives from which the curve of cost against service is drawn."""


def starting_policy(problem: HedgingProblem, context: Context) -> Policy | None:
    return None if context.start is None else read_policy(problem, context.start["policy"])[0]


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
    try:
        policies, averages = _confirm(simulator, [finalist.policy for finalist in finalists], context.seed)
    except StoppedError:
        if len(finalists) > 1:
            context.note(
                "There was no time to set the policies side by side; this one was the cheapest by its estimate."
            )
    else:
        costs = product_costs(problem, policies, averages).sum(axis=0)
        winner = int(costs.mean(axis=0).argmin())
        best = finalists[winner]
        context.offer(policies[winner].plan())
        if len(policies) > 1:
            services = np.array([1 - figures.out_of_stock.mean(axis=0) for figures in averages])
            report_comparison(context, policies, costs, services)
        report_drift(problem, context, policies, averages[1])
    report_curve(problem, context, best.surveys)


def _confirm(simulator: Simulator, policies: list[Policy], seed: int) -> tuple[list[Policy], tuple[Averages, Averages]]:
    """The policies, and how they fare on common fresh replications.

    A policy that clearly misses the service level gets more stock. That takes very bad luck, or a plant with no
    randomness to give a margin, whose threshold was interpolated across a corner.
    """
    problem = simulator.problem
    runs = [judging_run(problem, policy) for policy in policies]
    fewest = min(run.replications for run in runs)
    # Choosing among policies takes a larger sample than catching a clear miss.
    replications = max(CONFIRMING_REPLICATIONS, 2 * fewest if len(policies) > 1 else fewest // 2)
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
