"""The instance in the form that the solvers start from."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import TOLERANCE, Floats, Indices, Mask
from makebuy_network.firms.machines import Machines
from makebuy_network.firms.plans import Deliveries, Schedule
from makebuy_network.problem import NetworkProblem
from makebuy_network.violations import UNIT_TOLERANCE
from makebuy_threads import in_slices


class Orders(NamedTuple):
    """Every firm's orders, with a day's added up."""

    firm: Indices
    day: Indices
    quantity: Floats


class Trades(NamedTuple):
    """The possible deliveries, each with the money that the participation constraints count for a unit.

    Attributes:
        seller: The subcontractor.
        buyer: The outsourcer.
        day: The due day.
        order: The order's position in ``Orders``.
        most: The whole units in the order.
        pays: What the buyer pays.
        earns: How much the seller's costs may rise. For a given quote, both are that quote.
    """

    seller: Indices
    buyer: Indices
    day: Indices
    order: Indices
    most: Floats
    pays: Floats
    earns: Floats

    def take(self, rows: Mask | Indices) -> Trades:
        """Return some of the trades."""
        return Trades._make(column[rows] for column in self)

    def deliveries(self, quantity: Floats) -> Deliveries:
        """Return the deliveries that these quantities make."""
        return Deliveries(self.seller, self.buyer, self.day, quantity).take(quantity > 0)


class SolverData:
    """A problem's arrays for the solvers, with the threads that they may use and the flag that stops them.

    Attributes:
        full_sales: Each firm's sales if it serves every order.
        shortage_cost: What a unit that is not served takes from those; infinite for a subcontractor.
        derived: The subcontractors whose quote follows from their costs.
    """

    def __init__(self, problem: NetworkProblem, threads: int = 1, stop_flag: NDArray[np.uint8] | None = None) -> None:
        self.network = network = problem.network
        self.reference = reference = problem.reference
        self.threads = threads
        self.stop_flag = np.zeros(1, np.uint8) if stop_flag is None else stop_flag
        self.machines = Machines.of(network)
        firm, day = np.nonzero(network.demand)
        self.orders = Orders(firm, day, network.demand[firm, day])
        self.full_sales = reference.price * network.demand.sum(axis=1)
        self.shortage_cost = np.where(network.outsourcer, reference.price + reference.lost_unit_cost, np.inf)
        self.derived = np.isnan(network.given_quote) & ~network.outsourcer
        self.reference_schedule = Schedule.of(reference.runs)

    @property
    def stopped(self) -> bool:
        """Whether the solve has been asked to stop."""
        return bool(self.stop_flag[0])

    @cached_property
    def trades(self) -> Trades:
        """Every delivery that a valid plan could hold, on terms that relax the derived quotes."""
        # No buyer pays less than the least quote. A derived quote covers the seller's extra cost with its margin, and
        # is at most the buyer's reservation price, so a unit can justify no more than that price without the margin.
        network, orders = self.network, self.orders
        reservation_price = self.reference.lost_unit_cost
        least_quote = network.least_quote
        whole_units = np.floor(orders.quantity + UNIT_TOLERANCE)
        open_orders = np.flatnonzero(network.outsourcer[orders.firm] & (whole_units > 0))
        sellers = np.flatnonzero(~network.outsourcer)
        affordable = least_quote[sellers, None] <= reservation_price[orders.firm[open_orders]] * (1 + TOLERANCE)
        row, column = np.nonzero(affordable)

        seller = sellers[row]
        order = open_orders[column]
        buyer = orders.firm[order]
        most_justified = reservation_price[buyer] / (1 + network.margin[seller])
        return Trades(
            seller=seller,
            buyer=buyer,
            day=orders.day[order],
            order=order,
            most=whole_units[order],
            pays=least_quote[seller],
            earns=np.where(self.derived[seller], most_justified, least_quote[seller]),
        )

    def trades_at(self, cap: Floats) -> Trades:
        """Return terms that only valid plans meet, by holding each derived quote under a cap."""
        network, trades = self.network, self.trades
        quote = np.where(self.derived, np.maximum(cap, network.least_quote), network.least_quote)
        earns = np.where(self.derived, quote / (1 + network.margin), quote)
        trades = trades._replace(pays=quote[trades.seller], earns=earns[trades.seller])
        reservation_price = self.reference.lost_unit_cost[trades.buyer]
        return trades.take(trades.pays <= reservation_price * (1 + TOLERANCE / 2))

    def trades_between(self, low: Floats, high: Floats) -> Trades:
        """Return terms that every valid plan meets whose derived quotes lie within these limits."""
        trades = self.trades
        most_justified = np.where(self.derived, high / (1 + self.network.margin), np.inf)
        earns = np.minimum(trades.earns, most_justified[trades.seller])
        trades = trades._replace(pays=low[trades.seller], earns=earns)
        return trades.take(trades.pays <= self.reference.lost_unit_cost[trades.buyer] * (1 + TOLERANCE))

    def payments(self, trades: Trades, traded: Floats) -> Floats:
        """Return what each firm earns less what it pays, for these units on each trade."""
        earned = self.network.by_firm(trades.seller, trades.earns * traded)
        paid = self.network.by_firm(trades.buyer, trades.pays * traded)
        return earned - paid

    def over_firms(self, work: Callable[[slice], None], *, parallel: bool = True) -> None:
        """Do some work for all firms, with a slice of them on each thread."""
        in_slices(work, self.network.size, self.threads if parallel else 1)
