"""A policy in a planner's words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy_hedging.policy import TRIGGERED
from makebuy_hedging.problem import HedgingProblem

SERVICE = ("service_level", "brand_service", "generic_service")


def summary(problem: HedgingProblem, result: Result) -> Summary:
    return Summary(_headline(problem, result), [_products(problem, result), *_details(problem, result)])


def _headline(problem: HedgingProblem, result: Result) -> str:
    row = result.plan["policy"][0]
    stocks = [
        f"{_about(row[f'{product.kind}_threshold'])} units of {product.name}"
        for product in problem.products
        if product.made
    ]
    buying = [f"buy {_about(row['regular_rate'])} a day on a regular contract"] if row["regular_rate"] else []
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
    """Whole units, where a fraction of one would be noise."""
    return format_number(round(value) if abs(value) >= 1000 else value)


def _products(problem: HedgingProblem, result: Result) -> Section:
    metrics, row = result.metrics, result.plan["policy"][0]
    made = [product for product in problem.products if product.made]
    figures = {"in_stock": "service", "mean_stock": "stock", "mean_backlog": "backlog", "made_a_day": "production_rate"}
    table = {
        "product": [product.name for product in made],
        "threshold": [row[f"{product.kind}_threshold"] for product in made],
        **{column: [metrics[f"{product.kind}_{name}"] for product in made] for column, name in figures.items()},
        "bought_a_day": [(metrics["regular_rate"] + metrics["urgent_rate"]) * (p.kind == "generic") for p in made],
    }
    days = metrics["days_per_replication"]
    cut = " (a longer horizon would take too many events)" if days < problem.settings["horizon"] else ""
    error = float(f"{metrics['cost_half_width']:.2g}")
    text = (
        f"This is the {row['policy']} policy. The figures come from {metrics['replications']:,.0f} fresh "
        f"simulations of {_about(days)} days each{cut}, which put the cost within "
        f"± {_about(error)} a day (95% confidence). "
        f"The facilities are busy for {metrics['utilisation']:.0%} of their working time."
    )
    return Section("products", "Stock and service", Table(table), text=text, percent=("in_stock",))


def _details(problem: HedgingProblem, result: Result) -> Iterator[Section]:
    titles = {
        "comparison": ("Each policy at its best", "All met the same failures, in other replications than those above."),
        "differences": (
            "What the dearer policies cost extra",
            "Low and high bound a 95% interval. If it holds 0, the two policies cannot be told apart.",
        ),
        "curve": ("Cost against service", "Estimates from the search's smaller sample, without a safety margin."),
        "fit": ("Fit of the response surfaces", "The result's details also hold the ANOVA and the coefficients."),
    }
    absent = tuple(product.kind for product in problem.products if not product.made)
    for name, (title, text) in titles.items():
        if name in result.details:
            columns = {
                header: column
                for header, column in result.details[name].columns.items()
                if not header.startswith(absent) and not (name == "curve" and header == "policy") and not _empty(column)
            }
            yield Section(name, title, Table(columns), text=text, percent=tuple(c for c in SERVICE if c in columns))


def _empty(column: np.ndarray) -> bool:
    return all(value is None or value != value for value in column.tolist())
