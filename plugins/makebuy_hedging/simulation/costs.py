"""The solvers' own account of what policies cost a day, kept apart from the evaluator that checks them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from makebuy.numerics import Floats
from makebuy_hedging.plant.averages import Plant, Product
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.simulator import Averages, Output


def headroom(policies: Sequence[Policy]) -> Floats:
    """Return the storage that the generic needs above its threshold, for an order larger than the reorder gap."""
    return np.array([max(policy.order_quantity - policy.reorder_gap, 0.0) for policy in policies])


def supply_cost(plant: Plant, policies: Sequence[Policy], generic: Averages) -> Floats:
    """Return the cost of making and buying the generic, over (batch, policy)."""
    regular_price = plant.settings["regular_cost"] or 0.0
    urgent_price = plant.settings["urgent_cost"] or 0.0
    regular_rates = np.array([policy.regular_rate for policy in policies])
    return np.asarray(generic.making_cost + regular_price * regular_rates + urgent_price * generic.delivered)


def stock_cost(product: Product, threshold: Floats, shortfall: Floats, backlog: Floats) -> Floats:
    """Return the cost of holding and of backlog, from the mean shortfall and the mean backlog."""
    on_hand = threshold - shortfall + backlog
    return product.holding_cost * on_hand + product.backlog_cost * backlog


def storage_cost(plant: Plant, product: Product, capacity: Floats, *, smooth: bool = False) -> Floats:
    """Return the cost of a store. ``smooth`` joins the steps' lower corners with a line, which a search can descend."""
    steps = capacity / plant.settings["storage_step"]
    steps = steps - 1 if smooth else np.floor(steps)
    cost = plant.settings["storage_base"] + plant.settings["storage_step_cost"] * steps
    return np.asarray(cost * product.made)


def product_costs(plant: Plant, policies: Sequence[Policy], output: Output) -> Floats:
    """Return everything that each product costs, over (product, batch, policy)."""
    brand, generic = output
    brand_thresholds, generic_thresholds = np.array([policy.thresholds for policy in policies]).T
    brand_cost = (
        brand.making_cost
        + stock_cost(plant.brand, brand_thresholds, brand.shortfall, brand.backlog)
        + storage_cost(plant, plant.brand, brand_thresholds)
    )
    generic_cost = (
        supply_cost(plant, policies, generic)
        + stock_cost(plant.generic, generic_thresholds, generic.shortfall, generic.backlog)
        + storage_cost(plant, plant.generic, generic_thresholds + headroom(policies))
    )
    return np.array([brand_cost, generic_cost])
