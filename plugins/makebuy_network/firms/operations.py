"""What runs and deliveries do, day by day: the arithmetic behind the evaluator and the reference prices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.firms.network import Network
from makebuy_network.firms.plans import Deliveries, Runs


@dataclass(frozen=True)
class Operations:
    """Each firm's costs and units under a plan.

    Attributes:
        production: The cost of making its units.
        holding: The cost of its stock.
        maintenance: The cost of planned stops and expected repairs.
        made: The units that it makes.
        lost: The units of its orders that it cannot serve.
        stock: By firm and day, the closing stock. It is negative where a subcontractor falls short.
    """

    production: Floats
    holding: Floats
    maintenance: Floats
    made: Floats
    lost: Floats
    stock: Floats

    @property
    def cost(self) -> Floats:
        """Production, holding and maintenance together."""
        return self.production + self.holding + self.maintenance


def operate(network: Network, runs: Runs, deliveries: Deliveries) -> Operations:
    """Play out runs and deliveries that lie within the horizon."""
    firm = runs.firm
    days = runs.end - runs.start
    above_top = runs.rate[:, None] > network.top_rate[firm, :-1] * (1 + TOLERANCE)
    level = above_top.sum(axis=1)
    production = network.unit_cost[firm, level] * runs.rate * days
    failure_cost = network.repair_cost[firm, level] * runs.rate / network.max_rate[firm]
    # A steep shape can overflow over a long run; an idle machine still does not wear.
    age = np.where(failure_cost > 0, days / network.scale[firm, level], 0.0)
    with np.errstate(over="ignore"):
        repairs = failure_cost * age ** network.shape[firm]
    stops = np.where(runs.end < network.horizon, network.maintenance_cost[firm, level], 0.0)

    output = np.zeros_like(network.demand)
    for owner, start, end, rate in zip(*(column.tolist() for column in runs), strict=True):
        output[owner, start + 1 : end + 1] += rate
    received = np.zeros_like(network.demand)
    np.add.at(received, (deliveries.buyer, deliveries.day), deliveries.quantity)
    np.add.at(received, (deliveries.seller, deliveries.day), -deliveries.quantity)

    stock = np.empty_like(network.demand)
    stock[:, 0] = network.initial_stock
    lost = np.zeros(network.size)
    for day in range(1, network.horizon + 1):
        left = stock[:, day - 1] + output[:, day] + received[:, day] - network.demand[:, day]
        unserved = np.where(network.outsourcer, np.maximum(-left, 0.0), 0.0)
        lost += unserved
        stock[:, day] = left + unserved

    return Operations(
        production=network.by_firm(firm, production),
        holding=network.holding_cost * np.maximum(stock[:, :-1], 0.0).sum(axis=1),
        maintenance=network.by_firm(firm, repairs + stops),
        made=output.sum(axis=1),
        lost=lost,
        stock=stock,
    )
