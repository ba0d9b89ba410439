"""Judges a policy on replications that no solver sees."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table
from makebuy.numerics import TOLERANCE, Floats
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.intervals import half_width
from makebuy_hedging.simulation.runs import judging_run, stream_key
from makebuy_hedging.violations import read_policy

if TYPE_CHECKING:
    from makebuy_hedging.simulation.simulator import Averages, Output


class HedgingEvaluator(Evaluator[HedgingProblem]):
    """Estimates the long-run cost a day and the share of time in stock (the paper's equations 7 and 12).

    Only the paths come from the compiled simulator, which the tests hold to its plain twin.
    """

    def judge(self, plan: Plan) -> Evaluation:
        """Simulate the plan's policy, and return its cost, service and violations."""
        # Every command loads this class, and few of them need the kernel.
        from makebuy_hedging.simulation.simulator import Simulator
        from makebuy_hedging.simulation.trace import stock_trace

        policy, violations = read_policy(self.problem, plan["policy"])
        run = judging_run(self.problem, policy, stream_key(self.seed, "judging"))
        simulator = Simulator(self.problem, self.threads)
        output = simulator.simulate([policy], run)

        costs = self._costs(policy, output)
        parts = {name: float(cost.mean()) for name, cost in costs.items()}
        totals = np.sum(list(costs.values()), axis=0)
        metrics = {
            **self._metrics(policy, output),
            "cost_half_width": float(half_width(totals)),
            "replications": run.replications,
            "days_per_replication": run.days,
        }
        filled_in = {"policy": Table({**plan["policy"].columns, **policy.columns()})}
        return Evaluation(
            objective=sum(parts.values()),
            parts=parts,
            metrics=metrics,
            violations=[*violations, *self._missed_service(metrics)],
            details={"stock": stock_trace(simulator, policy, run)},
            plan=None if violations else filled_in,
        )

    def _costs(self, policy: Policy, output: Output) -> dict[str, Floats]:
        """Return each part of the cost, for each replication."""
        problem = self.problem
        brand, generic = output
        brand_stock = _stock_on_hand(policy.brand_threshold, brand)
        generic_stock = _stock_on_hand(policy.generic_threshold, generic)
        regular_price = problem.settings["regular_cost"] or 0.0
        urgent_price = problem.settings["urgent_cost"] or 0.0
        costs = {
            "holding": problem.brand.holding_cost * brand_stock + problem.generic.holding_cost * generic_stock,
            "backlog": problem.brand.backlog_cost * brand.backlog + problem.generic.backlog_cost * generic.backlog,
            "production": brand.making_cost + generic.making_cost,
            "regular": np.full_like(brand.made, regular_price * policy.regular_rate),
            "urgent": urgent_price * generic.delivered,
            "storage": np.full_like(brand.made, self._storage_cost(policy)),
        }
        return {name: cost[:, 0] for name, cost in costs.items()}

    def _storage_cost(self, policy: Policy) -> float:
        settings = self.problem.settings
        after_delivery = policy.reorder_point + policy.order_quantity if policy.order_quantity > 0 else 0.0
        capacities = (policy.brand_threshold, max(policy.generic_threshold, after_delivery))
        cost = 0.0
        for product, capacity in zip(self.problem.products, capacities, strict=True):
            if product.made:
                steps = math.floor(capacity / settings["storage_step"])
                cost += settings["storage_base"] + settings["storage_step_cost"] * steps
        return cost

    def _metrics(self, policy: Policy, output: Output) -> dict[str, float]:
        metrics = {}
        utilisation = 0.0
        for product, threshold, averages in zip(self.problem.products, policy.thresholds, output, strict=True):
            kind = product.kind
            made = float(averages.made.mean())
            metrics[f"{kind}_service"] = max(0.0, 1 - float(averages.out_of_stock.mean()))
            metrics[f"{kind}_service_half_width"] = float(half_width(averages.out_of_stock[:, 0]))
            metrics[f"{kind}_stock"] = float(_stock_on_hand(threshold, averages).mean())
            metrics[f"{kind}_backlog"] = float(averages.backlog.mean())
            metrics[f"{kind}_production_rate"] = made
            if made:
                utilisation += made / self.problem.mean_capacity(kind)
        urgent_rate = float(output.generic.delivered.mean())
        return {**metrics, "regular_rate": policy.regular_rate, "urgent_rate": urgent_rate, "utilisation": utilisation}

    def _missed_service(self, metrics: dict[str, float]) -> Iterator[str]:
        target = self.problem.settings["service_level"]
        for product in self.problem.products:
            service = metrics[f"{product.kind}_service"]
            error = metrics[f"{product.kind}_service_half_width"]
            if service + error < target - TOLERANCE:
                yield (
                    f"Product {product.name} is in stock {service:.3%} (± {error:.3%}) of the time, "
                    f"below the service level of {100 * target:.6g}%."
                )


def _stock_on_hand(threshold: float, averages: Averages) -> Floats:
    """The threshold less the shortfall is the stock on hand less the backlog."""
    return np.maximum(threshold - averages.shortfall + averages.backlog, 0.0)
