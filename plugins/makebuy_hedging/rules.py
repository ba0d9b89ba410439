"""Reads anyone's plan as a policy, and says which rules it breaks before any simulation."""

from __future__ import annotations

import math
from dataclasses import replace

from makebuy import Table, format_number
from makebuy_hedging.policy import DECISIONS, FIGURES, GENERAL, REGULAR, TRIGGERED, URGENT, Policy
from makebuy_hedging.problem import ROUNDING, HedgingProblem
from makebuy_hedging.runs import busy_message, too_busy


def read_policy(problem: HedgingProblem, table: Table) -> tuple[Policy, list[str]]:
    """The policy to price, and the violations. A figure that is missing or makes no sense is priced as 0."""
    violations = [] if len(table) == 1 else [f"The plan has {len(table)} policies; it needs exactly one."]
    if not len(table):
        return Policy(REGULAR), violations
    row = table[0]
    name = row["policy"]
    figures = dict.fromkeys(FIGURES, 0.0)
    for figure in DECISIONS[name]:
        product, value = problem.brand if figure == "brand_threshold" else problem.generic, row[figure]
        if not product.made:
            continue
        if value is None:
            violations.append(f"The {name} policy needs a value for {figure}.")
        elif value < 0 and figure != "reorder_point":
            violations.append(f"The {figure} is {format_number(value)}; it cannot be below 0.")
        else:
            figures[figure] = value
    if name == TRIGGERED:
        figures["regular_rate"] = problem.nominal_shortfall
    if name == URGENT:
        figures["generic_threshold"] = max(figures["reorder_point"] + figures["order_quantity"], 0.0)
        if figures["reorder_point"] + figures["order_quantity"] < 0:
            violations.append(
                "The reorder_point plus the order_quantity is the generic's threshold; it cannot be below 0."
            )

    for figure in FIGURES:
        product = problem.brand if figure == "brand_threshold" else problem.generic
        if row[figure] and not product.made:
            violations.append(f"The plan has a {figure}, but the plant makes no {product.kind} product.")
        # What a policy implies may be left empty or 0, or be given as rounded by hand.
        elif (
            row[figure]
            and figure not in DECISIONS[name]
            and not math.isclose(row[figure], figures[figure], rel_tol=1e-3)
        ):
            violations.append(
                f"Under the {name} policy the {figure} is {format_number(figures[figure])}, "
                f"not {format_number(row[figure])}."
            )

    policy = Policy(name, **figures)
    violations += _supply_violations(problem, policy)
    if policy.order_quantity > 0 and too_busy(problem, policy):
        violations.append(
            f"With an order_quantity of {format_number(policy.order_quantity)}, {busy_message(problem, policy)}. "
            "The figures shown are for no urgent orders at all."
        )
        policy = replace(policy, name=GENERAL, order_quantity=0.0)
    return policy, violations


def _supply_violations(problem: HedgingProblem, policy: Policy) -> list[str]:
    violations = []
    rate = format_number(policy.regular_rate)
    if policy.regular_rate > 0 and problem.settings["regular_cost"] is None:
        violations.append(f"The plan buys {rate} units a day regularly, but there is no regular_cost.")
    elif policy.regular_rate > problem.most_regular * (1 + ROUNDING):
        limit = "demand" if problem.most_regular == problem.generic.demand else "max_regular_rate"
        violations.append(f"The regular_rate of {rate} is above the {limit} of {format_number(problem.most_regular)}.")
    if (policy.order_quantity > 0 or policy.name == TRIGGERED) and problem.generic.demand and not problem.buys_urgently:
        violations.append("The plan places urgent orders, but there is no urgent_cost.")
    brand_missing = problem.brand.demand - problem.mean_capacity("brand")
    for product, missing in zip(problem.products, (brand_missing, problem.uncovered(policy)), strict=True):
        if missing > ROUNDING * product.demand:
            violations.append(
                f"On average, supply of {product.name} falls short of demand by {format_number(missing)} units a day."
            )
    return violations
