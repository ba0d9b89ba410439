"""What a solve finds besides its plan: the policies side by side, warnings, and cost against service."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from makebuy import Context, format_number
from makebuy.numerics import Floats
from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import FIGURES, Policy
from makebuy_hedging.simulation.intervals import half_width
from makebuy_hedging.simulation.runs import judging_run
from makebuy_hedging.simulation.simulator import Averages
from makebuy_hedging.thresholds.quantiles import Estimates

CURVE_LEVELS = (0.9, 0.95, 0.97, 0.98, 0.985, 0.99, 0.9925, 0.995, 0.997, 0.998, 0.999)
"""The service levels of the curve, about evenly spaced in the logarithm of the time out of stock."""
CLEAR_DRIFT = 10
"""A drift is reported if it is this many half-widths, and adds up to this many lead-time demands over the horizon."""


def report_comparison(context: Context, policies: Sequence[Policy], costs: Floats, services: Floats) -> None:
    """Add the policies in order of cost, and their paired differences, as in the paper's Tables 4 and 5.

    The costs are over (replication, policy), and the services over (product, policy).
    """
    order = np.argsort(costs.mean(axis=0), kind="stable")
    policies = [policies[index] for index in order]
    costs = costs[:, order]
    brand_service, generic_service = services[:, order]
    context.detail(
        "comparison",
        {
            **_policy_columns(policies),
            "cost": costs.mean(axis=0),
            "cost_half_width": half_width(costs),
            "brand_service": brand_service,
            "generic_service": generic_service,
        },
    )

    pairs = list(combinations(range(len(policies)), 2))
    cheaper, dearer = np.array(pairs).T
    differences = costs[:, dearer] - costs[:, cheaper]
    extra_cost = differences.mean(axis=0)
    error = half_width(differences)
    context.detail(
        "differences",
        {
            "policy": [policies[index].name for index in dearer],
            "against": [policies[index].name for index in cheaper],
            "extra_cost": extra_cost,
            "low": extra_cost - error,
            "high": extra_cost + error,
        },
    )


def report_drift(plant: Plant, context: Context, policies: Sequence[Policy], generic: Averages) -> None:
    """Warn of a policy that passes the test of averages and still reaches no steady state.

    With unequal ratios of rates it may fall slowly behind, and the failure-triggered one may buy more than is sold.
    """
    drifts = generic.last_shortfall.mean(axis=0).tolist()
    errors = half_width(generic.last_shortfall).tolist()
    for policy, drift, error in zip(policies, drifts, errors, strict=True):
        usual_swing = CLEAR_DRIFT * plant.generic.demand * plant.time_scale + policy.reorder_gap + policy.order_quantity
        total_drift = abs(drift) * judging_run(plant, policy).days
        if abs(drift) <= CLEAR_DRIFT * error or total_drift <= usual_swing:
            continue
        if drift > 0:
            verb, outcome = "falls behind", "its threshold lasts for the horizon, but not for ever"
        else:
            verb, outcome = "piles up", "more is bought than is sold, and the cost grows with the horizon"
        context.note(
            f"Under the {policy.name} policy, {plant.generic.name} {verb} by about "
            f"{format_number(abs(drift))} units a day: {outcome}."
        )


def report_curve(plant: Plant, context: Context, alternatives: Sequence[Estimates]) -> None:
    """Add, for each service level, the best of what was already simulated, as in the paper's Figures 7 and 8."""
    levels = sorted({*CURVE_LEVELS, plant.settings["service_level"]})
    policies, costs = [], []
    for level in levels:
        found = [estimates.best(level) for estimates in alternatives]
        best = min(found, key=lambda priced: priced.cost)
        policies.append(best.policy)
        costs.append(best.cost)
    context.detail("curve", {"service_level": levels, "cost": costs, **_policy_columns(policies)})


def _policy_columns(policies: Sequence[Policy]) -> dict[str, list[str] | list[float]]:
    rows = [policy.row() for policy in policies]
    figures = {figure: [row[figure] for row in rows] for figure in FIGURES}
    return {"policy": [policy.name for policy in policies], **figures}
