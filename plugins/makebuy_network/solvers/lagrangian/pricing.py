"""The pricing subproblem, which finds each firm's best runs at given duals, and the Lagrangian bound that follows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Indices
from makebuy_ext.network.longest_path import longest_paths
from makebuy_network.firms.plans import Schedule, most_from_each_day
from makebuy_network.solvers.solutions.data import SolverData, Trades

ARCS_FOR_THREADS = 1_000_000
"""Pricing fewer arcs takes about a millisecond, which does not repay starting threads."""


class Modes(NamedTuple):
    """The rates worth trying: 0, the top of each level, and the bottom of one that is in some way cheaper.

    Attributes:
        first: The position of each firm's first mode, and at the end their number.
        rate: Units a day.
        stop_cost: The cost of the stop that ends a run.
        longest: The days beyond which a run is dominated.
        cost: By mode and length, the cost of a run without its stop.
        convex: Whether that cost is convex in the length.
    """

    first: Indices
    rate: Floats
    stop_cost: Floats
    longest: Indices
    cost: Floats
    convex: NDArray[np.uint8]


class Duals(NamedTuple):
    """The Lagrange multipliers.

    Attributes:
        value: By firm and day, what a unit in stock is worth to the firm: the multiplier of its stock balance,
            divided by its weight.
        weight: By firm, how much its own profit counts: 1 plus the multiplier of its participation constraint.
    """

    value: Floats
    weight: Floats


class Paths(NamedTuple):
    """Each firm's best runs.

    Attributes:
        schedule: The runs.
        profit: The value of a firm's output less the cost of its runs; infinite if the solve was stopped first.
    """

    schedule: Schedule
    profit: Floats


class Pricer:
    """Solves the pricing subproblem, a longest path for each firm.

    Attributes:
        arcs: The most arcs that one round of pricing looks at.
        parallel: Whether that is enough for threads.
    """

    def __init__(self, data: SolverData) -> None:
        self.data = data
        self.modes = _modes(data)
        self.arcs = int(self.modes.longest[self.modes.rate > 0].sum()) * data.network.horizon
        self.parallel = self.arcs > ARCS_FOR_THREADS

    def empty_paths(self) -> Paths:
        """Return paths for ``fill`` to write into."""
        network = self.data.network
        return Paths(Schedule.empty(network.demand.shape), np.empty(network.size))

    def fill(self, value: Floats, paths: Paths, firms: slice) -> None:
        """Write some firms' best runs at these daily values into ``paths``."""
        longest_paths(
            self.modes,
            value,
            rate=paths.schedule.rate,
            ends=paths.schedule.ends.view(np.uint8),
            profit=paths.profit,
            firms=firms,
            stop=self.data.stop_flag,
        )

    def paths(self, value: Floats) -> Paths:
        """Return every firm's best runs at these daily values."""
        paths = self.empty_paths()
        self.data.over_firms(lambda firms: self.fill(value, paths, firms), parallel=self.parallel)
        return paths

    def bound(self, duals: Duals, trades: Trades) -> tuple[float, Paths]:
        """Evaluate the Lagrangian, with the stock balances and the participation constraints relaxed.

        Returns:
            An upper bound on the profit of any plan that meets the terms of ``trades``, valid for any duals at all,
            and the paths behind it.
        """
        shares, paths = self.shares(duals, trades)
        return float(shares.sum()), paths

    def shares(self, duals: Duals, trades: Trades) -> tuple[Floats, Paths]:
        """Evaluate the Lagrangian firm by firm.

        It falls apart into a longest path for each firm, and for each order the choice of losing it and of its best
        seller. That seller's gain counts for the order's firm.

        Returns:
            Each firm's term, and the paths behind them. A group of firms has no seller that the network lacks, so
            the sum of its terms bounds what it could earn by itself.
        """
        data, network, orders = self.data, self.data.network, self.data.orders
        weight = np.maximum(duals.weight, 1.0)
        value = dual_feasible(duals.value, network.holding_cost)
        paths = self.paths(value)

        # An order is served from stock, or lost if that is cheaper.
        unit_cost = np.minimum(value[orders.firm, orders.day], data.shortage_cost[orders.firm])
        order_costs = network.by_firm(orders.firm, orders.quantity * unit_cost)
        own_profit = data.full_sales + paths.profit + network.initial_stock * value[:, 0] - order_costs

        # A payment cancels in the total, and counts only through each side's multiplier.
        buyer_gain = weight[trades.buyer] * (value[trades.buyer, trades.day] - trades.pays) + trades.pays
        seller_gain = weight[trades.seller] * (trades.earns - value[trades.seller, trades.day]) - trades.earns
        best_trade = np.zeros(len(orders.firm))
        np.maximum.at(best_trade, trades.order, (buyer_gain + seller_gain) * trades.most)
        gain_from_trade = network.by_firm(orders.firm, best_trade)
        return weight * own_profit - (weight - 1) * data.reference.profit + gain_from_trade, paths


def dual_feasible(value: Floats, holding_cost: Floats) -> Floats:
    """Raise daily values just so far that keeping a unit never pays by itself. Otherwise the bound is infinite."""
    holding_so_far = holding_cost[:, None] * np.arange(value.shape[1])
    net = value - holding_so_far
    # Time 0 has no value of its own, and a unit that is left at the end is worth at least nothing.
    net[:, 0] = -np.inf
    net[:, -1] = np.maximum(net[:, -1], -holding_so_far[:, -1])
    return np.asarray(most_from_each_day(net) + holding_so_far)


def _modes(data: SolverData) -> Modes:
    machines = data.machines
    has_top = np.arange(machines.top_rate.shape[1]) < machines.level_count[:, None]
    has_bottom = has_top & (machines.low_rate > 0)
    # The bottom of the lowest level is rate 0, which the kernel expects first.
    has_bottom[:, 0] = True
    firm, level, at_top = np.nonzero(np.stack([has_bottom, has_top], axis=2))
    rate = np.where(at_top, machines.top_rate[firm, level], machines.low_rate[firm, level])
    return Modes(
        first=np.searchsorted(firm, np.arange(data.network.size + 1)),
        rate=rate,
        stop_cost=machines.stop_cost[firm, level],
        longest=machines.longest_runs(firm, level, rate),
        cost=rate[:, None] * machines.cost_per_rate[firm, level],
        convex=(data.network.shape[firm] >= 1).view(np.uint8),
    )
