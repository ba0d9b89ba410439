"""The linear part that every LP and MIP here shares: stock balances, lost sales, deliveries and participation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from makebuy.mip import Program
from makebuy.numerics import Floats, Indices
from makebuy_network.solvers.lagrangian.pricing import Duals
from makebuy_network.solvers.solutions.data import SolverData, Trades

NO_ROW = -1
"""This stands where there is no row. Entries in it are dropped."""


class Output(NamedTuple):
    """What new variables add to their firm's stock: the variable, counted from 0, the day and the units."""

    variable: Indices
    day: Indices
    units: Floats


NO_OUTPUT = Output(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


class Entries(NamedTuple):
    """Coefficients of new variables, counted from 0, in existing rows."""

    row: Indices
    variable: Indices
    value: Floats


class FlowProgram:
    """A program that lacks only production, which ``add_production`` supplies in whatever form suits the caller.

    Stock is balanced only on the days that something may leave or arrive. It has no cost of its own: a unit is charged
    holding up to the horizon when it appears, and refunded when it leaves.

    Attributes:
        program: The program, which maximises the total profit.
        stock_row: By firm and day, the next balance row from that day on.
        participation_row: By firm, the row that holds it to its reference profit on the terms of the trades.
        traded: The variable of each trade.
    """

    def __init__(self, data: SolverData, trades: Trades, *, participation: bool, whole_units: bool = False) -> None:
        self.data = data
        self.trades = trades
        network = data.network
        days_left = network.horizon - np.arange(network.horizon + 1)
        self._holding_ahead = network.holding_cost[:, None] * days_left
        fixed_profit = data.full_sales + (network.demand * self._holding_ahead).sum(axis=1)
        fixed_profit -= network.initial_stock * self._holding_ahead[:, 0]
        self.program = Program("max", constant=float(fixed_profit.sum()))

        self.stock_row = self._add_stock_balances()
        self.participation_row = np.full(network.size, NO_ROW)
        if participation:
            self.participation_row = self.add_empty_rows(network.size, lower=data.reference.profit - fixed_profit)
            self.program.name_rows(self.participation_row, "participation", network.names)
        self._add_lost_sales()
        self.traded = self._add_trades(whole_units)

    def add_empty_rows(self, count: int, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Indices:
        """Add rows for later variables to enter, and return them."""
        return self.program.add_rows(count, [], [], [], lower=lower, upper=upper)

    def add_production(
        self,
        firm: Indices,
        cost: Floats,
        output: Output = NO_OUTPUT,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
        rows: Indices | None = None,
    ) -> Indices:
        """Add and return variables that cost their firm ``cost`` each, and count once in any further ``rows``."""
        count = len(firm)
        firm_and_day = firm[output.variable], output.day
        holding = np.bincount(output.variable, output.units * self._holding_ahead[firm_and_day], count)
        profit = -cost - holding
        entries = [
            Entries(self.stock_row[firm_and_day], output.variable, -output.units),
            _one_each(self.participation_row[firm], profit),
        ]
        if rows is not None:
            entries.append(_one_each(rows, 1.0))
        return self.program.add_variables(
            count, cost=profit, lower=lower, upper=upper, integer=integer, entries=_joined(entries)
        )

    def make_participation_elastic(self, penalty: float) -> None:
        """Let the participation constraints be broken at a price, so that the program always has a solution."""
        rows = self.participation_row[self.participation_row != NO_ROW]
        self.program.add_variables(len(rows), cost=-penalty, entries=_one_each(rows, 1.0))

    def add_tightening(self) -> Indices:
        """Add and return a variable for each firm, fixed at 0, by which its participation constraint asks for more."""
        entries = _joined([_one_each(self.participation_row, -1.0)])
        return self.program.add_variables(self.data.network.size, upper=0.0, entries=entries)

    def duals(self, row_duals: Floats) -> Duals:
        """Return an LP's duals in the form that pricing takes."""
        # NO_ROW reads the 0 at the end.
        padded = np.append(row_duals, 0.0)
        weight = np.maximum(1 - padded[self.participation_row], 1.0)
        return Duals(padded[self.stock_row] / weight[:, None] - self._holding_ahead, weight)

    def _add_stock_balances(self) -> Indices:
        """Add stock − stock before − arrivals + departures = −order, and return ``stock_row``."""
        network = self.data.network
        balanced = network.demand > 0
        balanced[self.trades.seller, self.trades.day] = True
        firm, day = np.nonzero(balanced)
        first_of_firm = np.diff(firm, prepend=-1) != 0
        limit = np.where(first_of_firm, network.initial_stock[firm], 0.0) - network.demand[firm, day]
        rows = self.add_empty_rows(len(firm), lower=limit, upper=limit)

        # These are the program's first rows and variables, so each row has the number of its closing stock.
        later = rows[~first_of_firm]
        carried_in = Entries(later, later - 1, -np.ones(len(later)))
        stock = self.program.add_variables(len(rows), entries=_joined([_one_each(rows, 1.0), carried_in]))
        self.program.name_rows(rows, "balance", network.names[firm], day)
        self.program.name_variables(stock, "stock", network.names[firm], day)

        rows_before = balanced.cumsum().reshape(balanced.shape) - balanced
        own_rows_before = balanced.cumsum(axis=1) - balanced
        has_next = own_rows_before < balanced.sum(axis=1, keepdims=True)
        return np.where(has_next, rows_before, NO_ROW)

    def _add_lost_sales(self) -> None:
        """A lost unit is modelled as one that appears on the due day, at the shortage cost."""
        orders = self.data.orders
        losable = self.data.network.outsourcer[orders.firm]
        firm = orders.firm[losable]
        output = Output(np.arange(len(firm)), orders.day[losable], np.ones(len(firm)))
        lost = self.add_production(firm, self.data.shortage_cost[firm], output, upper=orders.quantity[losable])
        self.program.name_variables(lost, "lost", self.data.network.names[firm], output.day)

    def _add_trades(self, whole_units: bool) -> Indices:
        trades = self.trades
        _, first_of_order, order = np.unique(trades.order, return_index=True, return_inverse=True)
        order_rows = self.add_empty_rows(len(first_of_order), upper=trades.most[first_of_order])
        names = self.data.network.names
        self.program.name_rows(order_rows, "order", names[trades.buyer[first_of_order]], trades.day[first_of_order])
        holding_saved = self._holding_ahead[trades.seller, trades.day]
        holding_added = self._holding_ahead[trades.buyer, trades.day]
        entries = [
            _one_each(self.stock_row[trades.seller, trades.day], 1.0),
            _one_each(self.stock_row[trades.buyer, trades.day], -1.0),
            _one_each(order_rows[order], 1.0),
            _one_each(self.participation_row[trades.seller], holding_saved + trades.earns),
            _one_each(self.participation_row[trades.buyer], -holding_added - trades.pays),
        ]
        traded = self.program.add_variables(
            len(order),
            cost=holding_saved - holding_added,
            upper=trades.most if whole_units else np.inf,
            integer=whole_units,
            entries=_joined(entries),
        )
        self.program.name_variables(traded, "delivered", names[trades.seller], names[trades.buyer], trades.day)
        return traded


def _one_each(rows: Indices, value: Floats | float) -> Entries:
    """Put the k-th new variable into the k-th of these rows."""
    return Entries(rows, np.arange(len(rows)), np.broadcast_to(value, len(rows)))


def _joined(entries: list[Entries]) -> Entries:
    row, variable, value = map(np.concatenate, zip(*entries, strict=True))
    kept = row != NO_ROW
    return Entries(row[kept], variable[kept], value[kept])
