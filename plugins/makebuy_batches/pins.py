"""Finds the pins that cannot hold. If there are none, the committed batches plus purchases are a valid plan."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from makebuy import Problem, format_names, format_number
from makebuy_batches.plants import UNNAMED, item_name

# Quantities that differ by less than this share are equal: it is what sums of decimals can be off by.
QUANTITY_ROUNDING = 1e-12


def pin_conflicts(problem: Problem) -> Iterator[str]:
    """Yield each conflict, in a sentence that names the pins in it."""
    rows = [row for row in problem.tables["committed"] if row["quantity"] > 0]
    if rows:
        times = {row["product"]: row["production_time"] for row in problem.tables["products"]}
        for row in rows:
            row["arrival"] = row["start"] + times[row["product"]]
        yield from _impossible_batches(problem, rows)
        yield from _overlaps(problem, rows)
        yield from _surpluses(problem, rows)


def _batch_name(supplier: str, start: int) -> str:
    return f"{supplier}'s committed batch of period {start}"


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit * (1 + QUANTITY_ROUNDING)


def _impossible_batches(problem: Problem, rows: list[dict[str, Any]]) -> Iterator[str]:
    """Yield the batches that hold what their supplier cannot make, or more than its capacity."""
    costs = problem.tables["costs"]
    can_make = set(zip(costs["supplier"], costs["product"], costs["plant"], strict=True))
    capacity = {row["supplier"]: row["capacity"] for row in problem.tables["suppliers"]}
    loads: dict[tuple[str, int], float] = defaultdict(float)
    for row in rows:
        loads[row["supplier"], row["start"]] += row["quantity"]
        if not any((row["supplier"], row["product"], plant) in can_make for plant in (row["plant"], UNNAMED)):
            batch = _batch_name(row["supplier"], row["start"])
            yield f"{batch} holds {item_name(row['product'], row['plant'])}, which it has no cost for."
    for (supplier, start), load in loads.items():
        if _exceeds(load, capacity[supplier]):
            yield (
                f"{_batch_name(supplier, start)} holds {format_number(load)}, "
                f"over its capacity of {format_number(capacity[supplier])}."
            )


def _overlaps(problem: Problem, rows: list[dict[str, Any]]) -> Iterator[str]:
    """Yield the batches that overlap another of their supplier's, or a period in which it is unavailable."""
    # By supplier and start, the period in which the batch's slowest product arrives.
    ends: dict[str, dict[int, int]] = defaultdict(dict)
    for row in rows:
        batches = ends[row["supplier"]]
        batches[row["start"]] = max(row["arrival"], batches.get(row["start"], row["start"]))
    for supplier, batches in ends.items():
        for (start, end), (following, _) in pairwise(sorted(batches.items())):
            if following <= end:
                yield (
                    f"{_batch_name(supplier, start)} runs until period {end}, "
                    f"so its committed batch of period {following} cannot start."
                )
    for closed in problem.tables["unavailable"]:
        supplier = closed["supplier"]
        first = closed["first_period"]
        last = closed["last_period"]
        for start, end in ends.get(supplier, {}).items():
            if start <= last and first <= end:
                yield (
                    f"{_batch_name(supplier, start)} runs until period {end}, "
                    f"but {supplier} is unavailable from period {first} to {last}."
                )


def _surpluses(problem: Problem, rows: list[dict[str, Any]]) -> Iterator[str]:
    """Yield the deliveries for which the committed batches bring more than the demand."""
    demand = {(row["period"], row["product"], row["plant"]): row["quantity"] for row in problem.tables["demand"]}
    arriving = defaultdict(list)
    for row in rows:
        if row["arrival"] >= 1:
            arriving[row["arrival"], row["product"], row["plant"]].append(row)
    for (period, product, plant), sources in arriving.items():
        total = sum(row["quantity"] for row in sources)
        wanted = demand.get((period, product, plant), 0.0)
        if _exceeds(total, wanted):
            batches = format_names([_batch_name(row["supplier"], row["start"]) for row in sources])
            yield (
                f"{format_number(total)} of {item_name(product, plant)} arrive in period {period} from {batches}, "
                f"but the demand is {format_number(wanted)} and nothing is stored."
            )
