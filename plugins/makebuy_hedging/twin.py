"""The dynamics in plain Python. The compiled simulator is tested against it, and it draws the stock charts.

It follows the stocks themselves, one event at a time, where the kernel follows shortfalls in blocks.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from makebuy_hedging.policy import TRIGGERED, Policy
from makebuy_hedging.simulation import Simulator


@dataclass(frozen=True)
class Step:
    """Days in which every rate is constant; none, if it only marks an order. Pairs are (brand, generic)."""

    day: float
    days: float
    before: tuple[float, float]
    after: tuple[float, float]
    making: tuple[float, float]
    """Units a day."""
    making_cost: tuple[float, float]
    """A day."""
    delivered: float
    """Urgent units that flow in meanwhile, or arrive whole at the end (and are not yet in ``after``)."""
    broken: int


class Twin:
    """One replication, on the very draws that the kernel makes for the same key and number."""

    def __init__(self, simulator: Simulator, policy: Policy, key: int, replication: int) -> None:
        self.problem, self.policy = simulator.problem, policy
        facilities = self.problem.tables["facilities"]
        self.rates = np.array([self.problem.rates("brand"), self.problem.rates("generic")])
        self.daily_costs = self.rates * [facilities["brand_cost"], facilities["generic_cost"]]
        *spells, self.delays = (_stream(simulator, law, key, replication) for law in range(2 * len(facilities) + 1))
        self.lifetimes, self.repairs = spells[0::2], spells[1::2]

        self.day = 0.0
        self.brand, self.generic = policy.brand_threshold, policy.generic_threshold
        self.working = np.ones(len(facilities), bool)
        self.changes = np.array([next(lifetime) for lifetime in self.lifetimes])
        self.deliveries: list[float] = []
        self.flows: list[tuple[float, float, float]] = []
        """Each is (first day, last day, units a day)."""

    def steps(self, horizon: float) -> Iterator[Step]:
        while self.day < horizon:
            if self.generic <= self._reorder_level():
                heapq.heappush(self.deliveries, self.day + next(self.delays))
                stocks = (self.brand, self.generic)
                yield Step(self.day, 0.0, stocks, stocks, (0.0, 0.0), (0.0, 0.0), 0.0, self._broken())
            else:
                yield self._advance(horizon)

    def _broken(self) -> int:
        return int(np.count_nonzero(~self.working))

    def _reorder_level(self) -> float:
        """The stock at which stock plus open orders is down to the reorder point."""
        if self.policy.order_quantity == 0:
            return -math.inf
        return self.policy.reorder_point - len(self.deliveries) * self.policy.order_quantity

    def _shares(self, brand_capacity: float, generic_capacity: float, need: float) -> tuple[float, float]:
        """The share of every working facility that each product gets (equations 9 and 10)."""
        demand = self.problem.brand.demand
        if self.brand < self.policy.brand_threshold or demand > brand_capacity:
            brand = 1.0
        else:
            brand = demand / brand_capacity if demand else 0.0
        if self.generic < self.policy.generic_threshold:
            return brand, 1 - brand
        if self.generic > self.policy.generic_threshold or need <= 0 or generic_capacity == 0:
            return brand, 0.0
        return brand, min(1 - brand, need / generic_capacity)

    def _advance(self, horizon: float) -> Step:
        policy, demand = self.policy, self.problem.brand.demand
        capacity, cost = ((full * self.working).sum(axis=1).tolist() for full in (self.rates, self.daily_costs))
        self.flows = [flow for flow in self.flows if flow[1] > self.day]
        inflow = sum(rate for first, _, rate in self.flows if first <= self.day)
        need = self.problem.generic.demand - policy.regular_rate - inflow
        shares = self._shares(capacity[0], capacity[1], need)
        making = (shares[0] * capacity[0], shares[1] * capacity[1])
        brand_rise, generic_rise = _net(making[0], demand), _net(making[1], need)

        brand_full = self._meets(self.brand, brand_rise, policy.brand_threshold)
        generic_full = self._meets(self.generic, generic_rise, policy.generic_threshold)
        reorder_level = self._reorder_level()
        reorder = self._meets(self.generic, generic_rise, reorder_level)
        flow_changes = [day for flow in self.flows for day in flow[:2] if day > self.day]
        change = float(self.changes.min())
        end = min(horizon, brand_full, generic_full, reorder, change, *self.deliveries[:1], *flow_changes)

        began, days, before = self.day, end - self.day, (self.brand, self.generic)
        self.day = end
        self.brand = policy.brand_threshold if end == brand_full else self.brand + brand_rise * days
        self.generic += generic_rise * days
        if end in (generic_full, reorder):
            self.generic = policy.generic_threshold if end == generic_full else reorder_level
        after, broken = (self.brand, self.generic), self._broken()
        delivered = inflow * days + self._handle_events()
        return Step(began, days, before, after, making, (shares[0] * cost[0], shares[1] * cost[1]), delivered, broken)

    def _meets(self, stock: float, rise: float, level: float) -> float:
        """The day on which a stock reaches a level that it is heading for."""
        return self.day + (level - stock) / rise if rise and (level - stock) * rise > 0 else math.inf

    def _handle_events(self) -> float:
        """Take in a delivery, or else a failure or repair, that is due. Returns the units delivered."""
        if self.deliveries and self.deliveries[0] <= self.day and self.generic > self._reorder_level():
            heapq.heappop(self.deliveries)
            self.generic += self.policy.order_quantity
            return self.policy.order_quantity
        index = int(self.changes.argmin())
        if self.changes[index] <= self.day:
            self.working[index] = not self.working[index]
            spell = next((self.lifetimes if self.working[index] else self.repairs)[index])
            self.changes[index] = self.day + spell
            rate = float(self.rates[1, index])
            if self.policy.name == TRIGGERED and not self.working[index] and rate > 0:
                first = self.day + next(self.delays)
                self.flows.append((first, first + spell, rate))
        return 0.0


def _net(making: float, need: float) -> float:
    """How fast a stock rises. A share chosen to hold it level must do so exactly."""
    return 0.0 if math.isclose(making, need, rel_tol=1e-14) else making - need


def _stream(simulator: Simulator, law: int, key: int, replication: int) -> Iterator[float]:
    used, count = 0, 8
    while True:
        yield from simulator.draws(law, key, replication, count)[used:].tolist()
        used, count = count, 4 * count
