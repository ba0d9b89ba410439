"""A plant's products and facilities, and the long-run averages that follow from them."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from makebuy import Problem
from makebuy.numerics import TOLERANCE, Floats
from makebuy_hedging.plant.capacity import most_spare
from makebuy_hedging.plant.distributions import Distribution, parse
from makebuy_hedging.plant.policy import TRIGGERED, Policy
from makebuy_hedging.plant.rounding import without_noise

KINDS = ("brand", "generic")
HAND_ROUNDING = 1e-4
"""The failure-triggered policy replaces exactly what is lost, so a rate that was rounded by hand must not tip it over.
It may fall short by this share of demand."""


class Product(NamedTuple):
    """A product. One that the plant does not make has no demand and no costs.

    Attributes:
        kind: ``brand`` or ``generic``.
        name: Its name in the instance.
        demand: Units a day.
        holding_cost: The cost of a unit in stock for a day.
        backlog_cost: The cost of a unit owed for a day.
        made: Whether the instance lists it.
    """

    kind: str
    name: str = ""
    demand: float = 0.0
    holding_cost: float = 0.0
    backlog_cost: float = 0.0
    made: bool = False


class Plant(Problem):
    """The data that simulation needs. ``HedgingProblem`` adds the checks, some of which ask what simulating takes."""

    @cached_property
    def products(self) -> tuple[Product, Product]:
        """The brand and the generic, each with its ``name``, ``demand``, ``holding_cost`` and ``backlog_cost``."""
        products = {kind: Product(kind) for kind in KINDS}
        for row in self.tables["products"]:
            products[row["kind"]] = Product(
                kind=row["kind"],
                name=row["product"],
                demand=row["demand"],
                holding_cost=row["holding_cost"],
                backlog_cost=row["backlog_cost"],
                made=True,
            )
        return products["brand"], products["generic"]

    @property
    def brand(self) -> Product:
        """The product that is made first, and only in-house. If there is none, its demand is 0."""
        return self.products[0]

    @property
    def generic(self) -> Product:
        """The product that can also be bought. If there is none, its demand is 0."""
        return self.products[1]

    @cached_property
    def lifetimes(self) -> tuple[Distribution, ...]:
        """Each facility's time to failure, with its ``kind``, ``parameters``, ``mean`` and ``sd``."""
        return tuple(map(parse, self.tables["facilities"]["time_to_failure"]))

    @cached_property
    def repairs(self) -> tuple[Distribution, ...]:
        """Each facility's time to repair."""
        return tuple(map(parse, self.tables["facilities"]["time_to_repair"]))

    @cached_property
    def delay(self) -> Distribution:
        """The time from an urgent order to its delivery."""
        return parse(self.settings["urgent_delay"])

    @cached_property
    def cycles(self) -> tuple[float, ...]:
        """Each facility's mean days from one failure to the next."""
        return tuple(up.mean + down.mean for up, down in zip(self.lifetimes, self.repairs, strict=True))

    @cached_property
    def failures_a_day(self) -> float:
        """The mean number of failures a day, over all facilities."""
        return sum(1 / cycle for cycle in self.cycles)

    @cached_property
    def availability(self) -> Floats:
        """The share of time that each facility works."""
        shares = np.array([lifetime.mean for lifetime in self.lifetimes]) / self.cycles
        shares.flags.writeable = False
        return np.asarray(shares)

    @cached_property
    def longest_wait(self) -> float:
        """The days that a disruption typically lasts: the longest mean repair, and the wait for an urgent order."""
        longest_repair = max(repair.mean for repair in self.repairs)
        return longest_repair + (self.delay.mean if self.buys_urgently else 0.0)

    @property
    def time_scale(self) -> float:
        """The days of demand by which stocks are scaled: ``longest_wait``, or 1 where nothing is ever disrupted."""
        return self.longest_wait or 1.0

    def rates(self, kind: str) -> Floats:
        """Give each facility's output if it makes only one product.

        Args:
            kind: ``brand`` or ``generic``.

        Returns:
            Units a day for each facility, and 0 for one that cannot make the product.
        """
        return np.asarray(np.nan_to_num(self.tables["facilities"][f"{kind}_rate"]))

    @property
    def dedicated_rates(self) -> Floats:
        """Each facility's rate of the generic if the brand has to leave it alone, being unable to use it; else 0."""
        cannot_help = (self.rates("brand") == 0) & (self.brand.demand > 0)
        return np.where(cannot_help, self.rates("generic"), 0.0)

    @property
    def shared_rates(self) -> Floats:
        """Each facility's rate of the generic if the brand takes a share of it; else 0."""
        return self.rates("generic") - self.dedicated_rates

    def mean_capacity(self, kind: str) -> float:
        """Give the plant's mean output, were the facilities to make only one product whenever they work.

        Args:
            kind: ``brand`` or ``generic``.

        Returns:
            Units a day.
        """
        return float(self.availability @ self.rates(kind))

    @cached_property
    def idle_share(self) -> float:
        """The share of its facilities that the brand leaves while nothing is broken."""
        if not self.brand.demand:
            return 1.0
        nominal = float(self.rates("brand").sum())
        return 1 - self.brand.demand / max(nominal, self.brand.demand)

    @cached_property
    def nominal_spare(self) -> float:
        """The units a day of the generic that can be made while nothing is broken."""
        return self.idle_share * float(self.shared_rates.sum()) + float(self.dedicated_rates.sum())

    @cached_property
    def nominal_deficit(self) -> float:
        """The generic's demand beyond ``nominal_spare``, which is the failure-triggered policy's regular rate."""
        deficit = self.generic.demand - self.nominal_spare
        return without_noise(deficit) if deficit > TOLERANCE * self.generic.demand else 0.0

    @cached_property
    def mean_deficit(self) -> float:
        """The least of the generic that must be bought a day, on average; below 0 if there is room to spare."""
        shared = self.dedicated_rates == 0
        brand_rates, generic_rates = self.rates("brand")[shared], self.shared_rates[shared]
        spare = most_spare(brand_rates, generic_rates, self.availability[shared], self.brand.demand)
        return self.generic.demand - spare - float(self.availability @ self.dedicated_rates)

    @property
    def buys_urgently(self) -> bool:
        """Whether urgent orders can be placed."""
        return self.settings["urgent_cost"] is not None and self.generic.demand > 0

    @cached_property
    def most_regular(self) -> float:
        """The highest regular rate allowed. It is never above demand, where stock would grow for ever."""
        if self.settings["regular_cost"] is None:
            return 0.0
        limit: float | None = self.settings["max_regular_rate"]
        return self.generic.demand if limit is None else min(self.generic.demand, limit)


def uncovered(plant: Plant, policy: Policy) -> float:
    """Return the units of the generic a day that making and buying cannot supply, on average, under a policy."""
    if policy.order_quantity > 0:
        return 0.0
    missing = plant.mean_deficit - policy.regular_rate
    forgiven = TOLERANCE
    if policy.name == TRIGGERED:
        missing -= float((1 - plant.availability) @ plant.rates("generic"))
        forgiven = HAND_ROUNDING
    return missing if missing > forgiven * plant.generic.demand else 0.0
