"""Finds nearly optimal duals without an LP: orders that are short raise their price, and the others lower it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy_ext.network.market import appraise, ship
from makebuy_network.network import Floats, Ints
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.pricing import ARCS_PER_THREAD, Duals, Paths, Pricer
from makebuy_network.solvers.workspace import Trades

OPENING_STEP = 0.2
FIRST_STEP = 0.03
LAST_STEP = 1e-4
"""Steps are fractions of a price, and shrink geometrically to the last. An auction opens with larger ones."""
SOFTNESS = 1.0
"""Orders whose prices are within about this many steps share a firm's stock."""
AVERAGED = 0.2
"""The last part of the steps, over which the firms' answers are averaged."""
MOST_WEIGHT = 1000.0
GLANCE = 8
"""While rule 30 binds for no firm, it is looked at only once in this many steps."""


class Outlets(NamedTuple):
    first: Ints
    day: Ints
    holding_cost: Floats
    initial_stock: Floats


class Relaxed(NamedTuple):
    """A blend of plans, which no machine could follow as it is, and the duals that support it."""

    duals: Duals
    output: Floats
    """By firm and day."""
    traded: Floats
    """For each of the possible trades."""
    schedules: list[Schedule]
    """Some of the plans in the blend."""


class Adam:
    """Kingma and Ba's direction: a running mean of the gradient, over its running size."""

    def __init__(self, size: int) -> None:
        self._mean, self._square, self._seen = np.zeros(size), np.zeros(size), 0.0

    def direction(self, gradient: Floats) -> Floats:
        self._mean += 0.2 * (gradient - self._mean)
        self._square += 0.05 * (gradient**2 - self._square)
        self._seen += 0.05 * (1 - self._seen)
        return self._mean / np.sqrt(self._square / self._seen + 1e-300)


class Auction:
    """Subgradient descent on the Lagrangian, with one price for each order and one weight for each firm."""

    def __init__(self, pricer: Pricer, trades: Trades, start: Auction | None = None) -> None:
        self.pricer, self.trades, self.space = pricer, trades, pricer.space
        network, orders = self.space.network, self.space.orders
        # An outlet is a firm's own order, or a trade. Here they are in that order; the kernels need them by firm.
        self._firm = np.concatenate([orders.firm, trades.seller])
        self._order = np.concatenate([np.arange(len(orders.firm)), trades.order])
        day = orders.day[self._order]
        self._sorted = np.lexsort((day, self._firm))
        self._unsorted = np.argsort(self._sorted)
        first = np.searchsorted(self._firm[self._sorted], np.arange(network.size + 1))
        self._outlets = Outlets(first, day[self._sorted], network.holding_cost, network.initial_stock)
        self._days_left = network.horizon - np.arange(network.horizon + 1.0)
        self._outlet_days_left = self._days_left[day]

        daily_stop = self.space.machines.stop_cost.max(axis=1) / (network.max_rate * np.sqrt(network.horizon))
        scale = self.space.machines.cost_per_rate[:, :, 1].max(axis=1) + network.holding_cost + daily_stop
        self._scale = np.where(scale > 0, scale, scale.max() or 1.0)[orders.firm]
        self.price: Floats = start.price if start else np.minimum(self._scale, self.space.loss[orders.firm])
        self.weight: Floats = start.weight if start else np.ones(network.size)

    def open(self, steps: int) -> Relaxed:
        """Find the prices roughly. Steps stay large until a price could have climbed from cost to any useful height."""
        network, loss = self.space.network, self.space.loss
        highest = loss[network.outsourcer].max(initial=0.0) + network.holding_cost.max() * network.horizon
        climb = np.log1p(highest / self._scale.min(initial=np.inf)) / np.log1p(OPENING_STEP)
        level = np.full(int(min(climb, steps)), OPENING_STEP)
        return self._descend(np.append(level, np.geomspace(OPENING_STEP, LAST_STEP, steps)), 0.0)

    def run(self, steps: int, first_step: float = FIRST_STEP, cushion: Floats | float = 0.0) -> Relaxed:
        """Go on from the present prices, asking ``cushion`` more for each firm than rule 30 does."""
        return self._descend(np.geomspace(first_step, LAST_STEP, steps), cushion)

    def duals(self) -> Duals:
        value = np.empty_like(self.space.network.demand)
        appraise(self._outlets, self._offers(), np.zeros(len(value)), value, np.empty(0), slice(0, len(value)))
        return Duals(value, self.weight)

    def _descend(self, steps: Floats, cushion: Floats | float) -> Relaxed:
        space, orders = self.space, self.space.orders
        prices, weights = Adam(len(self.price)), Adam(len(self.weight))
        output, flows = np.zeros_like(space.network.demand), np.zeros(len(self._order))
        mean_price, mean_weight = self.price.copy(), self.weight.copy()
        schedules: list[Schedule] = []
        averaged = 0
        for number, step in enumerate(steps):
            reach = step * (np.abs(self.price) + self._scale)
            value, paths, flow = self._answer(SOFTNESS * float(reach.mean()) if len(reach) else 1.0)
            if space.stopped:
                break
            if number >= (1 - AVERAGED) * len(steps) - 1:
                averaged += 1
                output += (paths.schedule.rate - output) / averaged
                flows += (flow - flows) / averaged
                mean_price += (self.price - mean_price) / averaged
                mean_weight += (self.weight - mean_weight) / averaged
                if averaged % (1 + len(steps) // 100) == 0:
                    schedules.append(paths.schedule)
            surplus = np.bincount(self._order, flow, len(self.price)) - orders.quantity
            self.price = np.minimum(self.price - reach * prices.direction(surplus), space.loss[orders.firm])
            if len(self.trades.order) and (number % GLANCE == 0 or (self.weight > 1).any()):
                slack = self._slack(value, paths, flow, surplus) - cushion
                self.weight = (self.weight * (1 - step * weights.direction(slack))).clip(1, MOST_WEIGHT)
        if averaged:
            self.price, self.weight = mean_price, mean_weight
        return Relaxed(self.duals(), output, flows[len(self.price) :], schedules)

    def _offers(self) -> Floats:
        """What each outlet is worth to the firm that serves it."""
        offers: Floats = self.price[self._order]
        if (self.weight > 1).any():
            trades, bought = self.trades, offers[len(self.price) :]
            gain = self.weight[trades.buyer] * (bought - trades.pays) + trades.pays - trades.earns
            bought[:] = trades.earns + gain / self.weight[trades.seller]
        return offers[self._sorted]

    def _answer(self, softness: float) -> tuple[Floats, Paths, Floats]:
        """How the firms respond to the prices: their values, their runs, and what they send to each outlet.

        A firm's weight divides the differences between its offers, so it divides the softness too.
        """
        network, offers = self.space.network, self._offers()
        value, share, flow = np.empty_like(network.demand), np.empty_like(offers), np.empty_like(offers)
        paths = Paths(Schedule.empty(network), np.empty(network.size))

        def respond(firms: slice) -> None:
            appraise(self._outlets, offers, softness / self.weight, value, share, firms)
            self.pricer.fill(value, paths, firms)
            ship(self._outlets, paths.schedule.rate, share, flow, firms)

        self.space.over_firms(respond, worthwhile=self.pricer.arcs > ARCS_PER_THREAD)
        return value, paths, flow[self._unsorted]

    def _slack(self, value: Floats, paths: Paths, flow: Floats, surplus: Floats) -> Floats:
        """How far each firm is above its reference profit, with its orders' surplus counted at their price."""
        space, network, trades, rate = self.space, self.space.network, self.trades, paths.schedule.rate
        runs = np.einsum("ij,ij->i", value, rate) - paths.profit
        held = network.initial_stock * network.horizon + np.einsum("ij,j->i", rate, self._days_left)
        held -= space.by_firm(self._firm, flow * self._outlet_days_left)
        traded = flow[len(self.price) :]
        cash = space.by_firm(trades.seller, trades.earns * traded) - space.by_firm(trades.buyer, trades.pays * traded)
        cash += space.by_firm(space.orders.firm, self.price * surplus)
        slack: Floats = space.full_sales + cash - runs - network.holding_cost * held - space.reference.profit
        return slack
