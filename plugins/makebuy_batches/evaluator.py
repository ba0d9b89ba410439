"""The cost of a plan and the rules it breaks, straight from the definitions."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table, format_number
from makebuy.numerics import Floats
from makebuy_batches.batch_table import BatchTable, totals
from makebuy_batches.plants import for_unknown, has_plants, item_name, plant_names, without_labels
from makebuy_batches.problem import BatchesProblem

# A product, and the plant that it is for.
Item = tuple[str, str]
# Quantities by period of delivery, product and plant.
Deliveries = dict[tuple[int, str, str], float]

# A quantity may pass its limit by what rounding to six decimals in a file explains, and by the error of a long sum.
ABSOLUTE_ROUNDING = 1e-6
RELATIVE_ROUNDING = 1e-11


@dataclass(slots=True)
class Demand:
    """What is needed of one product at one plant in one period."""

    quantity: float
    outsourcing_cost: float


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit + ABSOLUTE_ROUNDING + RELATIVE_ROUNDING * abs(limit)


def _differ(amount: float, other: float) -> bool:
    return amount != other and (_exceeds(amount, other) or _exceeds(other, amount))


def _share_bought(made: float, bought: float) -> float:
    return bought / (made + bought) if bought else 0.0


def _sum_in_order(terms: Floats) -> float:
    """Add from first to last, so that the rounding does not depend on how NumPy splits a sum."""
    return float(terms.cumsum()[-1]) if len(terms) else 0.0


def _rows(table: Table, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].tolist() for column in columns), strict=True)


def _broken_promises(batch: str, promised: dict[Item, float], held: dict[Item, float]) -> Iterator[str]:
    for item in promised | held:
        planned = held.get(item, 0.0)
        due = promised.get(item, 0.0)
        if _differ(planned, due):
            yield f"{batch} is committed to {format_number(due)} of {item_name(*item)}, not {format_number(planned)}."


class BatchesEvaluator(Evaluator[BatchesProblem]):
    """Checks demand, capacity, overlaps and pins, and adds up the costs: (1) to (4) in the paper."""

    def judge(self, plan: Plan) -> Evaluation:
        """Return the plan's cost, its metrics, its totals by product and by supplier, and the rules it breaks."""
        periods = self.problem.periods
        plan = without_labels(self.problem, periods.numbered(plan))
        batches = BatchTable(self.problem, plan["batches"])
        violations = list(batches.violations)
        purchases = self._read_purchases(plan["purchases"], violations)
        arrivals = self._arrivals(batches)
        violations += self._check_capacity(batches)
        violations += self._check_overlaps(batches)
        violations += self._check_unavailable(batches)
        violations += self._check_commitments(batches)
        violations += self._check_demand(arrivals, purchases)

        parts = self._costs(batches, purchases)
        made = sum(arrivals.values())
        bought = sum(purchases.values())
        metrics = {
            "batches": len(batches),
            "suppliers_used": len(np.unique(batches.supplier)),
            "made": made,
            "bought": bought,
            "share_bought": _share_bought(made, bought),
        }
        details = {"by_product": self._by_product(arrivals, purchases), "by_supplier": self._by_supplier(batches)}
        if has_plants(self.problem):
            details["by_plant"] = self._by_plant(batches, arrivals, purchases)
        violations = list(map(periods.in_words, violations))
        labelled = periods.with_labels(plan) if periods.labelled else None
        return Evaluation(sum(parts.values()), parts, metrics, violations, details, labelled)

    @cached_property
    def _times(self) -> dict[str, int]:
        return dict(_rows(self.problem.tables["products"], "product", "production_time"))

    @cached_property
    def _plants(self) -> dict[str, None]:
        return dict.fromkeys(plant_names(self.problem))

    @cached_property
    def _demand(self) -> dict[tuple[int, str, str], Demand]:
        rows = _rows(self.problem.tables["demand"], "period", "product", "plant", "quantity", "outsourcing_cost")
        return {(period, product, plant): Demand(quantity, price) for period, product, plant, quantity, price in rows}

    def _read_purchases(self, table: Table, violations: list[str]) -> Deliveries:
        """Return what is bought. A row that cannot be costed becomes a violation."""
        purchases: Deliveries = {}
        for period, product, plant, quantity in _rows(table, "period", "product", "plant", "quantity"):
            if product not in self._times:
                violations.append(f"{product!r} is bought in period {period}, but is not a product.")
            elif plant not in self._plants:
                violations.append(f"{product} is bought in period {period} {for_unknown(plant)}.")
            elif quantity < 0:
                violations.append(f"A negative quantity of {product} is bought in period {period}.")
            elif quantity > 0:
                delivery = (period, product, plant)
                if delivery in purchases:
                    name = item_name(product, plant)
                    violations.append(f"The purchase of {name} in period {period} is listed more than once.")
                purchases[delivery] = purchases.get(delivery, 0.0) + quantity
        return purchases

    def _arrivals(self, batches: BatchTable) -> Deliveries:
        """Return what arrives from period 1 on. Anything earlier, from a running batch, is already delivered."""
        contents = batches.contents
        products = self.problem.tables["products"]["product"][contents.product]
        plants = np.array(list(self._plants), dtype=object)[contents.plant]
        deliveries = zip(contents.arrival.tolist(), products.tolist(), plants.tolist(), strict=True)
        arrivals: Deliveries = defaultdict(float)
        for delivery, quantity in zip(deliveries, contents.quantity.tolist(), strict=True):
            arrivals[delivery] += quantity
        return {delivery: quantity for delivery, quantity in arrivals.items() if delivery[0] >= 1}

    def _check_capacity(self, batches: BatchTable) -> Iterator[str]:
        capacities = self.problem.tables["suppliers"]["capacity"][batches.supplier]
        for batch in np.flatnonzero(batches.load > capacities).tolist():
            load = float(batches.load[batch])
            capacity = float(capacities[batch])
            if _exceeds(load, capacity):
                name = batches.name(batch)
                yield f"{name} holds {format_number(load)}, over its capacity of {format_number(capacity)}."

    def _check_overlaps(self, batches: BatchTable) -> Iterator[str]:
        supplier = batches.supplier.tolist()
        start = batches.start.tolist()
        end = batches.end.tolist()
        # Of the supplier's batches so far, the one that ends last.
        running = 0
        for batch in range(1, len(batches)):
            same_supplier = supplier[batch] == supplier[running]
            if same_supplier and start[batch] <= end[running]:
                yield (
                    f"{batches.name(batch)} starts too soon: its batch of period {start[running]} "
                    f"keeps it busy until the end of period {end[running]}."
                )
            if not same_supplier or end[batch] > end[running]:
                running = batch

    def _check_unavailable(self, batches: BatchTable) -> Iterator[str]:
        table = self.problem.tables["unavailable"]
        closures = defaultdict(list)
        for supplier, first, last in _rows(table, "supplier", "first_period", "last_period"):
            closures[supplier].append((first, last))
        spans = zip(self._supplier_names(batches), batches.start.tolist(), batches.end.tolist(), strict=True)
        for batch, (supplier, start, end) in enumerate(spans):
            for first, last in closures.get(supplier, ()):
                if start <= last and first <= end:
                    yield (
                        f"{batches.name(batch)} runs until period {end}, "
                        f"but {supplier} is unavailable from period {first} to {last}."
                    )

    def _check_commitments(self, batches: BatchTable) -> Iterator[str]:
        promised: dict[tuple[str, int], dict[Item, float]] = defaultdict(dict)
        for row in self.problem.tables["committed"]:
            if row["quantity"] > 0:
                promised[row["supplier"], row["start"]][row["product"], row["plant"]] = row["quantity"]
        starts = zip(self._supplier_names(batches), batches.start.tolist(), strict=True)
        for batch, (supplier, start) in enumerate(starts):
            contents = promised.pop((supplier, start), None)
            if contents is not None:
                yield from _broken_promises(batches.name(batch), contents, batches.items(batch))
            elif start < 1:
                yield f"{batches.name(batch)} starts before period 1, and is not a committed batch."
        for supplier, start in promised:
            yield f"{supplier}'s committed batch of period {start} is missing."

    def _supplier_names(self, batches: BatchTable) -> list[str]:
        names: list[str] = self.problem.tables["suppliers"]["supplier"][batches.supplier].tolist()
        return names

    def _check_demand(self, arrivals: Deliveries, purchases: Deliveries) -> Iterator[str]:
        for delivery in self._demand | arrivals | purchases:
            wanted = self._demand[delivery].quantity if delivery in self._demand else 0.0
            made = arrivals.get(delivery, 0.0)
            bought = purchases.get(delivery, 0.0)
            if _differ(made + bought, wanted):
                period, product, plant = delivery
                surplus = made + bought - wanted
                direction = "many" if surplus > 0 else "few"
                yield (
                    f"Period {period} needs {format_number(wanted)} of {item_name(product, plant)}, "
                    f"but {format_number(made)} arrive and "
                    f"{format_number(bought)} are bought: {format_number(abs(surplus))} too {direction}."
                )

    def _costs(self, batches: BatchTable, purchases: Deliveries) -> dict[str, float]:
        suppliers = self.problem.tables["suppliers"]
        costs = self.problem.tables["costs"]
        contents = batches.contents
        purchase_cost = suppliers["purchase_cost"][batches.supplier[contents.batch]]
        parts = {
            "setup": _sum_in_order(suppliers["setup_cost"][batches.supplier]),
            "purchase": _sum_in_order(contents.quantity * purchase_cost),
            "production": _sum_in_order(contents.quantity * costs["production_cost"][contents.cost_row]),
            "transport": _sum_in_order(contents.quantity * costs["transport_cost"][contents.cost_row]),
        }
        parts["outsourcing"] = math.fsum(
            quantity * self._demand[delivery].outsourcing_cost
            for delivery, quantity in purchases.items()
            if delivery in self._demand
        )
        return parts

    def _by_product(self, arrivals: Deliveries, purchases: Deliveries) -> Table:
        made = self._product_totals(arrivals)
        bought = self._product_totals(purchases)
        return Table(
            {
                "product": self.problem.tables["products"]["product"],
                "made": made,
                "bought": bought,
                "share_bought": list(map(_share_bought, made, bought)),
            }
        )

    def _product_totals(self, deliveries: Deliveries) -> list[float]:
        sums = dict.fromkeys(self._times, 0.0)
        for (_, product, _), quantity in deliveries.items():
            sums[product] += quantity
        return list(sums.values())

    def _by_plant(self, batches: BatchTable, arrivals: Deliveries, purchases: Deliveries) -> Table:
        made = self._plant_totals(arrivals)
        bought = self._plant_totals(purchases)
        contents = batches.contents
        transport = contents.quantity * self.problem.tables["costs"]["transport_cost"][contents.cost_row]
        return Table(
            {
                "plant": list(self._plants),
                "made": made,
                "bought": bought,
                "share_bought": list(map(_share_bought, made, bought)),
                "transport_cost": totals(contents.plant, transport, len(self._plants)),
            }
        )

    def _plant_totals(self, deliveries: Deliveries) -> list[float]:
        sums = dict.fromkeys(self._plants, 0.0)
        for (_, _, plant), quantity in deliveries.items():
            sums[plant] += quantity
        return list(sums.values())

    def _by_supplier(self, batches: BatchTable) -> Table:
        """Return how full each supplier's batches are, and the share of periods up to the last demand it is busy in."""
        last_period = int(self.problem.tables["demand"]["period"].max(initial=1))
        suppliers = self.problem.tables["suppliers"]
        periods_busy = np.minimum(batches.end, last_period) - np.maximum(batches.start, 1) + 1
        count = np.bincount(batches.supplier, minlength=len(suppliers))
        made = totals(batches.supplier, batches.load, len(suppliers))
        busy = totals(batches.supplier, periods_busy.clip(min=0), len(suppliers))
        room = suppliers["capacity"] * count
        return Table(
            {
                "supplier": suppliers["supplier"],
                "batches": count,
                "made": made,
                "fill": np.divide(made, room, out=np.zeros(len(room)), where=room > 0),
                "utilisation": busy / last_period,
            }
        )
