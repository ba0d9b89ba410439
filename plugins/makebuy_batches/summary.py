"""What a plan means, for the planner."""

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy_batches.problem import BatchesProblem


def summary(problem: BatchesProblem, result: Result) -> Summary:
    suppliers = result.details["by_supplier"]
    unused = suppliers["supplier"][suppliers["batches"] == 0].tolist()
    text = "Fill is how full its batches are; utilisation is the share of all periods in which it is busy."
    if unused:
        text = f"Never used: {format_names(unused, 40)}. {text}"
    return Summary(
        _headline(result, len(suppliers)),
        [
            Section("by_product", "Made and bought", result.details["by_product"], percent=("share_bought",)),
            Section("by_supplier", "Suppliers", suppliers, text=text, percent=("fill", "utilisation")),
            *_orders(problem, result),
        ],
    )


def _orders(problem: BatchesProblem, result: Result) -> list[Section]:
    """What to start and what to buy, soonest first."""
    batches, purchases = result.plan["batches"], result.plan["purchases"]
    products = problem.tables["products"]
    times = dict(zip(products["product"], products["production_time"], strict=True))
    starts = Table(
        {name: batches[name] for name in ("start", "supplier", "product", "quantity")}
        | {"arrives": batches["start"] + np.array([times[product] for product in batches["product"]], np.int64)}
    )
    lists = (("start", "Batches to start", starts, "start"), ("buy", "Purchases", purchases, "period"))
    return [
        Section(name, title, table.take(np.argsort(table[when], kind="stable")))
        for name, title, table, when in lists
        if len(table)
    ]


def _headline(result: Result, suppliers: int) -> str:
    batches, used = int(result.metrics["batches"]), int(result.metrics["suppliers_used"])
    made, bought = result.metrics["made"], result.metrics["bought"]
    if not batches:
        return f"Start no batches, and buy all {format_number(bought)} units." if bought else "There is no demand."
    making = (
        f"Make {format_number(made)} units in {batches:,} batch{'es' * (batches > 1)} "
        f"at {used:,} of {suppliers:,} supplier{'s' * (suppliers > 1)}"
    )
    if not bought:
        return f"{making}, and buy nothing."
    return f"{making}, and buy {format_number(bought)} ({result.metrics['share_bought']:.1%} of the demand)."
