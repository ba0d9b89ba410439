"""Smaller instances that resemble a large one, made by merging similar suppliers or products.

An aggregate only suggests a calendar and multipliers. Their cost and their bound are always worked out on the instance
itself, so a poor likeness can waste time but cannot make an answer wrong.
"""

import numpy as np

from makebuy.numerics import Floats, Indices
from makebuy_batches.horizon import Horizon

# Suppliers are merged into this many groups, a power of two, if each gets two or more and the periods times the
# suppliers reach the second figure. A smaller instance is searched well enough as it is.
SUPPLIER_GROUPS = 128
MANY_CELLS = 100_000
# Products are merged if a pattern has this many on average.
MANY_PRODUCTS_PER_PATTERN = 3


def has_many_suppliers(horizon: Horizon) -> bool:
    """Return whether merging suppliers is worth while."""
    periods, suppliers, _ = horizon.shape
    return suppliers >= 2 * SUPPLIER_GROUPS and periods * suppliers >= MANY_CELLS


def has_many_products(horizon: Horizon) -> bool:
    """Return whether merging products is worth while. An aggregate helps to time batches, so it takes two periods."""
    products = horizon.demand.shape[1] - 1
    return horizon.shape.periods > 1 and products >= MANY_PRODUCTS_PER_PATTERN * len(horizon.times)


def group_suppliers(horizon: Horizon) -> Indices:
    """Return each supplier's group. Those in a group have like costs for a unit of a full batch.

    As in a k-d tree, each group is halved again and again by the product whose cost varies most in it.
    """
    capacity = horizon.usable_capacity
    setup_per_unit = np.divide(horizon.setup_cost, capacity, out=np.full(len(capacity), np.inf), where=capacity > 0)
    full_cost = np.minimum(horizon.unit_cost + setup_per_unit[:, None], horizon.outsourcing_cost.max(axis=0))
    groups = [np.arange(horizon.shape.suppliers)]
    while len(groups) < SUPPLIER_GROUPS:
        groups = [half for group in groups for half in _halves(group, full_cost)]
    group_of = np.empty(horizon.shape.suppliers, np.intp)
    for number, group in enumerate(groups):
        group_of[group] = number
    return group_of


def _halves(group: Indices, costs: Floats) -> list[Indices]:
    widest = costs[group].var(axis=0).argmax()
    return np.array_split(group[np.argsort(costs[group, widest], kind="stable")], 2)


def merge_suppliers(horizon: Horizon, group_of: Indices) -> Horizon:
    """Return the instance in which each group is one supplier, as if its members always started together."""
    count = int(group_of.max()) + 1
    capacity = np.bincount(group_of, horizon.usable_capacity).astype(np.float64)
    full_batch_cost = np.zeros((count, horizon.unit_cost.shape[1]))
    np.add.at(full_batch_cost, group_of, _finite_unit_costs(horizon) * horizon.usable_capacity[:, None])
    return horizon.with_suppliers(
        capacity=capacity,
        setup_cost=np.bincount(group_of, horizon.setup_cost).astype(np.float64),
        unit_cost=_per_unit(full_batch_cost, capacity[:, None]),
    )


def merge_products(horizon: Horizon) -> Horizon:
    """Return the instance in which the products of each pattern are one product, at their mean costs by demand."""
    # Column 0, idle capacity, stays a column of its own.
    firsts = np.append(0, horizon.column_end[:-1])
    demand = np.add.reduceat(horizon.demand, firsts, axis=1)
    cost_if_bought = np.add.reduceat(horizon.demand * horizon.outsourcing_cost, firsts, axis=1)
    whole_demand = horizon.demand.sum(axis=0)
    cost_if_made = np.add.reduceat(_finite_unit_costs(horizon) * whole_demand, firsts, axis=1)
    return horizon.with_columns(
        demand=demand,
        outsourcing_cost=_per_unit(cost_if_bought, demand),
        unit_cost=_per_unit(cost_if_made, demand.sum(axis=0)),
        column_end=np.arange(1, len(firsts) + 1, dtype=np.intc),
    )


def _finite_unit_costs(horizon: Horizon) -> Floats:
    """Return the unit costs, capped at each column's highest outsourcing cost, from which on nothing is made."""
    capped: Floats = np.minimum(horizon.unit_cost, horizon.outsourcing_cost.max(axis=0))
    return capped


def _per_unit(money: Floats, units: Floats) -> Floats:
    """Divide money by units. Where there are no units there is no money either, and the answer is 0."""
    return np.ascontiguousarray(money / np.where(units > 0, units, 1))
