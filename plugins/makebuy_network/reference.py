"""The paper's separate problem: what each firm does without the network, and the prices that follow from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from makebuy_network.network import NO_DELIVERIES, RATE_TOLERANCE, Floats, Network, Runs
from makebuy_network.operations import Operations, operate

ROUNDING = 1e-12
"""A remainder below this fraction of an order comes from arithmetic, and is not worth a run."""


@dataclass(frozen=True, eq=False)
class Reference:
    runs: Runs
    operations: Operations
    price: Floats
    """NaN for a firm that has none given and no units to derive one from."""
    lost_unit_cost: Floats
    profit: Floats

    def __post_init__(self) -> None:
        for array in (*self.runs, *vars(self.operations).values(), self.price, self.lost_unit_cost, self.profit):
            array.flags.writeable = False


def plan_reference(network: Network) -> Reference:
    rows = [(firm, *run) for firm in range(network.size) for run in _runs(network, firm)]
    firm, start, end, rate = map(np.array, zip(*rows, strict=True))
    runs = Runs(firm, start, end, rate)
    operations = operate(network, runs, NO_DELIVERIES)

    # Equations 7 and 8.
    ordered = network.demand.sum(axis=1)
    units = np.where(network.outsourcer, operations.made, ordered)
    derived = (1 + network.margin) * operations.cost / np.where(units > 0, units, np.nan)
    price = np.where(np.isnan(network.given_price), derived, network.given_price)
    lost_unit_cost = np.where(network.outsourcer, price * (1 + network.shortage_premium), 0.0)
    profit = price * (ordered - operations.lost) - lost_unit_cost * operations.lost - operations.cost
    return Reference(runs, operations, price, lost_unit_cost, profit)


def maintenance_interval(network: Network, firm: int, rate: float) -> int | None:
    """Algorithm 1: the days between stops that cost least per day, or None if it never pays to stop."""
    level = int((rate > network.top_rate[firm, :-1] * (1 + RATE_TOLERANCE)).sum())
    shape = float(network.shape[firm])
    wear = float((shape - 1) * network.repair_cost[firm, level] * rate / network.max_rate[firm])
    if wear <= 0:
        return None
    days = float(network.scale[firm, level]) * (float(network.maintenance_cost[firm, level]) / wear) ** (1 / shape)
    return max(1, math.floor(min(days, network.horizon) + 0.5))


def _runs(network: Network, firm: int) -> Iterator[tuple[int, int, float]]:
    ends = network.period_ends(firm)
    starts = [0, *ends[:-1]]
    max_rate = float(network.max_rate[firm])
    wanted = network.demand[firm, ends].tolist()
    if not network.outsourcer[firm]:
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
