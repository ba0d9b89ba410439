"""The experimental region: the factors of a policy, and the ranges over which a design varies them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from makebuy.numerics import Floats
from makebuy_hedging.plant.policy import GENERAL, URGENT, Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.thresholds.quantiles import DIGITS
from makebuy_hedging.thresholds.space import QUANTITY, RATE, DecisionSpace

SHARE = "reorder_share"
"""The paper's factor β: the reorder point as a share of the generic's threshold."""
STOCK_RANGE = 0.35
"""The first region reaches this share to either side of a stock: about one rung of the preliminary runs' ladder."""
SHARE_RANGE = 0.15
"""It reaches this far to either side of β."""
EDGE = 0.99
"""A coded value beyond this lies on the region's edge."""

Levels = Mapping[str, tuple[float, float]]
"""The low and the high level of some factors."""


def factors_of(space: DecisionSpace) -> list[str]:
    """Return the factors that a design may vary for one kind of policy."""
    stocks = ("brand_threshold", "reorder_point" if space.name == URGENT else "generic_threshold")
    factors = [stock for stock, product in zip(stocks, space.plant.products, strict=True) if product.demand]
    if RATE in space.axes:
        factors.append("regular_rate")
    if QUANTITY in space.axes:
        factors += ["order_quantity", SHARE] if space.name == GENERAL else ["order_quantity"]
    return factors


@dataclass(frozen=True)
class Region:
    """A box around a centre. A factor without a half-range stays at its centre."""

    space: DecisionSpace
    centre: Mapping[str, float]
    half_ranges: Mapping[str, float]

    @staticmethod
    def around(space: DecisionSpace, policy: Policy) -> Region:
        """Return the first, wide region, around the best of the preliminary runs."""
        stocks = ("brand_threshold", "reorder_point" if space.name == URGENT else "generic_threshold")
        centre = {name: getattr(policy, name) for name in (*stocks, "regular_rate", "order_quantity")}
        half_ranges = {name: STOCK_RANGE * centre[name] for name in stocks}
        if RATE in space.axes:
            low, high = space.rates
            half_ranges["regular_rate"] = (high - low) / 10
        if QUANTITY in space.axes:
            half_ranges["order_quantity"] = policy.order_quantity / 2
            if space.name == GENERAL:
                centre[SHARE] = policy.reorder_point / (policy.generic_threshold or 1.0)
                half_ranges[SHARE] = SHARE_RANGE
        varied = {name: half for name, half in half_ranges.items() if half > 0}
        return Region(space, centre, varied)._inside_limits()

    @property
    def factors(self) -> list[str]:
        """The names of the factors that vary."""
        return list(self.half_ranges)

    def scale(self) -> tuple[Floats, Floats]:
        """Return the centre and the half-range of each factor."""
        centre = [self.centre[name] for name in self.factors]
        return np.array(centre), np.array(list(self.half_ranges.values()))

    def policy(self, coded: Floats) -> Policy:
        """Return the policy at a point of a design."""
        values = {name: significant(value, DIGITS) for name, value in self._values(coded).items()}
        values["regular_rate"] = self.space.rounded_rate(values["regular_rate"])
        if SHARE in values:
            share = values.pop(SHARE)
            values["reorder_point"] = significant(share * values["generic_threshold"], DIGITS)
        if self.space.name == URGENT:
            values["generic_threshold"] = values["reorder_point"] + values["order_quantity"]
        return Policy(self.space.name, **values)

    def with_levels(self, levels: Levels) -> Region:
        """Return the region in which these factors range between their levels, as far as the policy allows."""
        region = self
        # In this order the rate is set before the order quantity, whose limit depends on it.
        for name in filter(levels.__contains__, factors_of(self.space)):
            low, high = np.clip(levels[name], *region._limits(name)).tolist()
            centre = {**region.centre, name: (low + high) / 2}
            half_ranges = {**region.half_ranges, name: (high - low) / 2}
            region = Region(self.space, centre, half_ranges)
        return region._inside_limits()

    def levels(self, factor: str) -> tuple[float, float]:
        """Return a factor's low and high level."""
        half = self.half_ranges.get(factor, 0.0)
        return self.centre[factor] - half, self.centre[factor] + half

    def keeping(self, factors: set[str]) -> Region:
        """Return the region in which only these factors vary."""
        half_ranges = {name: half for name, half in self.half_ranges.items() if name in factors}
        return replace(self, half_ranges=half_ranges)

    def moved_to(self, coded: Floats) -> Region:
        """Return the next region: around this point, and half as wide in each factor that is not on the edge there."""
        half_ranges = dict(self.half_ranges)
        for name, value in zip(self.factors, coded, strict=True):
            if abs(value) <= EDGE:
                half_ranges[name] /= 2
        return Region(self.space, self._values(coded), half_ranges)._inside_limits()

    def _values(self, coded: Floats) -> dict[str, float]:
        centre, half_ranges = self.scale()
        varied = np.maximum(centre + coded * half_ranges, 0).tolist()
        return {**self.centre, **dict(zip(self.factors, varied, strict=True))}

    def _limits(self, factor: str) -> tuple[float, float]:
        """Return the least and the most that a factor may be."""
        if factor == "regular_rate":
            return self.space.rates
        if factor == "order_quantity" and QUANTITY in self.space.axes:
            lowest_rate, _ = self.levels("regular_rate")
            smallest, _ = self.space.quantities(max(lowest_rate, 0.0))
            return smallest, np.inf
        return 0.0, 1.0 if factor == SHARE else np.inf

    def _inside_limits(self) -> Region:
        """Cut the box to the values that each factor may take."""
        centre, half_ranges = {}, {}
        for name, value in self.centre.items():
            least, most = self._limits(name)
            inside = min(max(value, least), most)
            half = self.half_ranges.get(name, 0.0)
            low = max(inside - half, least)
            high = min(inside + half, most)
            centre[name] = (low + high) / 2
            if high > low:
                half_ranges[name] = (high - low) / 2
        return Region(self.space, centre, half_ranges)
