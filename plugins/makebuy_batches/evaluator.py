"""The cost of a plan and the rules it breaks, straight from the definitions."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table, format_number
from makebuy_batches.problem import BatchesProblem

Purchases = dict[tuple[int, str], float]


@dataclass
class Batch:
    supplier: str
    start: int
    end: int
    """The period in which its slowest product arrives. The supplier is free again in the next."""
    contents: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.supplier}'s batch of period {self.start}"


def _exceeds(amount: float, limit: float) -> bool:
    """More than the limit, beyond what rounding in a file or a sum explains."""
    return amount > limit + 1e-6 + 1e-11 * abs(limit)


def _rows(table: Table, *columns: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[column].tolist() for column in columns), strict=True)


class BatchesEvaluator(Evaluator[BatchesProblem]):
    """Objective (1) and constraints (2) to (4) of the paper, and the pins."""

    def judge(self, plan: Plan) -> Evaluation:
        violations: list[str] = []
        batches = self._read_batches(plan["batches"], violations)
        purchases = self._read_purchases(plan["purchases"], violations)
        arrivals = self._arrivals(batches)
        violations += self._check_capacity(batches)
        violations += self._check_calendars(batches)
        violations += self._check_commitments(batches)
        violations += self._check_demand(arrivals, purchases)

        parts = self._costs(batches, purchases)
        made, bought = sum(arrivals.values()), sum(purchases.values())
        metrics = {
            "batches": len(batches),
            "suppliers_used": len({batch.supplier for batch in batches}),
            "made": made,
            "bought": bought,
            "share_bought": bought / (made + bought) if made + bought else 0.0,
        }
        details = {"by_product": self._by_product(arrivals, purchases), "by_supplier": self._by_supplier(batches)}
        return Evaluation(sum(parts.values()), parts, metrics, violations, details)

    @cached_property
    def _times(self) -> dict[str, int]:
        return dict(_rows(self.problem.tables["products"], "product", "production_time"))

    @cached_property
    def _suppliers(self) -> dict[str, dict[str, Any]]:
        return {row["supplier"]: row for row in self.problem.tables["suppliers"]}

    @cached_property
    def _unit_costs(self) -> dict[tuple[str, str], tuple[float, float]]:
        costs = self.problem.tables["costs"]
        keys = _rows(costs, "supplier", "product")
        return dict(zip(keys, _rows(costs, "production_cost", "transport_cost"), strict=True))

    @cached_property
    def _demand(self) -> dict[tuple[int, str], tuple[float, float]]:
        demand = self.problem.tables["demand"]
        return dict(zip(_rows(demand, "period", "product"), _rows(demand, "quantity", "outsourcing_cost"), strict=True))

    def _read_batches(self, table: Table, violations: list[str]) -> list[Batch]:
        """The batches by supplier and start, leaving out rows that cannot be costed."""
        batches: dict[tuple[str, int], Batch] = {}
        for supplier, start, product, quantity in _rows(table, "supplier", "start", "product", "quantity"):
            if supplier not in self._suppliers:
                violations.append(f"A batch of period {start} is given to {supplier!r}, who is not a supplier.")
                continue
            batch = batches.get((supplier, start)) or Batch(supplier, start, start)
            if product not in self._times:
                violations.append(f"{batch} holds {product!r}, which is not a product.")
            elif quantity < 0:
                violations.append(f"{batch} holds a negative quantity of {product}: {format_number(quantity)}.")
            elif quantity > 0 and (supplier, product) not in self._unit_costs:
                violations.append(f"{batch} holds {product}, which {supplier} cannot make.")
            elif quantity > 0:
                if product in batch.contents:
                    violations.append(f"{batch} lists {product} more than once.")
                batch.contents[product] = batch.contents.get(product, 0.0) + quantity
                batch.end = max(batch.end, start + self._times[product])
                batches[supplier, start] = batch
        return [batches[key] for key in sorted(batches)]

    def _read_purchases(self, table: Table, violations: list[str]) -> Purchases:
        purchases: Purchases = {}
        for period, product, quantity in _rows(table, "period", "product", "quantity"):
            if product not in self._times:
                violations.append(f"{product!r} is bought in period {period}, but is not a product.")
            elif quantity < 0:
                violations.append(f"A negative quantity of {product} is bought in period {period}.")
            elif quantity > 0:
                if (period, product) in purchases:
                    violations.append(f"The purchase of {product} in period {period} is listed more than once.")
                purchases[period, product] = purchases.get((period, product), 0.0) + quantity
        return purchases

    def _arrivals(self, batches: list[Batch]) -> Purchases:
        """What arrives from period 1 on. Anything earlier, from a running batch, has already been delivered."""
        arrivals: Purchases = defaultdict(float)
        for batch in batches:
            for product, quantity in batch.contents.items():
                if (period := batch.start + self._times[product]) >= 1:
                    arrivals[period, product] += quantity
        return arrivals

    def _check_capacity(self, batches: list[Batch]) -> Iterator[str]:
        for batch in batches:
            load, capacity = sum(batch.contents.values()), self._suppliers[batch.supplier]["capacity"]
            if _exceeds(load, capacity):
                yield f"{batch} holds {format_number(load)}, over its capacity of {format_number(capacity)}."

    def _check_calendars(self, batches: list[Batch]) -> Iterator[str]:
        running = None
        for earlier, batch in pairwise(batches):
            if running is None or running.supplier != earlier.supplier or earlier.end > running.end:
                running = earlier
            if batch.supplier == running.supplier and batch.start <= running.end:
                yield (
                    f"{batch} starts too soon: its batch of period {running.start} "
                    f"keeps it busy until the end of period {running.end}."
                )
        closures = defaultdict(list)
        for supplier, *span in _rows(self.problem.tables["unavailable"], "supplier", "first_period", "last_period"):
            closures[supplier].append(span)
        for batch in batches:
            for first, last in closures.get(batch.supplier, ()):
                if batch.start <= last and first <= batch.end:
                    yield (
                        f"{batch} runs until period {batch.end}, "
                        f"but {batch.supplier} is unavailable from period {first} to {last}."
                    )

    def _check_commitments(self, batches: list[Batch]) -> Iterator[str]:
        promised: dict[tuple[str, int], dict[str, float]] = defaultdict(dict)
        for row in self.problem.tables["committed"]:
            if row["quantity"] > 0:
                promised[row["supplier"], row["start"]][row["product"]] = row["quantity"]
        for batch in batches:
            contents = promised.pop((batch.supplier, batch.start), None)
            if contents is None:
                if batch.start < 1:
                    yield f"{batch} starts before period 1, and is not a committed batch."
                continue
            for product in contents | batch.contents:
                planned, due = batch.contents.get(product, 0.0), contents.get(product, 0.0)
                if _exceeds(planned, due) or _exceeds(due, planned):
                    yield f"{batch} is committed to {format_number(due)} of {product}, not {format_number(planned)}."
        for supplier, start in promised:
            yield f"{supplier}'s committed batch of period {start} is missing."

    def _check_demand(self, arrivals: Purchases, purchases: Purchases) -> Iterator[str]:
        for key in self._demand | arrivals | purchases:
            wanted = self._demand[key][0] if key in self._demand else 0.0
            made, bought = arrivals.get(key, 0.0), purchases.get(key, 0.0)
            if _exceeds(made + bought, wanted) or _exceeds(wanted, made + bought):
                yield (
                    f"Period {key[0]} needs {format_number(wanted)} of {key[1]}, but {format_number(made)} arrive and "
                    f"{format_number(bought)} are bought: {format_number(abs(made + bought - wanted))} "
                    f"too {'many' if made + bought > wanted else 'few'}."
                )

    def _costs(self, batches: list[Batch], purchases: Purchases) -> dict[str, float]:
        parts = dict.fromkeys(("setup", "purchase", "production", "transport", "outsourcing"), 0.0)
        for batch in batches:
            supplier = self._suppliers[batch.supplier]
            parts["setup"] += supplier["setup_cost"]
            for product, quantity in batch.contents.items():
                production, transport = self._unit_costs[batch.supplier, product]
                parts["purchase"] += quantity * supplier["purchase_cost"]
                parts["production"] += quantity * production
                parts["transport"] += quantity * transport
        parts["outsourcing"] = math.fsum(
            quantity * self._demand[key][1] for key, quantity in purchases.items() if key in self._demand
        )
        return parts

    def _by_product(self, arrivals: Purchases, purchases: Purchases) -> Table:
        made, bought = dict.fromkeys(self._times, 0.0), dict.fromkeys(self._times, 0.0)
        for totals, flows in ((made, arrivals), (bought, purchases)):
            for (_, product), quantity in flows.items():
                totals[product] += quantity
        shares = [bought[name] / (made[name] + bought[name]) if bought[name] else 0.0 for name in self._times]
        names = self.problem.tables["products"]["product"]
        return Table({"product": names, "made": [*made.values()], "bought": [*bought.values()], "share_bought": shares})

    def _by_supplier(self, batches: list[Batch]) -> Table:
        """How full each supplier's batches are, and the share of the periods up to the last demand that it is busy."""
        suppliers = self.problem.tables["suppliers"]
        last = int(self.problem.tables["demand"]["period"].max(initial=1))
        count, made, busy = (dict.fromkeys(self._suppliers, zero) for zero in (0, 0.0, 0))
        for batch in batches:
            count[batch.supplier] += 1
            made[batch.supplier] += sum(batch.contents.values())
            busy[batch.supplier] += max(0, min(batch.end, last) - max(batch.start, 1) + 1)
        offered = suppliers["capacity"] * np.array([*count.values()])
        return Table(
            {
                "supplier": suppliers["supplier"],
                "batches": [*count.values()],
                "made": [*made.values()],
                "fill": np.divide([*made.values()], offered, out=np.zeros(len(offered)), where=offered > 0),
                "utilisation": [periods / last for periods in busy.values()],
            }
        )
