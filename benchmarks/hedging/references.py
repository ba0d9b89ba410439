"""Answers known without this simulator. The tests hold it to them too."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import makebuy


class GivenEstimate(NamedTuple):
    """A policy's figures as given with the model's specification. No program here produces them.

    They are from prototype simulators that share no code with this one, with 600 replications each. Pairs are (brand,
    generic), and services are in percent.
    """

    case: str
    policy: str
    figures: tuple[int, ...]
    stocks: tuple[int, int]
    services: tuple[float, float]
    cost: int


GIVEN_ESTIMATES = (
    GivenEstimate("published", "regular", (12_365, 10_922, 1924), (12_142, 10_634), (99.51, 99.43), 251_360),
    GivenEstimate("stated", "regular", (12_365, 10_922, 1924), (11_869, 10_273), (98.80, 98.54), 256_140),
    GivenEstimate("published", "failure-triggered", (38_000, 34_000), (37_757, 32_777), (100.00, 99.96), 279_940),
    GivenEstimate("published", "failure-triggered", (12_389, 24_544), (12_165, 23_342), (99.51, 99.39), 235_590),
    GivenEstimate("published", "general", (12_463, 20_425, 1604, 5914, 978), (12_239, 19_839), (99.52, 99.74), 254_210),
    GivenEstimate("published", "urgent", (12_598, 21_894, 59_602), (12_374, 42_562), (99.54, 99.48), 297_550),
)
GIVEN_COSTS = {"regular": 251_800, "best": 236_400}
"""The least costs that a prototype's coarse search found on the published plant, by the setting ``policy``. They too
are given, and no program here produces them."""


@dataclass(frozen=True)
class BieleckiKumar:
    """One facility and one product with exponential times, where P(shortfall > y) = gamma * exp(-decay * y)."""

    rate: float = 10.0
    demand: float = 6.0
    failure_rate: float = 0.02
    repair_rate: float = 0.25
    holding_cost: float = 1.0
    backlog_cost: float = 50.0

    @property
    def decay(self) -> float:
        """The rate at which the shortfall's tail falls."""
        return self.repair_rate / self.demand - self.failure_rate / (self.rate - self.demand)

    @property
    def gamma(self) -> float:
        """The share of time with any shortfall."""
        return self.failure_rate * self.rate / ((self.failure_rate + self.repair_rate) * (self.rate - self.demand))

    def out_of_stock(self, threshold: float) -> float:
        """Return the share of time out of stock at a threshold."""
        return self.gamma * math.exp(-self.decay * threshold)

    def threshold(self, out_of_stock: float) -> float:
        """Return the threshold that is out of stock for this share of the time."""
        return max(0.0, math.log(self.gamma / out_of_stock) / self.decay)

    def cost(self, threshold: float) -> float:
        """Return the cost a day of holding and backlog at a threshold."""
        backlog = self.out_of_stock(threshold) / self.decay
        return self.holding_cost * (threshold - self.gamma / self.decay + backlog) + self.backlog_cost * backlog

    def problem(self, kind: str = "brand", **settings: Any) -> makebuy.Problem:
        """Return the plant as an instance, with its product as the brand or the generic."""
        costs = {"holding_cost": self.holding_cost, "backlog_cost": self.backlog_cost}
        facility = {
            "facility": "M",
            f"{kind}_rate": self.rate,
            "time_to_failure": f"exponential({1 / self.failure_rate})",
            "time_to_repair": f"exponential({1 / self.repair_rate})",
        }
        product = {"product": "P", "kind": kind, "demand": self.demand, **costs}
        return makebuy.load({"products": [product], "facilities": [facility], **settings}, "hedging")
