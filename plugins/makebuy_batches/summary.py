"""What a plan means, for the planner."""

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy_batches.problem import BatchesProblem


def summary(problem: BatchesProblem, result: Result) -> Summary:
    """Return the headline, the totals by product, plant and supplier, and the orders to place."""
    suppliers = result.details["by_supplier"]
    unused = suppliers["supplier"][suppliers["batches"] == 0].tolist()
    text = "Fill is how full its batches are; utilisation is the share of all periods in which it is busy."
    if unused:
        text = f"Never used: {format_names(unused, 40)}. {text}"
    return Summary(
        _headline(result, len(suppliers)),
        [
            Section("by_product", "Made and bought", result.details["by_product"], percent=("share_bought",)),
            *_plants(result),
            Section("by_supplier", "Suppliers", suppliers, text=text, percent=("fill", "utilisation")),
            *_orders(problem, result),
        ],
    )


def _plants(result: Result) -> list[Section]:
    """Return the totals by plant, if there are plants."""
    if "by_plant" not in result.details:
        return []
    return [Section("by_plant", "Plants", result.details["by_plant"], percent=("share_bought",))]


def _orders(problem: BatchesProblem, result: Result) -> list[Section]:
    """Return what to start and what to buy, soonest first."""
    plan = problem.periods.numbered(result.plan)
    batches = plan["batches"]
    purchases = plan["purchases"]
    sections = []
    if len(batches):
        times = problem.production_time[problem.positions("product", batches["product"])]
        columns = {
            name: batches[name] for name in ("start", "supplier", "product", "plant", "quantity") if name in batches
        }
        starts = Table({**columns, "arrives": batches["start"] + times})
        sections.append(Section("start", "Batches to start", _in_order(problem, starts, "start", "arrives")))
    if len(purchases):
        sections.append(Section("buy", "Purchases", _in_order(problem, purchases, "period")))
    return sections


def _in_order(problem: BatchesProblem, table: Table, *periods: str) -> Table:
    """Return a table sorted by the first of its columns of periods, with the user's labels in them."""
    table = table.take(np.argsort(table[periods[0]], kind="stable"))
    if not problem.periods.labelled:
        return table
    return Table({**table.columns, **{name: problem.periods.labels(table[name]).astype(str) for name in periods}})


def _headline(result: Result, suppliers: int) -> str:
    batches = int(result.metrics["batches"])
    used = int(result.metrics["suppliers_used"])
    made = result.metrics["made"]
    bought = result.metrics["bought"]
    if not batches:
        return f"Start no batches, and buy all {format_number(bought)} units." if bought else "There is no demand."
    batch_noun = "batches" if batches > 1 else "batch"
    supplier_noun = "suppliers" if suppliers > 1 else "supplier"
    where = f"at {used:,} of {suppliers:,} {supplier_noun}"
    making = f"Make {format_number(made)} units in {batches:,} {batch_noun} {where}"
    if not bought:
        return f"{making}, and buy nothing."
    return f"{making}, and buy {format_number(bought)} ({result.metrics['share_bought']:.1%} of the demand)."
