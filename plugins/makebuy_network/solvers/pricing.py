"""Each firm's best runs when its output has a value, and the bound that follows from any such values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.network.paths import best_paths
from makebuy_network.network import Floats, Ints
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.workspace import Trades, Workspace

ARCS_PER_THREAD = 1_000_000


class Modes(NamedTuple):
    """The rates worth trying: rest, the top of each level, and the bottom of one that is in some way cheaper."""

    first: Ints
    rate: Floats
    stop_cost: Floats
    longest: Ints
    cost: Floats
    convex: NDArray[np.uint8]


class Duals(NamedTuple):
    value: Floats
    """By firm and day: what a unit in stock is worth to the firm."""
    weight: Floats
    """By firm: how much its own profit counts. It is above 1 where rule 30 binds."""


class Paths(NamedTuple):
    schedule: Schedule
    profit: Floats
    """The value of a firm's output less the cost of its runs. Infinite if the solve was stopped first."""


class Pricer:
    def __init__(self, space: Workspace) -> None:
        self.space = space
        self.modes = _modes(space)
        self.arcs = int(self.modes.longest[self.modes.rate > 0].sum()) * space.network.horizon

    def paths(self, value: Floats) -> Paths:
        space = self.space
        paths = Paths(Schedule.empty(space.network), np.empty(space.network.size))
        space.over_firms(lambda firms: self.fill(value, paths, firms), worthwhile=self.arcs > ARCS_PER_THREAD)
        return paths

    def fill(self, value: Floats, paths: Paths, firms: slice) -> None:
        rate, ends = paths.schedule
        best_paths(self.modes, value, rate, ends.view(np.uint8), paths.profit, firms, self.space.stop_flag)

    def bound(self, duals: Duals, trades: Trades) -> tuple[float, Paths]:
        """A limit on the profit of any plan that meets the terms of ``trades``, valid for any duals at all.

        It is the Lagrangian with the stock balances and rule 30 priced out. What is left falls apart into a longest
        path for each firm, and for each order the choice of losing it and of its best seller.
        """
        space, network, orders = self.space, self.space.network, self.space.orders
        weight = np.maximum(duals.weight, 1.0)
        value = without_arbitrage(duals.value, network.holding_cost)
        paths = self.paths(value)

        order_value = value[orders.firm, orders.day]
        serving = space.by_firm(orders.firm, orders.quantity * np.minimum(order_value, space.loss[orders.firm]))
        own = space.full_sales + paths.profit + network.initial_stock * value[:, 0] - serving
        gain = weight[trades.buyer] * (value[trades.buyer, trades.day] - trades.pays) + trades.pays
        gain += weight[trades.seller] * (trades.earns - value[trades.seller, trades.day]) - trades.earns
        best_gain = np.zeros(len(orders.firm))
        np.maximum.at(best_gain, trades.order, gain * trades.most)
        return float(weight @ own - (weight - 1) @ space.reference.profit + best_gain.sum()), paths


def without_arbitrage(value: Floats, holding_cost: Floats) -> Floats:
    """The least raise of daily values after which it never pays just to keep a unit, as the bound needs."""
    drift = holding_cost[:, None] * np.arange(value.shape[1])
    level = value - drift
    level[:, 0] = -np.inf
    level[:, -1] = np.maximum(level[:, -1], -drift[:, -1])
    raised: Floats = np.maximum.accumulate(level[:, ::-1], axis=1)[:, ::-1] + drift
    return raised


def _modes(space: Workspace) -> Modes:
    machines = space.machines
    exists = np.arange(machines.top_rate.shape[1]) < machines.level_count[:, None]
    cheaper = machines.low_rate > 0
    cheaper[:, 0] = True
    firm, level, at_top = np.nonzero(np.stack([exists & cheaper, exists], axis=2))
    rate = np.where(at_top, machines.top_rate[firm, level], machines.low_rate[firm, level])
    longest = machines.longest_runs(firm, level, rate)
    return Modes(
        first=np.searchsorted(firm, np.arange(space.network.size + 1)),
        rate=rate,
        stop_cost=machines.stop_cost[firm, level],
        longest=longest,
        cost=rate[:, None] * machines.cost_per_rate[firm, level],
        convex=(space.network.shape[firm] >= 1).view(np.uint8),
    )
