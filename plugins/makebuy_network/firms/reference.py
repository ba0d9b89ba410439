"""The paper's separate problem: what each firm does without the network, and the prices that follow from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.firms.network import Network
from makebuy_network.firms.operations import Operations, operate
from makebuy_network.firms.plans import NO_DELIVERIES, Runs

ROUNDING = 1e-12
"""A remainder below this fraction of an order comes from arithmetic, and is not worth a run."""


@dataclass(frozen=True, eq=False)
class Reference:
    """The reference plan, in which nobody trades, and the prices that follow from it. Arrays are by firm.

    Attributes:
        runs: Its runs.
        operations: Its costs and units.
        price: The given or derived price; NaN for a firm that has none given and no units to derive one from.
        lost_unit_cost: What a lost unit costs an outsourcer on top of the sale, which is also its reservation price.
        profit: The profit that a firm's participation constraint guarantees it.
    """

    runs: Runs
    operations: Operations
    price: Floats
    lost_unit_cost: Floats
    profit: Floats

    def __post_init__(self) -> None:
        for array in (*self.runs, *vars(self.operations).values(), self.price, self.lost_unit_cost, self.profit):
            array.flags.writeable = False


def plan_reference(network: Network, *, price_covers_shortage: bool = False) -> Reference:
    """Return the reference plan and its prices."""
    rows = [(firm, *run) for firm in range(network.size) for run in _runs(network, firm)]
    firm, start, end, rate = map(np.array, zip(*rows, strict=True))
    runs = Runs(firm, start, end, rate)
    operations = operate(network, runs, NO_DELIVERIES)

    # A derived price is the cost per unit plus the margin (the paper's equations 7 and 8).
    ordered = network.demand.sum(axis=1)
    units = np.where(network.outsourcer, operations.made, ordered)
    units = np.where(units > 0, units, np.nan)
    derived = (1 + network.margin) * operations.cost / units
    is_derived = np.isnan(network.given_price)
    price = np.where(is_derived, derived, network.given_price)
    lost_unit_cost = np.where(network.outsourcer, price * (1 + network.shortage_premium), 0.0)
    if price_covers_shortage:
        surcharge = (1 + network.margin) * lost_unit_cost * operations.lost / units
        price = np.where(is_derived, price + surcharge, price)
    profit = price * (ordered - operations.lost) - lost_unit_cost * operations.lost - operations.cost
    return Reference(runs, operations, price, lost_unit_cost, profit)


def maintenance_interval(network: Network, firm: int, rate: float) -> int | None:
    """Return the days between stops that cost least per day (the paper's Algorithm 1), or None if none pays."""
    level = int((rate > network.top_rate[firm, :-1] * (1 + TOLERANCE)).sum())
    shape = float(network.shape[firm])
    wear = float((shape - 1) * network.repair_cost[firm, level] * rate / network.max_rate[firm])
    if wear <= 0:
        return None
    cost_ratio = float(network.maintenance_cost[firm, level]) / wear
    days = float(network.scale[firm, level]) * cost_ratio ** (1 / shape)
    return max(1, math.floor(min(days, network.horizon) + 0.5))


def _runs(network: Network, firm: int) -> Iterator[tuple[int, int, float]]:
    """Yield the start, end and rate of a firm's runs, which just cover each coming order."""
    ends = network.period_ends(firm)
    starts = [0, *ends[:-1]]
    max_rate = float(network.max_rate[firm])
    wanted = network.demand[firm, ends].tolist()
    if not network.outsourcer[firm]:
        # What exceeds a period's capacity is made in the period before.
        for period in range(len(ends) - 1, 0, -1):
            excess = max(0.0, wanted[period] - max_rate * (ends[period] - starts[period]))
            wanted[period] -= excess
            wanted[period - 1] += excess

    stock = float(network.initial_stock[firm])
    for start, end, quantity in zip(starts, ends, wanted, strict=True):
        missing = quantity - stock
        rate = min(max_rate, missing / (end - start)) if missing > ROUNDING * quantity else 0.0
        stock = max(0.0, -missing)
        days = maintenance_interval(network, firm, rate) or end - start
        for first in range(start, end, days):
            yield first, min(first + days, end), rate
