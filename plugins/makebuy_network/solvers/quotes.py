"""Derived quotes in a MIP, exactly.

A derived quote multiplies the units delivered, so rules 30 and 31 are not linear. But units are whole: written in
binary digits, each product is a sum of (digit × quote) terms, and those can be linearised without loss. The quote is
a variable that may exceed the derived one. That only makes the rules harder, so it never admits an invalid plan.
"""

from __future__ import annotations

import numpy as np

from makebuy.mip import Program
from makebuy_network.network import Ints
from makebuy_network.solvers.exchange import Exchange
from makebuy_network.solvers.workspace import Trades, Workspace


def unpaid_trades(space: Workspace) -> Trades:
    """The possible trades, with no money attached where ``add_derived_quotes`` will supply it."""
    trades = space.trades
    given = ~space.derived[trades.seller]
    return trades._replace(pays=trades.pays * given, earns=trades.earns * given)


def add_derived_quotes(exchange: Exchange) -> None:
    """For an Exchange of ``unpaid_trades`` in whole units, with every firm ruled."""
    space, trades, program = exchange.space, exchange.trades, exchange.program
    limit = space.reference.lost_unit_cost
    for seller in np.unique(trades.seller[space.derived[trades.seller]]):
        buyers = np.unique(trades.buyer[trades.seller == seller])
        least = space.network.least_quote[seller]
        most = max(least, limit[buyers].max())
        quote = program.add_variables(1, lower=least, upper=most)
        for buyer in buyers:
            own = (trades.seller == seller) & (trades.buyer == buyer)
            worth = 2.0 ** np.arange(int(trades.most[own].sum()).bit_length())
            digits = program.add_variables(len(worth), upper=1.0, integer=True)
            variables, values = np.append(exchange.traded[own], digits), np.append(np.ones(own.sum()), -worth)
            program.add_rows(1, 0, variables, values, lower=0.0, upper=0.0)

            rows = exchange.rule_row[[[seller], [buyer]]]
            money = np.stack([worth / (1 + space.network.margin[seller]), -worth])
            products = program.add_variables(len(worth), entries=(rows, np.arange(len(worth)), money))
            # A product is the quote where the digit is 1, and 0 elsewhere; a digit of 1 also brings in rule 31.
            _at_most(program, [products, digits], [1, -float(limit[buyer])], 0)
            _at_most(program, [products, digits], [-1, least], 0)
            _at_most(program, [products, quote, digits], [1, -1, -least], -least)
            _at_most(program, [products, quote, digits], [-1, 1, most], most)


def _at_most(program: Program, variables: list[Ints], factors: list[float], limit: float) -> None:
    """One row for each position in the arrays of variables."""
    terms = np.stack(np.broadcast_arrays(*variables))
    program.add_rows(terms.shape[1], np.arange(terms.shape[1]), terms, np.reshape(factors, (-1, 1)), upper=limit)
