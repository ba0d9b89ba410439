"""The plant under the regular policy as one would write it in SimPy: the peer for the compiled simulator's speed.

It is a fair peer. It moves from event to event with no time step, and keeps only the totals that the kernel keeps.
Like the paper's plant, it has only facilities that can make both products.
"""

import math
import random
from dataclasses import dataclass
from typing import Any

import simpy
from simpy.events import ProcessGenerator

from makebuy_hedging.plant.distributions import Distribution
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.problem import HedgingProblem


@dataclass
class Tank:
    """One product's stock, and its integrals so far."""

    threshold: float
    level: float
    rise: float = 0.0
    making_cost_a_day: float = 0.0
    stock: float = 0.0
    backlog: float = 0.0
    days_out: float = 0.0
    making_cost: float = 0.0

    def advance(self, days: float) -> None:
        """Move the level in a straight line, and add to the integrals."""
        start, end = self.level, self.level + self.rise * days
        low, high = min(start, end), max(start, end)
        out = 0.0 if low >= 0 else days if high <= 0 else days * low / (low - high)
        self.days_out += out
        self.backlog -= out * (low + min(high, 0)) / 2
        self.stock += (days - out) * (high + max(low, 0)) / 2
        self.making_cost += self.making_cost_a_day * days
        self.level = self.threshold if end > self.threshold - 1e-6 else end

    def days_until_full(self) -> float:
        """Return the days until the level is back at its threshold."""
        return (self.threshold - self.level) / self.rise if self.level < self.threshold and self.rise > 0 else math.inf


class Plant:
    """A SimPy process for each facility, and one that sets the production rates."""

    def __init__(self, problem: HedgingProblem, policy: Policy, seed: int) -> None:
        self.problem, self.policy = problem, policy
        self.random = random.Random(seed)
        self.env = simpy.Environment()
        self.facilities: list[dict[str, Any]] = [{**row, "up": True} for row in problem.tables["facilities"]]
        self.brand = Tank(policy.brand_threshold, policy.brand_threshold)
        self.generic = Tank(policy.generic_threshold, policy.generic_threshold)
        self.updated = 0.0
        self.changed = self.env.event()
        self.env.process(self.control())
        for facility, lifetime, repair in zip(self.facilities, problem.lifetimes, problem.repairs, strict=True):
            self.env.process(self.break_down(facility, lifetime, repair))

    def run(self) -> None:
        """Simulate the whole horizon."""
        self.env.run(until=self.problem.settings["horizon"])
        self.update_tanks()

    def draw(self, distribution: Distribution) -> float:
        """Return a random duration."""
        if distribution.kind != "weibull":
            raise ValueError("the SimPy model knows only the paper's Weibull distributions")
        shape, scale = distribution.parameters
        return self.random.weibullvariate(scale, shape)

    def break_down(self, facility: dict[str, Any], lifetime: Distribution, repair: Distribution) -> ProcessGenerator:
        """Let a facility fail and be repaired for ever."""
        while True:
            yield self.env.timeout(self.draw(lifetime if facility["up"] else repair))
            facility["up"] = not facility["up"]
            if not self.changed.triggered:
                self.changed.succeed()

    def control(self) -> ProcessGenerator:
        """Set the rates again whenever a facility changes or a tank is full."""
        while True:
            self.update_tanks()
            self.set_rates()
            self.changed = self.env.event()
            days = min(self.brand.days_until_full(), self.generic.days_until_full())
            yield self.changed if days == math.inf else self.changed | self.env.timeout(days)

    def update_tanks(self) -> None:
        """Bring both tanks up to the present."""
        for tank in (self.brand, self.generic):
            tank.advance(self.env.now - self.updated)
        self.updated = self.env.now

    def set_rates(self) -> None:
        """Share the working capacity, the brand first."""
        working = [facility for facility in self.facilities if facility["up"]]
        needs = (self.problem.brand.demand, self.problem.generic.demand - self.policy.regular_rate)
        free = 1.0
        for tank, kind, need in zip((self.brand, self.generic), ("brand", "generic"), needs, strict=True):
            rate, cost = f"{kind}_rate", f"{kind}_cost"
            capacity = sum(facility[rate] for facility in working)
            holds = tank.level == tank.threshold and free * capacity > need
            share = need / capacity if holds else free
            tank.rise = 0.0 if holds else share * capacity - need
            tank.making_cost_a_day = share * sum(facility[rate] * facility[cost] for facility in working)
            free -= share
