"""The cost of a plan and the rules it breaks, straight from the definitions."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table, format_number
from makebuy_batches.plants import UNNAMED, has_plants, item_name, plant_names
from makebuy_batches.problem import BatchesProblem

# A product, and the plant that it is for.
Item = tuple[str, str]
# Quantities by period of delivery, product and plant.
Deliveries = dict[tuple[int, str, str], float]

# A quantity may pass its limit by what rounding to six decimals in a file explains, and by the error of a long sum.
ABSOLUTE_ROUNDING = 1e-6
RELATIVE_ROUNDING = 1e-11


@dataclass(slots=True)
class UnitCost:
    """What one unit of a product costs from one supplier at one plant, besides its raw material."""

    production: float
    transport: float


@dataclass(slots=True)
class Demand:
    """What is needed of one product at one plant in one period."""

    quantity: float
    outsourcing_cost: float


@dataclass(slots=True)
class Batch:
    """What one supplier starts in one period.

    Attributes:
        supplier: Who makes it.
        start: The period in which it starts.
        end: The period in which its slowest product arrives. The supplier is free again in the next.
        contents: The quantity of each product for each plant.
    """

    supplier: str
    start: int
    end: int
    contents: dict[Item, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.supplier}'s batch of period {self.start}"


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit + ABSOLUTE_ROUNDING + RELATIVE_ROUNDING * abs(limit)


def _differ(amount: float, other: float) -> bool:
    return amount != other and (_exceeds(amount, other) or _exceeds(other, amount))


def _share_bought(made: float, bought: float) -> float:
    return bought / (made + bought) if bought else 0.0


def _for_unknown(plant: str) -> str:
    return f"for {plant!r}, which is not a plant" if plant else "for no plant, but the demand is by plant"


def _rows(table: Table, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].tolist() for column in columns), strict=True)


class BatchesEvaluator(Evaluator[BatchesProblem]):
    """Checks demand, capacity, overlaps and pins, and adds up the costs: (1) to (4) in the paper."""

    def judge(self, plan: Plan) -> Evaluation:
        """Return the plan's cost, its metrics, its totals by product and by supplier, and the rules it breaks."""
        periods = self.problem.periods
        plan = periods.numbered(plan)
        violations: list[str] = []
        batches = self._read_batches(plan["batches"], violations)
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
            "suppliers_used": len({batch.supplier for batch in batches}),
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
    def _suppliers(self) -> dict[str, dict[str, Any]]:
        return {row["supplier"]: row for row in self.problem.tables["suppliers"]}

    @cached_property
    def _plants(self) -> dict[str, None]:
        return dict.fromkeys(plant_names(self.problem))

    @cached_property
    def _unit_costs(self) -> dict[tuple[str, str, str], UnitCost]:
        costs = self.problem.tables["costs"]
        keys = _rows(costs, "supplier", "product", "plant")
        return dict(zip(keys, starmap(UnitCost, _rows(costs, "production_cost", "transport_cost")), strict=True))

    def _unit_cost(self, supplier: str, product: str, plant: str) -> UnitCost | None:
        """Return the costs for this plant, or else those for any plant. Without either, it cannot be made."""
        return self._unit_costs.get((supplier, product, plant)) or self._unit_costs.get((supplier, product, UNNAMED))

    @cached_property
    def _demand(self) -> dict[tuple[int, str, str], Demand]:
        rows = _rows(self.problem.tables["demand"], "period", "product", "plant", "quantity", "outsourcing_cost")
        return {(period, product, plant): Demand(quantity, price) for period, product, plant, quantity, price in rows}

    def _read_batches(self, table: Table, violations: list[str]) -> list[Batch]:
        """Return the batches, sorted by supplier and start. A row that cannot be costed becomes a violation."""
        batches: dict[tuple[str, int], Batch] = {}
        rows = _rows(table, "supplier", "start", "product", "plant", "quantity")
        for supplier, start, product, plant, quantity in rows:
            if supplier not in self._suppliers:
                violations.append(f"A batch of period {start} is given to {supplier!r}, who is not a supplier.")
                continue
            batch = batches.get((supplier, start)) or Batch(supplier, start, start)
            if product not in self._times:
                violations.append(f"{batch} holds {product!r}, which is not a product.")
            elif plant not in self._plants:
                violations.append(f"{batch} holds {product} {_for_unknown(plant)}.")
            elif quantity < 0:
                violations.append(f"{batch} holds a negative quantity of {product}: {format_number(quantity)}.")
            elif quantity > 0 and self._unit_cost(supplier, product, plant) is None:
                violations.append(f"{batch} holds {item_name(product, plant)}, which {supplier} cannot make.")
            elif quantity > 0:
                item = (product, plant)
                if item in batch.contents:
                    violations.append(f"{batch} lists {item_name(*item)} more than once.")
                batch.contents[item] = batch.contents.get(item, 0.0) + quantity
                batch.end = max(batch.end, start + self._times[product])
                batches[supplier, start] = batch
        return [batches[key] for key in sorted(batches)]

    def _read_purchases(self, table: Table, violations: list[str]) -> Deliveries:
        """Return what is bought. A row that cannot be costed becomes a violation."""
        purchases: Deliveries = {}
        for period, product, plant, quantity in _rows(table, "period", "product", "plant", "quantity"):
            if product not in self._times:
                violations.append(f"{product!r} is bought in period {period}, but is not a product.")
            elif plant not in self._plants:
                violations.append(f"{product} is bought in period {period} {_for_unknown(plant)}.")
            elif quantity < 0:
                violations.append(f"A negative quantity of {product} is bought in period {period}.")
            elif quantity > 0:
                delivery = (period, product, plant)
                if delivery in purchases:
                    name = item_name(product, plant)
                    violations.append(f"The purchase of {name} in period {period} is listed more than once.")
                purchases[delivery] = purchases.get(delivery, 0.0) + quantity
        return purchases

    def _arrivals(self, batches: list[Batch]) -> Deliveries:
        """Return what arrives from period 1 on. Anything earlier, from a running batch, is already delivered."""
        arrivals: Deliveries = defaultdict(float)
        for batch in batches:
            for (product, plant), quantity in batch.contents.items():
                period = batch.start + self._times[product]
                if period >= 1:
                    arrivals[period, product, plant] += quantity
        return arrivals

    def _check_capacity(self, batches: list[Batch]) -> Iterator[str]:
        for batch in batches:
            load = sum(batch.contents.values())
            capacity = self._suppliers[batch.supplier]["capacity"]
            if _exceeds(load, capacity):
                yield f"{batch} holds {format_number(load)}, over its capacity of {format_number(capacity)}."

    def _check_overlaps(self, batches: list[Batch]) -> Iterator[str]:
        # Of the supplier's batches so far, the one that ends last.
        running = None
        for earlier, batch in pairwise(batches):
            if running is None or running.supplier != earlier.supplier or earlier.end > running.end:
                running = earlier
            if batch.supplier == running.supplier and batch.start <= running.end:
                yield (
                    f"{batch} starts too soon: its batch of period {running.start} "
                    f"keeps it busy until the end of period {running.end}."
                )

    def _check_unavailable(self, batches: list[Batch]) -> Iterator[str]:
        table = self.problem.tables["unavailable"]
        closures = defaultdict(list)
        for supplier, first, last in _rows(table, "supplier", "first_period", "last_period"):
            closures[supplier].append((first, last))
        for batch in batches:
            for first, last in closures.get(batch.supplier, ()):
                if batch.start <= last and first <= batch.end:
                    yield (
                        f"{batch} runs until period {batch.end}, "
                        f"but {batch.supplier} is unavailable from period {first} to {last}."
                    )

    def _check_commitments(self, batches: list[Batch]) -> Iterator[str]:
        promised: dict[tuple[str, int], dict[Item, float]] = defaultdict(dict)
        for row in self.problem.tables["committed"]:
            if row["quantity"] > 0:
                promised[row["supplier"], row["start"]][row["product"], row["plant"]] = row["quantity"]
        for batch in batches:
            contents = promised.pop((batch.supplier, batch.start), None)
            if contents is None:
                if batch.start < 1:
                    yield f"{batch} starts before period 1, and is not a committed batch."
                continue
            for item in contents | batch.contents:
                planned = batch.contents.get(item, 0.0)
                due = contents.get(item, 0.0)
                if _differ(planned, due):
                    name = item_name(*item)
                    yield f"{batch} is committed to {format_number(due)} of {name}, not {format_number(planned)}."
        for supplier, start in promised:
            yield f"{supplier}'s committed batch of period {start} is missing."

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

    def _costs(self, batches: list[Batch], purchases: Deliveries) -> dict[str, float]:
        parts = dict.fromkeys(("setup", "purchase", "production", "transport", "outsourcing"), 0.0)
        for batch in batches:
            supplier = self._suppliers[batch.supplier]
            parts["setup"] += supplier["setup_cost"]
            for (product, plant), quantity in batch.contents.items():
                unit_cost = self._unit_cost(batch.supplier, product, plant)
                assert unit_cost is not None
                parts["purchase"] += quantity * supplier["purchase_cost"]
                parts["production"] += quantity * unit_cost.production
                parts["transport"] += quantity * unit_cost.transport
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
        totals = dict.fromkeys(self._times, 0.0)
        for (_, product, _), quantity in deliveries.items():
            totals[product] += quantity
        return list(totals.values())

    def _by_plant(self, batches: list[Batch], arrivals: Deliveries, purchases: Deliveries) -> Table:
        made = self._plant_totals(arrivals)
        bought = self._plant_totals(purchases)
        transport = dict.fromkeys(self._plants, 0.0)
        for batch in batches:
            for (product, plant), quantity in batch.contents.items():
                unit_cost = self._unit_cost(batch.supplier, product, plant)
                assert unit_cost is not None
                transport[plant] += quantity * unit_cost.transport
        return Table(
            {
                "plant": list(self._plants),
                "made": made,
                "bought": bought,
                "share_bought": list(map(_share_bought, made, bought)),
                "transport_cost": list(transport.values()),
            }
        )

    def _plant_totals(self, deliveries: Deliveries) -> list[float]:
        totals = dict.fromkeys(self._plants, 0.0)
        for (_, _, plant), quantity in deliveries.items():
            totals[plant] += quantity
        return list(totals.values())

    def _by_supplier(self, batches: list[Batch]) -> Table:
        """Return how full each supplier's batches are, and the share of periods up to the last demand it is busy in."""
        last_period = int(self.problem.tables["demand"]["period"].max(initial=1))
        count = dict.fromkeys(self._suppliers, 0)
        made = dict.fromkeys(self._suppliers, 0.0)
        busy = dict.fromkeys(self._suppliers, 0)
        for batch in batches:
            busy_from = max(batch.start, 1)
            busy_until = min(batch.end, last_period)
            count[batch.supplier] += 1
            made[batch.supplier] += sum(batch.contents.values())
            busy[batch.supplier] += max(0, busy_until - busy_from + 1)

        suppliers = self.problem.tables["suppliers"]
        room = suppliers["capacity"] * np.array(list(count.values()))
        fill = np.divide(list(made.values()), room, out=np.zeros(len(room)), where=room > 0)
        return Table(
            {
                "supplier": suppliers["supplier"],
                "batches": list(count.values()),
                "made": list(made.values()),
                "fill": fill,
                "utilisation": [periods / last_period for periods in busy.values()],
            }
        )
