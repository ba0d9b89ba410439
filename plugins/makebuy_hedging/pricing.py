"""The solvers' own account of what policies cost, kept apart from the evaluator that checks them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from makebuy_hedging.policy import Policy
from makebuy_hedging.problem import HedgingProblem, Product
from makebuy_hedging.simulation import Averages, Floats


def headroom(policies: Sequence[Policy]) -> Floats:
    """Storage that the generic needs above its threshold, for an order that is larger than the gap."""
    return np.array([max(policy.order_quantity - policy.gap, 0.0) for policy in policies])


def supply_cost(problem: HedgingProblem, policies: Sequence[Policy], generic: Averages) -> Floats:
    """Of making and buying the generic, over (batch, policy)."""
    regular, urgent = (problem.settings[name] or 0.0 for name in ("regular_cost", "urgent_cost"))
    rates = np.array([policy.regular_rate for policy in policies])
    return np.asarray(generic.making_cost + regular * rates + urgent * generic.delivered)


def stock_cost(product: Product, threshold: Floats, shortfall: Floats, backlog: Floats) -> Floats:
    return product.holding_cost * (threshold - shortfall + backlog) + product.backlog_cost * backlog


def storage_cost(problem: HedgingProblem, product: Product, capacity: Floats, *, smooth: bool = False) -> Floats:
    """``smooth`` joins the steps' lower corners with a straight line, which a search can descend."""
    steps = capacity / problem.settings["storage_step"]
    cost = problem.settings["storage_base"] + problem.settings["storage_step_cost"] * (
        steps - 1 if smooth else np.floor(steps)
    )
    return np.asarray(cost * product.made)


def product_costs(problem: HedgingProblem, policies: Sequence[Policy], averages: tuple[Averages, Averages]) -> Floats:
    """Everything that each product costs a day, over (product, batch, policy)."""
    brand, generic = averages
    first, second = np.array([(policy.brand_threshold, policy.generic_threshold) for policy in policies]).T
    return np.array(
        [
            brand.making_cost
            + stock_cost(problem.brand, first, brand.shortfall, brand.backlog)
            + storage_cost(problem, problem.brand, first),
            supply_cost(problem, policies, generic)
            + stock_cost(problem.generic, second, generic.shortfall, generic.backlog)
            + storage_cost(problem, problem.generic, second + headroom(policies)),
        ]
    )
