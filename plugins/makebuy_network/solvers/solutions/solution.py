"""A plan that may still break a rule, with the solvers' own accounts of it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from makebuy import Plan, PlanLike
from makebuy.numerics import TOLERANCE, Floats, Mask
from makebuy_network.firms.plans import Deliveries, Schedule
from makebuy_network.solvers.solutions.data import SolverData, Trades

STRICT_TOLERANCE = TOLERANCE / 2
"""Half the evaluator's tolerance, so that what passes here passes there."""
SHORT_UNITS = 1e-8
SHORT_SHARE = 1e-12
"""A subcontractor is short if it lacks more than both those units and this share of its shipments. The evaluator
forgives at least a hundred times as much."""


class Solution:
    """Runs and whole deliveries, and what each firm makes of them.

    Attributes:
        shipments: By firm and day, what must leave its own stock.
        cost: Each firm's production, maintenance and holding.
        short: The subcontractors that cannot ship what they must.
        total_cost: Each firm's cost and lost sales, before any payments; infinite if it is short.
        turnover: The sales to all firms' own customers.
        profits: Each firm's profit before any payments.
        profit: The total, in which payments cancel.
    """

    def __init__(self, data: SolverData, schedule: Schedule, deliveries: Deliveries) -> None:
        self.data = data
        self.schedule = schedule
        self.deliveries = deliveries
        network = data.network
        self.shipments = _shipments(data, deliveries)
        stock, lost_so_far = stock_and_losses(data, schedule.rate, self.shipments)
        lost = lost_so_far[:, -1]
        self.cost = run_costs(data, schedule) + network.holding_cost * stock[:, :-1].sum(axis=1)
        forgiven = np.maximum(SHORT_UNITS, SHORT_SHARE * self.shipments.sum(axis=1))
        self.short = ~network.outsourcer & (lost > forgiven)
        self.total_cost = self.cost + np.where(network.outsourcer, data.shortage_cost, 0.0) * lost
        self.total_cost[self.short] = np.inf
        self.turnover = float(data.full_sales.sum() - data.reference.price @ lost)
        self.profits = data.full_sales - self.total_cost
        self.profit = float(self.profits.sum())

    @classmethod
    def of(cls, data: SolverData, plan: Plan) -> Solution:
        """Read a plan that the evaluator accepts."""
        deliveries = data.network.deliveries_of(plan)
        whole = deliveries._replace(quantity=np.rint(deliveries.quantity))
        return cls(data, Schedule.of(data.network.runs_of(plan)), whole.take(whole.quantity > 0))

    @cached_property
    def quote(self) -> Floats:
        """Each subcontractor's quote."""
        network = self.data.network
        delivered = network.by_firm(self.deliveries.seller, self.deliveries.quantity)
        extra_cost = self.cost - self.data.reference.operations.cost
        per_unit = extra_cost / np.where(delivered > 0, delivered, np.inf)
        derived = np.maximum(network.least_quote, (1 + network.margin) * per_unit)
        return np.where(self.data.derived, derived, network.least_quote)

    @cached_property
    def gain(self) -> Floats:
        """Each firm's profit above its reference plan's."""
        network, deliveries = self.data.network, self.deliveries
        payment = self.quote[deliveries.seller] * deliveries.quantity
        cash = network.by_firm(deliveries.seller, payment) - network.by_firm(deliveries.buyer, payment)
        return np.asarray(self.profits + cash - self.data.reference.profit)

    @cached_property
    def below_reference(self) -> Mask:
        """The firms whose participation constraint is broken."""
        return np.asarray(self.gain < -STRICT_TOLERANCE * self.cost)

    @cached_property
    def too_dear(self) -> Mask:
        """The deliveries whose quote is above the buyer's reservation price."""
        reservation_price = self.data.reference.lost_unit_cost[self.deliveries.buyer]
        return self.quote[self.deliveries.seller] > reservation_price * (1 + STRICT_TOLERANCE)

    @property
    def valid(self) -> bool:
        """Whether it obeys every rule."""
        return not (self.below_reference.any() or self.too_dear.any())

    def deficit(self, trades: Trades) -> Floats:
        """Return how far each firm is below its reference profit, were it paid on the terms of these trades."""
        cash = self.data.payments(trades, self.traded(trades))
        below = self.data.reference.profit - (self.profits + cash)
        return np.where(below > STRICT_TOLERANCE * self.cost, below, 0.0)

    def traded(self, trades: Trades) -> Floats:
        """Return the units delivered on each of these trades."""
        deliveries = self.deliveries
        shape = (self.data.network.size, *self.shipments.shape)
        trade_keys = np.ravel_multi_index((trades.seller, trades.buyer, trades.day), shape)
        delivery_keys = np.ravel_multi_index((deliveries.seller, deliveries.buyer, deliveries.day), shape)
        keys, position = np.unique(np.concatenate([trade_keys, delivery_keys]), return_inverse=True)
        of_trade, of_delivery = np.split(position, [len(trade_keys)])
        units = np.bincount(of_delivery, deliveries.quantity, len(keys))
        return units[of_trade].astype(float)

    def with_better_of(self, schedule: Schedule) -> Solution:
        """Let each firm take its runs from another schedule if they cost it less."""
        better = Solution(self.data, schedule, self.deliveries).total_cost < self.total_cost
        return Solution(self.data, self.schedule.taking(better, schedule), self.deliveries)

    def plan(self) -> PlanLike:
        """Return the plan to offer."""
        return self.data.network.as_plan(self.schedule.runs(), self.deliveries)


def _shipments(data: SolverData, deliveries: Deliveries) -> Floats:
    leaving = data.network.demand.copy()
    np.add.at(leaving, (deliveries.seller, deliveries.day), deliveries.quantity)
    np.add.at(leaving, (deliveries.buyer, deliveries.day), -deliveries.quantity)
    return leaving


def stock_and_losses(data: SolverData, output: Floats, shipments: Floats) -> tuple[Floats, Floats]:
    """Return the closing stock and the units lost so far, by firm and day, if whatever cannot be shipped is lost."""
    balance = data.network.initial_stock[:, None] + (output - shipments).cumsum(axis=1)
    lost = np.maximum.accumulate(np.maximum(-balance, 0.0), axis=1)
    return balance + lost, lost


def run_costs(data: SolverData, schedule: Schedule) -> Floats:
    """Return each firm's cost of production and maintenance."""
    machines = data.machines
    firm, start, end, rate = schedule.runs()
    level = machines.level(firm, rate)
    cost = rate * machines.cost_per_rate[firm, level, end - start] + machines.stop_costs(firm, level, end)
    return data.network.by_firm(firm, cost)
