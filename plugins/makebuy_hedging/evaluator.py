"""Judges a policy on replications that no solver sees."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table
from makebuy_hedging.intervals import half_width
from makebuy_hedging.policy import Policy
from makebuy_hedging.problem import ROUNDING, HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import judging_run, stream_key

if TYPE_CHECKING:
    from makebuy_hedging.simulation import Averages, Floats


class HedgingEvaluator(Evaluator[HedgingProblem]):
    """The long-run cost a day (equation 7, and storage) and the share of time in stock (equation 12).

    Only the paths come from the compiled simulator, which the tests hold to its plain twin.
    """

    def judge(self, plan: Plan) -> Evaluation:
        # Every command loads this class, and few of them simulate.
        from makebuy_hedging.simulation import Simulator
        from makebuy_hedging.trace import stock_trace

        policy, violations = read_policy(self.problem, plan["policy"])
        run = judging_run(self.problem, policy, stream_key(self.seed, "judging"))
        simulator = Simulator(self.problem, self.threads)
        averages = simulator.simulate([policy], run)

        costs = self._costs(policy, averages)
        parts = {name: float(cost.mean()) for name, cost in costs.items()}
        metrics = {
            **self._metrics(policy, averages),
            "cost_half_width": float(half_width(np.sum(list(costs.values()), axis=0))),
            "replications": run.replications,
            "days_per_replication": run.days,
        }
        return Evaluation(
            objective=sum(parts.values()),
            parts=parts,
            metrics=metrics,
            violations=[*violations, *self._missed_service(metrics)],
            details={"stock": stock_trace(simulator, policy, run)},
            plan=None if violations else {"policy": Table({**plan["policy"].columns, **policy.columns()})},
        )

    def _costs(self, policy: Policy, averages: tuple[Averages, Averages]) -> dict[str, Floats]:
        """Each part of the cost, for each replication."""
        problem, settings = self.problem, self.problem.settings
        brand, generic = averages
        stocks = _stocks(policy, averages)
        highest = policy.reorder_point + policy.order_quantity if policy.order_quantity > 0 else 0.0
        capacities = (policy.brand_threshold, max(policy.generic_threshold, highest))
        storage = sum(
            settings["storage_base"] + settings["storage_step_cost"] * math.floor(capacity / settings["storage_step"])
            for product, capacity in zip(problem.products, capacities, strict=True)
            if product.made
        )
        costs = {
            "holding": problem.brand.holding_cost * stocks[0] + problem.generic.holding_cost * stocks[1],
            "backlog": problem.brand.backlog_cost * brand.backlog + problem.generic.backlog_cost * generic.backlog,
            "production": brand.making_cost + generic.making_cost,
            "regular": np.full_like(brand.made, (settings["regular_cost"] or 0.0) * policy.regular_rate),
            "urgent": (settings["urgent_cost"] or 0.0) * generic.delivered,
            "storage": np.full_like(brand.made, storage),
        }
        return {name: cost[:, 0] for name, cost in costs.items()}

    def _metrics(self, policy: Policy, averages: tuple[Averages, Averages]) -> dict[str, float]:
        metrics, utilisation = {}, 0.0
        for product, figures, stock in zip(self.problem.products, averages, _stocks(policy, averages), strict=True):
            metrics[f"{product.kind}_service"] = max(0.0, 1 - float(figures.out_of_stock.mean()))
            metrics[f"{product.kind}_service_half_width"] = float(half_width(figures.out_of_stock[:, 0]))
            metrics[f"{product.kind}_stock"] = float(stock.mean())
            metrics[f"{product.kind}_backlog"] = float(figures.backlog.mean())
            metrics[f"{product.kind}_production_rate"] = made = float(figures.made.mean())
            utilisation += made / self.problem.mean_capacity(product.kind) if made else 0.0
        urgent_rate = float(averages[1].delivered.mean())
        return {**metrics, "regular_rate": policy.regular_rate, "urgent_rate": urgent_rate, "utilisation": utilisation}

    def _missed_service(self, metrics: dict[str, float]) -> Iterator[str]:
        target = self.problem.settings["service_level"]
        for product in self.problem.products:
            service, error = metrics[f"{product.kind}_service"], metrics[f"{product.kind}_service_half_width"]
            if service + error < target - ROUNDING:
                yield (
                    f"Product {product.name} is in stock {service:.3%} (± {error:.3%}) of the time, "
                    f"below the service level of {100 * target:.6g}%."
                )


def _stocks(policy: Policy, averages: tuple[Averages, Averages]) -> list[Floats]:
    """Mean stock on hand: the threshold less the shortfall is stock less backlog."""
    thresholds = (policy.brand_threshold, policy.generic_threshold)
    return [
        np.maximum(threshold - figures.shortfall + figures.backlog, 0.0)
        for threshold, figures in zip(thresholds, averages, strict=True)
    ]
