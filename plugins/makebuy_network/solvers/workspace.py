"""What every part of the exact solvers starts from."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_network.machines import Machines
from makebuy_network.network import RATE_TOLERANCE, Deliveries, Floats, Ints, Mask
from makebuy_network.problem import NetworkProblem
from makebuy_network.schedule import Schedule
from makebuy_threads import in_slices


class Orders(NamedTuple):
    """Every firm's orders, a day's added up."""

    firm: Ints
    day: Ints
    quantity: Floats


class Trades(NamedTuple):
    """Possible deliveries, each with what rules 30 and 31 count as the money for a unit."""

    seller: Ints
    buyer: Ints
    day: Ints
    order: Ints
    most: Floats
    """The whole units in the order."""
    pays: Floats
    """What the buyer pays."""
    earns: Floats
    """How much the seller's costs may rise. For a given quote, both are that quote."""

    def take(self, rows: Mask | Ints) -> Trades:
        return Trades._make(column[rows] for column in self)

    def deliveries(self, quantity: Floats) -> Deliveries:
        return Deliveries(self.seller, self.buyer, self.day, quantity).take(quantity > 0)


class Workspace:
    """A problem's arrays for the solvers, with the threads that they may use and the flag that stops them."""

    def __init__(self, problem: NetworkProblem, threads: int = 1, stop_flag: NDArray[np.uint8] | None = None) -> None:
        self.network = network = problem.network
        self.reference = reference = problem.reference
        self.threads = threads
        self.stop_flag = np.zeros(1, np.uint8) if stop_flag is None else stop_flag
        self.machines = Machines.of(network)
        firm, day = np.nonzero(network.demand)
        self.orders = Orders(firm, day, network.demand[firm, day])
        self.full_sales = reference.price * network.demand.sum(axis=1)
        self.loss = np.where(network.outsourcer, reference.price + reference.lost_unit_cost, np.inf)
        """What a unit not served takes from ``full_sales``; a subcontractor may lose none."""
        self.derived = np.isnan(network.given_quote) & ~network.outsourcer
        self.reference_schedule = Schedule.of(network, reference.runs)

    @property
    def stopped(self) -> bool:
        return bool(self.stop_flag[0])

    @cached_property
    def trades(self) -> Trades:
        """Every delivery that a valid plan could hold, on terms that every valid plan meets.

        No buyer pays less than the least quote. A derived quote covers the seller's extra cost with its margin, and
        is at most each buyer's lost-unit cost, so each unit can justify no more than that cost without the margin.
        """
        network, limit = self.network, self.reference.lost_unit_cost
        most = np.floor(self.orders.quantity + 1e-6)
        buying = np.flatnonzero(network.outsourcer[self.orders.firm] & (most > 0))
        selling = np.flatnonzero(~network.outsourcer)
        quote = network.least_quote
        row, column = np.nonzero(quote[selling, None] <= limit[self.orders.firm[buying]] * (1 + RATE_TOLERANCE))
        seller, order = selling[row], buying[column]
        buyer = self.orders.firm[order]
        earns = np.where(self.derived[seller], limit[buyer] / (1 + network.margin[seller]), quote[seller])
        return Trades(seller, buyer, self.orders.day[order], order, most[order], quote[seller], earns)

    def trades_at(self, quote: Floats) -> Trades:
        """Terms that only valid plans meet: each derived quote is held to at most the one given here."""
        network, trades = self.network, self.trades
        quote = np.where(self.derived, np.maximum(quote, network.least_quote), network.least_quote)
        earns = np.where(self.derived, quote / (1 + network.margin), quote)
        trades = trades._replace(pays=quote[trades.seller], earns=earns[trades.seller])
        return trades.take(trades.pays <= self.reference.lost_unit_cost[trades.buyer] * (1 + RATE_TOLERANCE / 2))

    def by_firm(self, firm: Ints, amount: Floats) -> Floats:
        return np.bincount(firm, amount, self.network.size).astype(float, copy=False)

    def over_firms(self, work: Callable[[slice], None], *, worthwhile: bool = True) -> None:
        in_slices(work, self.network.size, self.threads if worthwhile else 1)
