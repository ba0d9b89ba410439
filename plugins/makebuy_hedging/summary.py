"""A policy in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy_hedging.plant.policy import TRIGGERED
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.problem import HedgingProblem

SERVICE = ("service_level", "brand_service", "generic_service")
"""The columns that are shown as percentages."""
DETAILS = {
    "comparison": ("Each policy at its best", "All met the same failures, in other replications than those above."),
    "differences": (
        "What the dearer policies cost extra",
        "Low and high bound a 95% interval. If it holds 0, the two policies cannot be told apart.",
    ),
    "curve": ("Cost against service", "Estimates from the search's smaller sample, without a safety margin."),
    "fit": ("Fit of the response surfaces", "The result's details also hold the ANOVA and the coefficients."),
}
"""The title and text for each of the result's details that is shown."""


def summary(problem: HedgingProblem, result: Result) -> Summary:
    """Return the decision in a sentence, each product's stock and service, and the solver's tables."""
    return Summary(_headline(problem, result), [_products(problem, result), *_details(problem, result)])


def _headline(problem: HedgingProblem, result: Result) -> str:
    row = result.plan["policy"][0]
    stocks = [
        f"{_about(row[f'{product.kind}_threshold'])} units of {product.name}"
        for product in problem.products
        if product.made
    ]
    buying = []
    if row["regular_rate"]:
        buying.append(f"buy {_about(row['regular_rate'])} a day on a regular contract")
    if row["order_quantity"]:
        buying.append(
            f"order {_about(row['order_quantity'])} urgently whenever stock plus open orders falls to "
            f"{_about(row['reorder_point'])}"
        )
    if row["policy"] == TRIGGERED and problem.generic.demand:
        buying.append("order a facility's lost output urgently whenever it fails")
    if not buying:
        return f"Build stock up to {format_names(stocks)}, and buy nothing."
    return f"Build stock up to {format_names(stocks)}; of {problem.generic.name}, {format_names(buying)}."


def _about(value: float) -> str:
    """Format in whole units, where a fraction of one would be noise."""
    return format_number(round(value) if abs(value) >= 1000 else value)


def _products(problem: HedgingProblem, result: Result) -> Section:
    metrics = result.metrics
    row = result.plan["policy"][0]
    made = [product for product in problem.products if product.made]
    bought = {"brand": 0.0, "generic": metrics["regular_rate"] + metrics["urgent_rate"]}
    table = {
        "product": [product.name for product in made],
        "threshold": [row[f"{product.kind}_threshold"] for product in made],
        "in_stock": [metrics[f"{product.kind}_service"] for product in made],
        "mean_stock": [metrics[f"{product.kind}_stock"] for product in made],
        "mean_backlog": [metrics[f"{product.kind}_backlog"] for product in made],
        "made_a_day": [metrics[f"{product.kind}_production_rate"] for product in made],
        "bought_a_day": [bought[product.kind] for product in made],
    }
    days = metrics["days_per_replication"]
    cut = " (a longer horizon would take too many events)" if days < problem.settings["horizon"] else ""
    error = significant(metrics["cost_half_width"], 2)
    text = (
        f"This is the {row['policy']} policy. The figures come from {metrics['replications']:,.0f} fresh "
        f"simulations of {_about(days)} days each{cut}, which put the cost within "
        f"± {_about(error)} a day (95% confidence). "
        f"The facilities are busy for {metrics['utilisation']:.0%} of their working time."
    )
    return Section("products", "Stock and service", Table(table), text=text, percent=("in_stock",))


def _details(problem: HedgingProblem, result: Result) -> Iterator[Section]:
    absent_kinds = tuple(product.kind for product in problem.products if not product.made)
    for name, (title, text) in DETAILS.items():
        if name not in result.details:
            continue
        columns = {
            header: column
            for header, column in result.details[name].columns.items()
            if not header.startswith(absent_kinds) and not _empty(column)
        }
        if name == "curve":
            # All its rows are of one kind of policy.
            columns.pop("policy", None)
        percent = tuple(header for header in SERVICE if header in columns)
        yield Section(name, title, Table(columns), text=text, percent=percent)


def _empty(column: np.ndarray) -> bool:
    return all(value is None or (isinstance(value, float) and math.isnan(value)) for value in column.tolist())
