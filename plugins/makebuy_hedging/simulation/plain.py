"""The dynamics in plain Python. The compiled simulator is tested against it, and it draws the stock charts.

It follows the stocks themselves, one event at a time, where the kernel follows shortfalls in blocks.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_hedging.plant.policy import TRIGGERED, Policy
from makebuy_hedging.simulation.simulator import Simulator


class Pair(NamedTuple):
    """A figure for each product."""

    brand: float
    generic: float


class Flow(NamedTuple):
    """An urgent supply that a failure has ordered, in units a day."""

    start: float
    end: float
    rate: float


@dataclass(frozen=True)
class Step:
    """Days in which every rate is constant; none, if the step only marks an order.

    Attributes:
        day: When it starts.
        days: How long it lasts.
        before: The stocks at its start.
        after: The stocks at its end, before any delivery.
        facilities_down: How many facilities are being repaired.
        making: The units made a day.
        making_cost: The cost of that, a day.
        delivered: The urgent units that flow in meanwhile, or arrive whole at its end.
    """

    day: float
    days: float
    before: Pair
    after: Pair
    facilities_down: int
    making: Pair = Pair(0.0, 0.0)  # noqa: RUF009
    making_cost: Pair = Pair(0.0, 0.0)  # noqa: RUF009
    delivered: float = 0.0


class PlainSimulator:
    """One replication, on the very draws that the kernel makes for the same key and number."""

    def __init__(self, simulator: Simulator, policy: Policy, key: int, replication: int) -> None:
        self.plant = simulator.plant
        self.policy = policy
        facilities = self.plant.tables["facilities"]
        self.brand_rates = self.plant.rates("brand")
        self.generic_rates = self.plant.rates("generic")
        self.brand_costs = self.brand_rates * facilities["brand_cost"]
        self.generic_unit_costs = facilities["generic_cost"]

        streams = [_stream(simulator, source, key, replication) for source in range(2 * len(facilities) + 1)]
        self.delays = streams.pop()
        self.lifetimes = streams[0::2]
        self.repairs = streams[1::2]

        self.day = 0.0
        self.brand, self.generic = policy.thresholds
        self.working = np.ones(len(facilities), bool)
        self.next_changes = np.array([next(lifetime) for lifetime in self.lifetimes])
        self.deliveries: list[float] = []
        self.flows: list[Flow] = []

    def steps(self, horizon: float) -> Iterator[Step]:
        """Yield the path, step by step, up to a day."""
        while self.day < horizon:
            if self.generic <= self._reorder_level():
                heapq.heappush(self.deliveries, self.day + next(self.delays))
                yield Step(self.day, 0.0, self._stocks(), self._stocks(), self._facilities_down())
            else:
                yield self._advance(horizon)

    def _stocks(self) -> Pair:
        return Pair(self.brand, self.generic)

    def _facilities_down(self) -> int:
        return int(np.count_nonzero(~self.working))

    def _at_work(self, figures: Floats) -> float:
        return float((figures * self.working).sum())

    def _reorder_level(self) -> float:
        """Return the stock at which stock plus open orders is down to the reorder point."""
        if self.policy.order_quantity == 0:
            return -math.inf
        return self.policy.reorder_point - len(self.deliveries) * self.policy.order_quantity

    def _production(self, need: float) -> tuple[Pair, Pair]:
        """Return the units made a day and their cost, when the generic's demand less its inflow is ``need``.

        This is the hedging-point policy, with priority for the brand (the paper's equations 9 and 10).
        """
        demand = self.plant.brand.demand
        brand_capacity = self._at_work(self.brand_rates)
        if self.brand < self.policy.brand_threshold or demand > brand_capacity:
            brand_share = 1.0
        else:
            brand_share = demand / brand_capacity if demand else 0.0

        # The brand takes its share only of the facilities that can make it.
        left = np.where(self.brand_rates > 0, 1 - brand_share, 1.0) * self.generic_rates
        spare = self._at_work(left)
        if self.generic < self.policy.generic_threshold:
            used = 1.0
        elif self.generic > self.policy.generic_threshold or need <= 0 or spare == 0:
            used = 0.0
        else:
            used = min(1.0, need / spare)

        making = Pair(brand_share * brand_capacity, used * spare)
        cost = Pair(brand_share * self._at_work(self.brand_costs), used * self._at_work(left * self.generic_unit_costs))
        return making, cost

    def _advance(self, horizon: float) -> Step:
        """Move both stocks in straight lines to the next event, and carry that out."""
        policy = self.policy
        self.flows = [flow for flow in self.flows if flow.end > self.day]
        inflow = sum(flow.rate for flow in self.flows if flow.start <= self.day)
        need = self.plant.generic.demand - policy.regular_rate - inflow
        making, making_cost = self._production(need)
        brand_slope = _slope(making.brand, self.plant.brand.demand)
        generic_slope = _slope(making.generic, need)

        reorder_level = self._reorder_level()
        brand_full = self._day_reached(self.brand, brand_slope, policy.brand_threshold)
        generic_full = self._day_reached(self.generic, generic_slope, policy.generic_threshold)
        reorder = self._day_reached(self.generic, generic_slope, reorder_level)
        end = min(horizon, brand_full, generic_full, reorder, self._next_scheduled_event())

        start, before = self.day, self._stocks()
        days = end - start
        self.day = end
        # A stock that reaches a level is put on it exactly, whatever rounding would give.
        self.brand = policy.brand_threshold if end == brand_full else self.brand + brand_slope * days
        if end == generic_full:
            self.generic = policy.generic_threshold
        elif end == reorder:
            self.generic = reorder_level
        else:
            self.generic += generic_slope * days

        after, down = self._stocks(), self._facilities_down()
        delivered = inflow * days + self._carry_out_event()
        return Step(start, days, before, after, down, making, making_cost, delivered)

    def _day_reached(self, stock: float, slope: float, level: float) -> float:
        """Return the day on which a stock reaches a level, or infinity if it is not heading there."""
        distance = level - stock
        return self.day + distance / slope if distance * slope > 0 else math.inf

    def _next_scheduled_event(self) -> float:
        days = [float(self.next_changes.min()), *self.deliveries[:1]]
        for flow in self.flows:
            days.append(flow.start if flow.start > self.day else flow.end)
        return min(days)

    def _carry_out_event(self) -> float:
        """Take in a delivery that is due, or else a failure or repair. Return the units delivered."""
        delivery_due = bool(self.deliveries) and self.deliveries[0] <= self.day
        if delivery_due and self.generic > self._reorder_level():
            heapq.heappop(self.deliveries)
            self.generic += self.policy.order_quantity
            return self.policy.order_quantity
        facility = int(self.next_changes.argmin())
        if self.next_changes[facility] <= self.day:
            if self.working[facility]:
                self._fail(facility)
            else:
                self.working[facility] = True
                self.next_changes[facility] = self.day + next(self.lifetimes[facility])
        return 0.0

    def _fail(self, facility: int) -> None:
        repair = next(self.repairs[facility])
        self.working[facility] = False
        self.next_changes[facility] = self.day + repair
        lost_rate = float(self.generic_rates[facility])
        if self.policy.name == TRIGGERED and lost_rate > 0:
            start = self.day + next(self.delays)
            self.flows.append(Flow(start, start + repair, lost_rate))


def _slope(making: float, need: float) -> float:
    """Return how fast a stock rises. A share that was chosen to hold it level must do so exactly."""
    return 0.0 if math.isclose(making, need, rel_tol=1e-14) else making - need


def _stream(simulator: Simulator, source: int, key: int, replication: int) -> Iterator[float]:
    """Yield a source's draws. The kernel always gives them from the first, so each request is four times the last."""
    used, count = 0, 8
    while True:
        yield from simulator.draws(source, key, replication, count)[used:].tolist()
        used, count = count, 4 * count
