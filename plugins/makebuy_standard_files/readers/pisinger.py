"""Pisinger's 0-1 knapsack instances, as `due-dates`: what is packed is made, and the rest is bought.

There are two layouts. One has a line ``n capacity``, n lines ``profit weight``, and perhaps a solution. The other has
many blocks, each of a name, the lines ``n``, ``c``, ``z`` and ``time``, n lines ``i,profit,weight,x``, and a rule.
"""

import math
from collections.abc import Iterator
from itertools import compress
from pathlib import Path

from makebuy import FileInstance, format_number
from makebuy_standard_files.lines import Line, Lines, numbered


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the instances of a file in either layout."""
    lines = Lines(path)
    first = lines.peek()
    if first is None or not first.text[0].isalpha():
        yield _read_single(lines, path.stem)
        return
    while lines.peek() is not None:
        yield _read_block(lines)


def _read_single(lines: Lines, name: str) -> FileInstance:
    what = "the number of items and the capacity"
    header = lines.take(what)
    count_field, capacity_field = header.fields(what, 2)
    count = header.whole(count_field, "the number of items", minimum=1)
    capacity = header.amount(capacity_field, "the capacity")
    profits = []
    weights = []
    for item in range(1, count + 1):
        what = f"the profit and weight of item {item:,} of {count:,}"
        profit, weight = lines.take(what).amounts(what, 2)
        profits.append(profit)
        weights.append(weight)

    best_profit = None
    if lines.peek() is not None:
        packed = _read_solution(lines.take("a solution"), weights, capacity)
        best_profit = math.fsum(compress(profits, packed))
    lines.expect_end()
    return _instance(name, profits, weights, capacity, best_profit)


def _read_solution(line: Line, weights: list[float], capacity: float) -> list[int]:
    fields = line.fields("the end of the file, or a solution", len(weights))
    packed = [line.whole(field, "whether an item is packed", maximum=1) for field in fields]
    if math.fsum(compress(weights, packed)) > capacity:
        raise line.error("this solution is over the capacity")
    return packed


def _read_block(lines: Lines) -> FileInstance:
    what = "an instance's name, or the number of items and the capacity"
    (name,) = lines.take(what).fields(what, 1)
    line, field = _take_labelled(lines, "n")
    count = line.whole(field, "the number of items", minimum=1)
    line, field = _take_labelled(lines, "c")
    capacity = line.amount(field, "the capacity")
    line, field = _take_labelled(lines, "z")
    best_profit = line.amount(field, "the optimum")
    _take_labelled(lines, "time")

    profits = []
    weights = []
    for item in range(1, count + 1):
        what = f"item {item:,} of {count:,} as number,profit,weight,packed"
        _, profit, weight, _ = lines.take(what).amounts(what, 4, separator=",")
        profits.append(profit)
        weights.append(weight)
    if lines.peek() is not None:
        rule = lines.take("a line of dashes")
        if rule.text.strip("-"):
            raise rule.unexpected(f"a line of dashes after {count:,} items")
    return _instance(name, profits, weights, capacity, best_profit)


def _take_labelled(lines: Lines, label: str) -> tuple[Line, str]:
    what = f"{label!r} and its value"
    line = lines.take(what)
    found, value = line.fields(what, 2)
    if found != label:
        raise line.unexpected(what)
    return line, value


def _instance(
    name: str, profits: list[float], weights: list[float], capacity: float, best_profit: float | None
) -> FileInstance:
    jobs = {
        "job": numbered("", len(profits)),
        "processing_time": weights,
        "due_date": [capacity] * len(profits),
        "outsourcing_cost": profits,
    }
    total = math.fsum(profits)
    note = f"The cost is the profit left out of the knapsack, so the profit packed is {format_number(total)} less it."
    return FileInstance(name, {"model": "due-dates", "jobs": jobs}, best_profit, total_profit=total, notes=(note,))
