"""The linear part of the model, which every LP and MIP here shares: stock, lost sales, deliveries and rule 30."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from makebuy.mip import Program
from makebuy_network.network import Floats, Ints, Mask
from makebuy_network.solvers.pricing import Duals
from makebuy_network.solvers.workspace import Trades, Workspace


class Exchange:
    """A program that lacks only production, which ``add_production`` supplies in whatever form suits the caller.

    Stock is balanced only on the days that something may leave or arrive. It has no cost of its own: a unit is charged
    holding up to the horizon when it appears, and refunded when it leaves.
    """

    def __init__(self, space: Workspace, trades: Trades, ruled: Mask, *, whole_units: bool = False) -> None:
        """Rule 30, on the terms of ``trades``, gets a row for each of the ``ruled`` firms."""
        self.space, self.trades = space, trades
        network, orders = space.network, space.orders
        self.holding_ahead = network.holding_cost[:, None] * (network.horizon - np.arange(network.horizon + 1))
        self.fixed_profit = space.full_sales + (network.demand * self.holding_ahead).sum(axis=1)
        self.fixed_profit -= network.initial_stock * self.holding_ahead[:, 0]
        self.program = Program("max", constant=float(self.fixed_profit.sum()))

        self._add_stock_rows()
        self.rule_row = np.full(network.size, -1)
        floor = (space.reference.profit - self.fixed_profit)[ruled]
        self.rule_row[ruled] = self.program.add_rows(len(floor), [], [], [], lower=floor)

        losable = network.outsourcer[orders.firm]
        firm, day, quantity = orders.firm[losable], orders.day[losable], orders.quantity[losable]
        each = np.arange(len(firm))
        self.lost = self.add_production(firm, space.loss[firm], (each, day, np.ones(len(firm))), upper=quantity)
        self.traded = self._add_trades(whole_units)

    def add_production(
        self,
        firm: Ints,
        cost: Floats,
        output: tuple[Ints, Ints, Floats] | None = None,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
        rows: Ints | None = None,
    ) -> Ints:
        """Add variables that cost their firm ``cost`` each, and count once in the given further ``rows``.

        ``output`` lists what they add to stock, as (variable counted from 0, day, units).
        """
        each = np.arange(len(firm))
        variable, day, units = output or (each[:0], each[:0], np.zeros(0))
        profit = -cost - np.bincount(variable, units * self.holding_ahead[firm[variable], day], len(firm))
        entries = [(self.stock_row[firm[variable], day], variable, -units), (self.rule_row[firm], each, profit)]
        if rows is not None:
            entries.append((rows, each, np.ones(len(firm))))
        return self.program.add_variables(
            len(firm), cost=profit, lower=lower, upper=upper, integer=integer, entries=_joined(entries)
        )

    def soften_rules(self, penalty: float) -> None:
        """Let rule 30 be broken at a price, so that it never leaves the program without a solution."""
        rows = self.rule_row[self.rule_row >= 0]
        self.program.add_variables(len(rows), cost=-penalty, entries=(rows, np.arange(len(rows)), 1.0))

    def charge_rules(self, firm: Ints, *, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf) -> Ints:
        """Add variables that count against these firms in rule 30, and nowhere else."""
        entries = _joined([(self.rule_row[firm], np.arange(len(firm)), -np.ones(len(firm)))])
        return self.program.add_variables(len(firm), lower=lower, upper=upper, entries=entries)

    def duals(self, row_duals: Floats) -> Duals:
        padded = np.append(row_duals, 0.0)  # Row −1, which stands for none.
        weight = np.maximum(1 - padded[self.rule_row], 1.0)
        return Duals(padded[self.stock_row] / weight[:, None] - self.holding_ahead, weight)

    def _add_stock_rows(self) -> None:
        """stock − stock before − arrivals + departures = −order. ``stock_row`` maps each day to the next such row."""
        network = self.space.network
        balanced = network.demand > 0
        balanced[self.trades.seller, self.trades.day] = True
        firm, day = np.nonzero(balanced)
        first = np.diff(firm, prepend=-1) != 0
        limit = np.where(first, network.initial_stock[firm], 0.0) - network.demand[firm, day]
        rows = self.program.add_rows(len(firm), [], [], [], lower=limit, upper=limit)
        later = rows[~first]
        entries = _joined([(rows, rows, np.ones(len(rows))), (later, later - 1, -np.ones(len(later)))])
        self.stock = self.program.add_variables(len(rows), entries=entries)

        so_far = balanced.cumsum(axis=1)
        upcoming = balanced.cumsum().reshape(balanced.shape) - balanced
        self.stock_row = np.where(so_far - balanced < so_far[:, -1:], upcoming, -1)

    def _add_trades(self, whole_units: bool) -> Ints:
        trades = self.trades
        _, first, order = np.unique(trades.order, return_index=True, return_inverse=True)
        order_rows = self.program.add_rows(len(first), [], [], [], upper=trades.most[first])
        each, ones = np.arange(len(order)), np.ones(len(order))
        saved, added = self.holding_ahead[trades.seller, trades.day], self.holding_ahead[trades.buyer, trades.day]
        entries = [
            (self.stock_row[trades.seller, trades.day], each, ones),
            (self.stock_row[trades.buyer, trades.day], each, -ones),
            (order_rows[order], each, ones),
            (self.rule_row[trades.seller], each, saved + trades.earns),
            (self.rule_row[trades.buyer], each, -added - trades.pays),
        ]
        return self.program.add_variables(
            len(order),
            cost=saved - added,
            upper=trades.most if whole_units else np.inf,
            integer=whole_units,
            entries=_joined(entries),
        )


def _joined(entries: list[tuple[Ints, Ints, Floats]]) -> tuple[Ints, Ints, Floats]:
    """(row, variable, value) triples as one, without those in row −1."""
    row, variable, value = map(np.concatenate, zip(*entries, strict=True))
    return row[row >= 0], variable[row >= 0], value[row >= 0]
