"""Reads anyone's plan as a policy, and says which rules it breaks before any simulation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from makebuy import Table, format_number
from makebuy.numerics import TOLERANCE
from makebuy_hedging.plant.averages import Plant, Product, uncovered
from makebuy_hedging.plant.policy import DECISIONS, FIGURES, GENERAL, REGULAR, TRIGGERED, URGENT, Policy
from makebuy_hedging.simulation.events import too_many_events, too_many_events_message

IMPLIED_TOLERANCE = 1e-3
"""A figure that the kind of policy implies may be given as rounded by hand, to about three digits."""


def read_policy(plant: Plant, table: Table) -> tuple[Policy, list[str]]:
    """Return the policy to price, and the violations. A figure that is missing or makes no sense is priced as 0."""
    violations = []
    if len(table) != 1:
        violations.append(f"The plan has {len(table)} policies; it needs exactly one.")
    if not len(table):
        return Policy(REGULAR), violations

    row = table[0]
    figures = _decided_figures(plant, row, violations)
    figures |= _implied_figures(plant, row["policy"], figures, violations)
    violations += _contradictions(plant, row, figures)
    policy = Policy(row["policy"], **figures)
    violations += _supply_violations(plant, policy)
    if policy.order_quantity > 0 and too_many_events(plant, policy):
        violations.append(
            f"With an order_quantity of {format_number(policy.order_quantity)}, "
            f"{too_many_events_message(plant, policy)}. The figures shown are for no urgent orders at all."
        )
        policy = replace(policy, name=GENERAL, order_quantity=0.0)
    return policy, violations


def _product_of(plant: Plant, figure: str) -> Product:
    return plant.brand if figure == "brand_threshold" else plant.generic


def _decided_figures(plant: Plant, row: Mapping[str, Any], violations: list[str]) -> dict[str, float]:
    figures = dict.fromkeys(FIGURES, 0.0)
    for figure in DECISIONS[row["policy"]]:
        if not _product_of(plant, figure).made:
            continue
        value = row[figure]
        if value is None:
            violations.append(f"The {row['policy']} policy needs a value for {figure}.")
        elif value < 0 and figure != "reorder_point":
            violations.append(f"The {figure} is {format_number(value)}; it cannot be below 0.")
        else:
            figures[figure] = value
    return figures


def _implied_figures(plant: Plant, name: str, decided: Mapping[str, float], violations: list[str]) -> dict[str, float]:
    if name == TRIGGERED:
        return {"regular_rate": plant.nominal_deficit}
    if name != URGENT:
        return {}
    threshold = decided["reorder_point"] + decided["order_quantity"]
    if threshold < 0:
        violations.append("The reorder_point plus the order_quantity is the generic's threshold; it cannot be below 0.")
    return {"generic_threshold": max(threshold, 0.0)}


def _contradictions(plant: Plant, row: Mapping[str, Any], figures: Mapping[str, float]) -> Iterator[str]:
    """A figure that the policy does not decide may be left empty or 0, or be what the policy implies."""
    name = row["policy"]
    for figure in FIGURES:
        given = row[figure]
        if not given:
            continue
        product = _product_of(plant, figure)
        if not product.made:
            yield f"The plan has a {figure}, but the plant makes no {product.kind} product."
        elif figure not in DECISIONS[name] and not math.isclose(given, figures[figure], rel_tol=IMPLIED_TOLERANCE):
            implied = format_number(figures[figure])
            yield f"Under the {name} policy the {figure} is {implied}, not {format_number(given)}."


def _supply_violations(plant: Plant, policy: Policy) -> Iterator[str]:
    rate = format_number(policy.regular_rate)
    if policy.regular_rate > 0 and plant.settings["regular_cost"] is None:
        yield f"The plan buys {rate} units a day regularly, but there is no regular_cost."
    elif policy.regular_rate > plant.most_regular * (1 + TOLERANCE):
        limit = "demand" if plant.most_regular == plant.generic.demand else "max_regular_rate"
        yield f"The regular_rate of {rate} is above the {limit} of {format_number(plant.most_regular)}."

    orders_urgently = policy.order_quantity > 0 or policy.name == TRIGGERED
    if orders_urgently and plant.generic.demand and not plant.buys_urgently:
        yield "The plan places urgent orders, but there is no urgent_cost."

    shortfalls = (plant.brand.demand - plant.mean_capacity("brand"), uncovered(plant, policy))
    for product, missing in zip(plant.products, shortfalls, strict=True):
        if missing > TOLERANCE * product.demand:
            yield f"On average, supply of {product.name} falls short of demand by {format_number(missing)} units a day."
