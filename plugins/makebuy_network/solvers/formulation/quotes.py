"""Derived quotes in a MIP, exactly, by binary expansion and McCormick's inequalities.

A derived quote multiplies the units delivered, so the participation and reservation-price constraints are bilinear. But
units are whole: written in binary digits, each product is a sum of (digit × quote) terms, and those can be linearised
without loss. The quote is a variable that may exceed the derived one. That only makes the constraints harder, so it
never admits an invalid plan.
"""

from __future__ import annotations

import numpy as np

from makebuy.mip import Program
from makebuy.numerics import Floats, Indices
from makebuy_network.solvers.formulation.flows import FlowProgram
from makebuy_network.solvers.solutions.data import SolverData, Trades


def unpaid_trades(data: SolverData) -> Trades:
    """Return the possible trades, with no money attached where ``add_derived_quotes`` will supply it."""
    trades = data.trades
    given = ~data.derived[trades.seller]
    return trades._replace(pays=trades.pays * given, earns=trades.earns * given)


def add_derived_quotes(flows: FlowProgram) -> None:
    """Add them to a program of ``unpaid_trades`` in whole units that has the participation constraints."""
    data, trades, program = flows.data, flows.trades, flows.program
    reservation_price = data.reference.lost_unit_cost
    for seller in np.unique(trades.seller[data.derived[trades.seller]]):
        buyers = np.unique(trades.buyer[trades.seller == seller])
        least = data.network.least_quote[seller]
        most = max(least, reservation_price[buyers].max())
        quote = program.add_variables(1, lower=least, upper=most)
        program.name_variables(quote, "quote", data.network.names[seller])
        for buyer in buyers:
            digits, place_values = _add_digits(flows, seller, buyer)
            # Each product of a digit and the quote covers the seller's extra cost with its margin, and the buyer pays.
            rows = flows.participation_row[[[seller], [buyer]]]
            money = np.stack([place_values / (1 + data.network.margin[seller]), -place_values])
            products = program.add_variables(len(digits), entries=(rows, np.arange(len(digits)), money))
            # A product is 0 where its digit is 0. Otherwise it is the quote, and at most the reservation price.
            inequalities = (
                _at_most(program, [(1, products), (-float(reservation_price[buyer]), digits)], 0),
                _at_most(program, [(-1, products), (least, digits)], 0),
                _at_most(program, [(1, products), (-1, quote), (-least, digits)], -least),
                _at_most(program, [(-1, products), (1, quote), (most, digits)], most),
            )
            labels = (data.network.names[seller], data.network.names[buyer], place_values)
            program.name_variables(digits, "digit", *labels)
            program.name_variables(products, "digit_times_quote", *labels)
            for number, added in enumerate(inequalities, 1):
                program.name_rows(added, f"mccormick{number}", *labels)


def _add_digits(flows: FlowProgram, seller: int, buyer: int) -> tuple[Indices, Floats]:
    """Write the total that one firm delivers to another in binary. Return the digits and what each is worth."""
    trades = flows.trades
    between = (trades.seller == seller) & (trades.buyer == buyer)
    most_units = int(trades.most[between].sum())
    place_values = np.exp2(np.arange(most_units.bit_length(), dtype=np.float64))
    digits = flows.program.add_variables(len(place_values), upper=1.0, integer=True)
    variables = np.append(flows.traded[between], digits)
    values = np.append(np.ones(between.sum()), -place_values)
    row = flows.program.add_rows(1, 0, variables, values, lower=0.0, upper=0.0)
    flows.program.name_rows(row, "binary_expansion", *flows.data.network.names[[seller, buyer]])
    return digits, place_values


def _at_most(program: Program, terms: list[tuple[float, Indices]], limit: float) -> Indices:
    """Add a row Σ factor × variable ≤ limit for each position in the terms' arrays of variables."""
    factors = np.array([[factor] for factor, _ in terms])
    variables = np.stack(np.broadcast_arrays(*(variables for _, variables in terms)))
    count = variables.shape[1]
    return program.add_rows(count, np.arange(count), variables, factors, upper=limit)
