"""Optimises each kind of policy in turn, and selects the cheapest on fresh common random numbers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from makebuy import Context, format_names
from makebuy.numerics import TOLERANCE
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.costs import product_costs
from makebuy_hedging.simulation.intervals import half_width
from makebuy_hedging.simulation.runs import Run, judging_run, stream_key
from makebuy_hedging.simulation.simulator import Output, Simulator, StoppedError
from makebuy_hedging.solvers.selection.first_plan import first_plan
from makebuy_hedging.solvers.selection.reports import report_comparison, report_curve, report_drift
from makebuy_hedging.thresholds.quantiles import Estimates
from makebuy_hedging.thresholds.space import AXES
from makebuy_hedging.violations import read_policy

FEWEST_CONFIRMING = 20
"""The confirmation run has at least this many replications, for intervals that are worth printing."""
SEARCH_SHARE = 0.6
"""The share of a policy's time that its search may take. The rest is for setting and confirming its thresholds."""
FIRST_RISE = 0.001
"""A threshold that fails confirmation is raised by this share, and by twice as much each further time."""


@dataclass(frozen=True)
class Candidate:
    """The best policy that was found of one kind.

    Attributes:
        policy: The policy, with its final thresholds.
        cost: Its estimated cost a day.
        alternatives: What was simulated on the way, from which the curve of cost against service is drawn.
    """

    policy: Policy
    cost: float
    alternatives: Sequence[Estimates]


Optimiser = Callable[[Simulator, str, float], Candidate]
"""Optimises the named kind of policy, and ends its search by the given ``time.monotonic()``."""


def starting_policy(problem: HedgingProblem, context: Context) -> Policy | None:
    """Return the user's starting plan as a policy, if there is one."""
    if context.start is None:
        return None
    policy, _ = read_policy(problem, context.start["policy"])
    return policy


def select_policy(problem: HedgingProblem, context: Context, optimise: Optimiser, *, timed: bool) -> None:
    """Offer the cheapest policy of all kinds. Unless ``timed``, only the stop flag cuts a search short."""
    context.offer(first_plan(problem, context.seed).plan())
    simulator = Simulator(problem, context.threads, context.stop_flag)
    candidates: list[Candidate] = []
    with suppress(StoppedError):
        for index, name in enumerate(problem.policies):
            seconds = context.remaining() * SEARCH_SHARE * _time_share(problem.policies[index:])
            until = time.monotonic() + seconds if timed else math.inf
            candidates.append(optimise(simulator, name, until))
            context.offer(_cheapest(candidates).policy.plan())

    left_out = problem.policies[len(candidates) :]
    if left_out:
        noun = "policies" if len(left_out) > 1 else "policy"
        context.note(f"There was no time to optimise the {format_names(left_out)} {noun}.")
    if candidates:
        selected = _select(simulator, context, candidates)
        report_curve(problem, context, selected.alternatives)


def _time_share(names: Sequence[str]) -> float:
    """Return the first kind's share of the time for all these. Work grows with the square of the decisions."""
    efforts = [1 + len(AXES[name]) ** 2 for name in names]
    half_an_even_share = 1 / len(names) / 2
    return max(efforts[0] / sum(efforts), half_an_even_share)


def _cheapest(candidates: Sequence[Candidate]) -> Candidate:
    return min(candidates, key=lambda candidate: candidate.cost)


def _select(simulator: Simulator, context: Context, candidates: Sequence[Candidate]) -> Candidate:
    """Set the candidates side by side, offer the cheapest, and report on them all."""
    try:
        policies, output = _confirm(simulator, [candidate.policy for candidate in candidates], context.seed)
    except StoppedError:
        if len(candidates) > 1:
            context.note(
                "There was no time to set the policies side by side; this one was the cheapest by its estimate."
            )
        return _cheapest(candidates)

    costs = product_costs(simulator.plant, policies, output).sum(axis=0)
    best = int(costs.mean(axis=0).argmin())
    context.offer(policies[best].plan())
    if len(policies) > 1:
        services = np.array([1 - product.out_of_stock.mean(axis=0) for product in output])
        report_comparison(context, policies, costs, services)
    report_drift(simulator.plant, context, policies, output.generic)
    return candidates[best]


def _confirm(simulator: Simulator, policies: list[Policy], seed: int) -> tuple[list[Policy], Output]:
    """Return the policies, and how they fare on common fresh replications.

    A policy that clearly misses the service level gets more stock. That takes very bad luck, or a plant with no
    randomness to give a margin, whose threshold was interpolated across a corner.
    """
    run = _confirmation_run(simulator, policies, seed)
    allowed = 1 - simulator.plant.settings["service_level"] + TOLERANCE
    rise = FIRST_RISE
    while True:
        output = simulator.simulate(policies, run)
        out_of_stock = output.out_of_stock()
        missed = out_of_stock.mean(axis=0) - half_width(out_of_stock) > allowed
        if not missed.any():
            return policies, output
        thresholds = np.array([policy.thresholds for policy in policies]).T
        # The backlog gives a threshold of 0 something to grow from.
        backlogs = [product.backlog.mean(axis=0) for product in output]
        brand_rises, generic_rises = missed * rise * (thresholds + backlogs)
        policies = [
            policy.raised(significant(brand, 2), significant(generic, 2))
            for policy, brand, generic in zip(policies, brand_rises, generic_rises, strict=True)
        ]
        rise *= 2


def _confirmation_run(simulator: Simulator, policies: Sequence[Policy], seed: int) -> Run:
    judging = [judging_run(simulator.plant, policy) for policy in policies]
    days = min(run.days for run in judging)
    fewest = min(run.replications for run in judging)
    # Choosing among policies takes a larger sample than catching a clear miss.
    replications = 2 * fewest if len(policies) > 1 else fewest // 2
    return Run(stream_key(seed, "confirmation"), days, batches=max(FEWEST_CONFIRMING, replications))
