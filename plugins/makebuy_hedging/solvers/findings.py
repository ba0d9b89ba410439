"""What a solve finds besides its plan: the policies side by side, warnings, and cost against service."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from makebuy import Context, format_number
from makebuy_hedging.intervals import half_width
from makebuy_hedging.policy import FIGURES, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.runs import judging_run
from makebuy_hedging.simulation import Averages, Floats
from makebuy_hedging.thresholds import Survey

CURVE_LEVELS = (0.9, 0.95, 0.97, 0.98, 0.985, 0.99, 0.9925, 0.995, 0.997, 0.998, 0.999)


def report_comparison(context: Context, policies: Sequence[Policy], costs: Floats, services: Floats) -> None:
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


def report_drift(problem: HedgingProblem, context: Context, policies: Sequence[Policy], generic: Averages) -> None:
    """A policy may pass the test of averages and still not settle.

    With unequal ratios of rates it may fall slowly behind, and Dror's may buy more than is ever sold.
    """
    drifts, errors = generic.last_shortfall.mean(axis=0), half_width(generic.last_shortfall)
    for policy, drift, error in zip(policies, drifts.tolist(), errors.tolist(), strict=True):
        setback = 10 * problem.generic.demand * (problem.longest_wait or 1.0) + policy.gap + policy.order_quantity
        if abs(drift) > 10 * error and abs(drift) * judging_run(problem, policy).days > setback:
            verb, outcome = (
                ("falls behind", "its threshold lasts for the horizon, but not for ever")
                if drift > 0
                else ("piles up", "more is bought than is sold, and the cost grows with the horizon")
            )
            context.note(
                f"Under the {policy.name} policy, {problem.generic.name} {verb} by about "
                f"{format_number(abs(drift))} units a day: {outcome}."
            )


def report_curve(problem: HedgingProblem, context: Context, surveys: Sequence[Survey]) -> None:
    """The paper's Figures 7 and 8: for each service level, the best of what the search has already simulated."""
    levels = sorted({*CURVE_LEVELS, problem.settings["service_level"]})
    best = [min((survey.best(level) for survey in surveys), key=lambda found: found[1]) for level in levels]
    policies, costs = zip(*best, strict=True)
    context.detail("curve", {"service_level": levels, "cost": costs, **_policy_columns(policies)})


def _policy_columns(policies: Sequence[Policy]) -> dict[str, list[str] | list[float]]:
    figures = {figure: [policy.row()[figure] for policy in policies] for figure in FIGURES}
    return {"policy": [policy.name for policy in policies], **figures}
