"""The optimum of a whole-number instance, by trying every content of every batch. It uses nothing from the plugin."""

import math
from functools import cache
from itertools import product as combinations


def item(row):
    return row["product"], row.get("plant", "")


def optimum(data, idle=None):
    """Infinite if the pins cannot hold. The supplier ``idle`` starts only its committed batches."""
    plants = sorted({row.get("plant", "") for row in data["demand"]})
    times = {(row["product"], plant): row["production_time"] for row in data["products"] for plant in plants}
    suppliers = data["suppliers"]
    unit = {
        (row["supplier"], (row["product"], plant)): row["production_cost"] + row["transport_cost"]
        for row in sorted(data["costs"], key=lambda row: row.get("plant", ""))
        for plant in plants
        if row.get("plant", "") in ("", plant)
    }
    demand = {(row["period"], item(row)): (row["quantity"], row["outsourcing_cost"]) for row in data["demand"]}
    committed = {}
    for row in data.get("committed", ()):
        if row["quantity"]:
            committed.setdefault((row["supplier"], row["start"]), {})[item(row)] = row["quantity"]
    first = min([1 - max(times.values()), *(start for _, start in committed)])
    last = max([*(period for period, _ in demand), *(start for _, start in committed)])

    def wanted(start):
        """What arrives before period 1 has been delivered, whatever its quantity."""
        return tuple(
            demand.get((start + time, name), (0 if start + time >= 1 else math.inf,))[0] for name, time in times.items()
        )

    def contents(name, start, left):
        if (name, start) in committed:
            return [tuple(committed[name, start].get(product, 0) for product in times)]
        if start < 1 or name == idle:
            return [(0,) * len(times)]
        return combinations(*(range(quantity + 1) for quantity in left))

    def batch(supplier, start, content):
        """Its cost, and its last period."""
        name, held = supplier["supplier"], {product: n for product, n in zip(times, content, strict=True) if n}
        end = start + max(times[product] for product in held)
        closed = any(
            row["supplier"] == name and start <= row["last_period"] and row["first_period"] <= end
            for row in data.get("unavailable", ())
        )
        if closed or sum(content) > supplier["capacity"]:
            return math.inf, end
        units = sum(
            n * (supplier["purchase_cost"] + unit.get((name, product), math.inf)) for product, n in held.items()
        )
        return supplier["setup_cost"] + units, end

    @cache
    def best(start, turn, left, free):
        if start > last:
            return 0
        if turn == len(suppliers):
            keys = [(start + time, name) for name, time in times.items()]
            bought = sum(n * demand[key][1] for n, key in zip(left, keys, strict=True) if key in demand)
            return bought + best(start + 1, 0, wanted(start + 1), tuple(max(period, start + 1) for period in free))
        least = math.inf
        for content in contents(suppliers[turn]["supplier"], start, left):
            rest = tuple(a - b for a, b in zip(left, content, strict=True))
            if not any(content):
                least = min(least, best(start, turn + 1, left, free))
            elif free[turn] <= start and min(rest) >= 0:
                cost, end = batch(suppliers[turn], start, content)
                if cost < math.inf:
                    least = min(least, cost + best(start, turn + 1, rest, (*free[:turn], end + 1, *free[turn + 1 :])))
        return least

    return best(first, 0, wanted(first), (first,) * len(suppliers))
