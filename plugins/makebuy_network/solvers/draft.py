"""A plan in the making, with the solvers' own accounts of it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from makebuy import Plan, PlanLike
from makebuy_network.network import Deliveries, Floats, Mask
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.workspace import Trades, Workspace

# Half the evaluator's tolerance, so that what passes here passes there.
TOLERANCE = 5e-10


class Draft:
    def __init__(self, space: Workspace, schedule: Schedule, deliveries: Deliveries) -> None:
        self.space, self.schedule, self.deliveries = space, schedule, deliveries
        network = space.network
        self.shipments = shipments(space, deliveries)
        self.stock, lost = stock_and_losses(space, schedule.rate, self.shipments)
        self.cost = run_costs(space, schedule) + network.holding_cost * self.stock[:, :-1].sum(axis=1)
        """Production, maintenance and holding."""
        self.short = ~network.outsourcer & (lost[:, -1] > np.maximum(1e-8, 1e-12 * self.shipments.sum(axis=1)))
        self.burden = self.cost + np.where(network.outsourcer, space.loss, 0.0) * lost[:, -1]
        """Cost and lost sales, before any payments; infinite for a subcontractor that runs short."""
        self.burden[self.short] = np.inf
        self.profits = space.full_sales - self.burden
        """Each firm's, before any payments."""
        self.profit = float(self.profits.sum())

    @classmethod
    def of(cls, space: Workspace, plan: Plan) -> Draft:
        """From a plan that the evaluator accepts."""
        runs, deliveries = space.network.read_plan(plan)
        whole = deliveries._replace(quantity=np.rint(deliveries.quantity))
        return cls(space, Schedule.of(space.network, runs), whole.take(whole.quantity > 0))

    @cached_property
    def quote(self) -> Floats:
        space, network = self.space, self.space.network
        delivered = space.by_firm(self.deliveries.seller, self.deliveries.quantity)
        extra = (self.cost - space.reference.operations.cost) / np.where(delivered > 0, delivered, np.inf)
        derived = np.maximum(network.least_quote, (1 + network.margin) * extra)
        return np.where(space.derived, derived, network.least_quote)

    @cached_property
    def gain(self) -> Floats:
        """Each firm's profit above its reference plan's."""
        space, (seller, buyer, _, quantity) = self.space, self.deliveries
        payment = self.quote[seller] * quantity
        cash = space.by_firm(seller, payment) - space.by_firm(buyer, payment)
        gain: Floats = self.profits + cash - space.reference.profit
        return gain

    @cached_property
    def losers(self) -> Mask:
        """The firms that break rule 30."""
        below: Mask = self.gain < -TOLERANCE * self.cost
        return below

    @cached_property
    def too_dear(self) -> Mask:
        """The deliveries that break rule 31."""
        limit = self.space.reference.lost_unit_cost[self.deliveries.buyer]
        return self.quote[self.deliveries.seller] > limit * (1 + TOLERANCE)

    @property
    def valid(self) -> bool:
        return not (self.losers.any() or self.too_dear.any())

    def shortfall(self, trades: Trades) -> Floats:
        """How far each firm is below its reference profit, were the deliveries paid on the terms of these trades."""
        space = self.space
        traded = self.traded(trades)
        cash = space.by_firm(trades.seller, trades.earns * traded) - space.by_firm(trades.buyer, trades.pays * traded)
        below: Floats = space.reference.profit - (self.profits + cash)
        return np.where(below > TOLERANCE * self.cost, below, 0.0)

    def traded(self, trades: Trades) -> Floats:
        """The units delivered on each of these trades."""
        shape = (self.space.network.size, *self.shipments.shape)
        keys = [np.ravel_multi_index(columns[:3], shape) for columns in (trades, self.deliveries)]
        distinct, which = np.unique(np.concatenate(keys), return_inverse=True)
        units = np.bincount(which[len(keys[0]) :], self.deliveries.quantity, len(distinct))
        return units[which[: len(keys[0])]].astype(float)

    def with_better_of(self, schedule: Schedule) -> Draft:
        """Each firm takes its runs from the other schedule if they cost it less."""
        better = Draft(self.space, schedule, self.deliveries).burden < self.burden
        return Draft(self.space, self.schedule.taking(better, schedule), self.deliveries)

    def plan(self) -> PlanLike:
        return self.space.network.as_plan(self.schedule.runs(), self.deliveries)


def shipments(space: Workspace, deliveries: Deliveries) -> Floats:
    """What must leave each firm's own stock on each day."""
    leaving = space.network.demand.copy()
    np.add.at(leaving, (deliveries.seller, deliveries.day), deliveries.quantity)
    np.add.at(leaving, (deliveries.buyer, deliveries.day), -deliveries.quantity)
    return leaving


def stock_and_losses(space: Workspace, output: Floats, leaving: Floats) -> tuple[Floats, Floats]:
    """Closing stock and the units lost so far, by firm and day, if whatever cannot be shipped is lost."""
    balance = space.network.initial_stock[:, None] + (output - leaving).cumsum(axis=1)
    lost = np.maximum.accumulate(np.maximum(-balance, 0.0), axis=1)
    return balance + lost, lost


def run_costs(space: Workspace, schedule: Schedule) -> Floats:
    """Each firm's production and maintenance."""
    machines, (firm, start, end, rate) = space.machines, schedule.runs()
    level = machines.level(firm, rate)
    cost = rate * machines.cost_per_rate[firm, level, end - start] + machines.stop_costs(firm, level, end)
    return space.by_firm(firm, cost)
