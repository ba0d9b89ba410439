"""The subcontracting decisions of each policy as points of a unit cube. Thresholds are chosen afterwards."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from makebuy_hedging.policy import GENERAL, REGULAR, TRIGGERED, URGENT, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.runs import (
    FEWEST_WAITS,
    LONGEST_REPLICATION,
    ORDERS_A_FAILURE,
    ORDERS_A_HORIZON,
    REFUSED_EVENTS,
    events_a_day,
    urgent_volume,
)

RATE, GAP, QUANTITY = "rate", "gap", "quantity"
AXES = {REGULAR: (RATE,), TRIGGERED: (), URGENT: (QUANTITY,), GENERAL: (RATE, GAP, QUANTITY)}


@dataclass(frozen=True)
class Space:
    """Every point is a policy that keeps up with demand, with its thresholds as low as they go."""

    problem: HedgingProblem
    name: str
    least_rate: float = 0.0
    """Of the regular policy, where that is above the mean shortfall."""

    @cached_property
    def axes(self) -> tuple[str, ...]:
        if not self.problem.generic.demand:
            return ()
        low, high = self.rates
        return tuple(axis for axis in AXES[self.name] if axis != RATE or low < high)

    @cached_property
    def rates(self) -> tuple[float, float]:
        """The lowest and the highest regular rate."""
        most, needed = self.problem.most_regular, self.problem.mean_shortfall
        if self.name == TRIGGERED:
            return self.problem.nominal_shortfall, self.problem.nominal_shortfall
        if self.name == URGENT:
            return 0.0, 0.0
        return (min(max(needed, self.least_rate), most) if self.name == REGULAR else 0.0), most

    @cached_property
    def setback(self) -> float:
        """The scale of the generic's stock: its demand during a repair and a delivery."""
        return self.problem.generic.demand * (self.problem.longest_wait or 1.0)

    def quantities(self, rate: float) -> tuple[float, float]:
        """The smallest and the largest order."""
        problem, horizon = self.problem, self.problem.settings["horizon"]
        wanted = max(ORDERS_A_FAILURE * problem.failures_a_day, ORDERS_A_HORIZON / horizon)
        shortest_run = min(horizon, FEWEST_WAITS * problem.longest_wait) or horizon
        most_events = min(REFUSED_EVENTS / horizon, LONGEST_REPLICATION / shortest_run)
        # An order is two events. A third leaves room for rounding the quantity.
        allowed = (most_events - events_a_day(problem, Policy(REGULAR))) / 3
        smallest = max(urgent_volume(problem, rate) / min(wanted, allowed), self.setback / 200)
        return smallest, max(2 * self.setback, 4 * smallest)

    def policy(self, point: Sequence[float]) -> Policy:
        at = dict(zip(self.axes, point, strict=True))
        low, high = self.rates
        # Cost changes fastest just above the lowest rate, so the square puts more points there.
        rate = self.tidy_rate(low + (high - low) * at.get(RATE, 0.0) ** 2)
        if QUANTITY not in at:
            return Policy(self.name, regular_rate=rate)
        smallest, largest = self.quantities(rate)
        quantity = _significant(smallest * (largest / smallest) ** at[QUANTITY], 3)
        gap = _significant(4 * self.setback * at[GAP] ** 2, 3) if GAP in at else quantity
        return Policy(self.name, generic_threshold=gap, regular_rate=rate, order_quantity=quantity)

    def busiest(self) -> Policy:
        """The policy that places most orders."""
        return self.policy([0.0] * len(self.axes))

    def point(self, policy: Policy) -> tuple[float, ...]:
        """The point nearest to a policy's subcontracting."""
        at = {}
        low, high = self.rates
        if RATE in self.axes:
            at[RATE] = math.sqrt(max(policy.regular_rate - low, 0.0) / (high - low))
        if GAP in self.axes:
            at[GAP] = math.sqrt(max(policy.gap, 0.0) / (4 * self.setback))
        if QUANTITY in self.axes:
            smallest, largest = self.quantities(policy.regular_rate)
            at[QUANTITY] = math.log(max(policy.order_quantity / smallest, 1.0), largest / smallest)
        return tuple(min(at[axis], 1.0) for axis in self.axes)

    def tidy_rate(self, rate: float) -> float:
        """A rate that can be written in a contract, and is still in range."""
        low, high = self.rates
        return min(max(_significant(rate, 5 if rate >= 10_000 else 4), low), high)


def _significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
