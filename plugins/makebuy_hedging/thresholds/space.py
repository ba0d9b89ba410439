"""The decisions that are left once thresholds come from quantiles, as points of a unit cube."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import GENERAL, REGULAR, TRIGGERED, URGENT, Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.simulation.events import (
    FEWEST_WAITS,
    LONGEST_REPLICATION,
    REFUSED_EVENTS,
    events_a_day,
    urgent_volume,
)
from makebuy_hedging.simulation.runs import ORDERS_A_FAILURE

RATE = "rate"
GAP = "gap"
QUANTITY = "quantity"
AXES = {REGULAR: (RATE,), TRIGGERED: (), URGENT: (QUANTITY,), GENERAL: (RATE, GAP, QUANTITY)}
"""The subcontracting decisions of each kind of policy: regular rate, reorder gap and order quantity."""

ORDERS_A_HORIZON = 60_000
"""Where failures are rare, orders may be this frequent, even if that is more than ``ORDERS_A_FAILURE``."""
WIDEST_GAP = 4
"""The reorder gap goes up to this many lead-time demands, where hardly any order is placed."""
ORDERS_A_LEAD_TIME = 200
"""An order is at least the lead-time demand divided by this, which keeps the open orders few."""


@dataclass(frozen=True)
class DecisionSpace:
    """The subcontracting of one kind of policy. Every point keeps up with demand, and has the lowest thresholds.

    Attributes:
        plant: The plant.
        name: The kind of policy.
        least_rate: The regular policy's lowest rate, where that is to be above the mean shortfall.
    """

    plant: Plant
    name: str
    least_rate: float = 0.0

    @cached_property
    def axes(self) -> tuple[str, ...]:
        """The decisions in which this plant leaves a choice."""
        if not self.plant.generic.demand:
            return ()
        low, high = self.rates
        return tuple(axis for axis in AXES[self.name] if axis != RATE or low < high)

    @cached_property
    def rates(self) -> tuple[float, float]:
        """The lowest and the highest regular rate."""
        if self.name == TRIGGERED:
            return self.plant.nominal_deficit, self.plant.nominal_deficit
        if self.name == URGENT:
            return 0.0, 0.0
        most = self.plant.most_regular
        if self.name == GENERAL:
            return 0.0, most
        needed = max(self.plant.mean_deficit, self.least_rate)
        return min(needed, most), most

    @cached_property
    def lead_time_demand(self) -> float:
        """The scale of the generic's stock: its demand during a repair and a delivery."""
        return self.plant.generic.demand * self.plant.time_scale

    def quantities(self, rate: float) -> tuple[float, float]:
        """Return the smallest and the largest order at a regular rate."""
        smallest = urgent_volume(self.plant, rate) / self._most_orders_a_day
        smallest = max(smallest, self.lead_time_demand / ORDERS_A_LEAD_TIME)
        # The range reaches past the lead-time demand, and is never so narrow that there is nothing to search.
        return smallest, max(2 * self.lead_time_demand, 4 * smallest)

    def policy(self, point: Sequence[float]) -> Policy:
        """Return the policy at a point, which has a coordinate for each of the axes."""
        position = dict(zip(self.axes, point, strict=True))
        low, high = self.rates
        # Cost changes fastest just above the lowest rate and the smallest gap, so squaring puts more points there.
        rate = self.rounded_rate(low + (high - low) * position.get(RATE, 0.0) ** 2)
        if QUANTITY not in position:
            return Policy(self.name, regular_rate=rate)
        smallest, largest = self.quantities(rate)
        quantity = significant(smallest * (largest / smallest) ** position[QUANTITY], 3)
        gap = significant(self._widest_gap * position[GAP] ** 2, 3) if GAP in position else quantity
        return Policy(self.name, generic_threshold=gap, regular_rate=rate, order_quantity=quantity)

    def point(self, policy: Policy) -> tuple[float, ...]:
        """Return the point nearest to a policy's subcontracting."""
        position = {}
        if RATE in self.axes:
            low, high = self.rates
            position[RATE] = math.sqrt(max(policy.regular_rate - low, 0.0) / (high - low))
        if GAP in self.axes:
            position[GAP] = math.sqrt(max(policy.reorder_gap, 0.0) / self._widest_gap)
        if QUANTITY in self.axes:
            smallest, largest = self.quantities(policy.regular_rate)
            position[QUANTITY] = math.log(max(policy.order_quantity / smallest, 1.0), largest / smallest)
        return tuple(min(position[axis], 1.0) for axis in self.axes)

    def busiest(self) -> Policy:
        """Return the policy that places most orders."""
        return self.policy([0.0] * len(self.axes))

    def rounded_rate(self, rate: float) -> float:
        """Return a rate that can be written in a contract, and is still in range."""
        low, high = self.rates
        rounded = significant(rate, 5 if rate >= 10_000 else 4)
        return min(max(rounded, low), high)

    @property
    def _widest_gap(self) -> float:
        return WIDEST_GAP * self.lead_time_demand

    @cached_property
    def _most_orders_a_day(self) -> float:
        """The most that is worth simulating, and that the evaluator will not refuse."""
        plant = self.plant
        horizon: float = plant.settings["horizon"]
        worthwhile = max(ORDERS_A_FAILURE * plant.failures_a_day, ORDERS_A_HORIZON / horizon)
        shortest_run = min(horizon, FEWEST_WAITS * plant.longest_wait) or horizon
        most_events = min(REFUSED_EVENTS / horizon, LONGEST_REPLICATION / shortest_run)
        # An order is two events. A third leaves room for rounding the quantity.
        allowed = (most_events - events_a_day(plant, Policy(REGULAR))) / 3
        return min(worthwhile, allowed)
