"""The factors of a policy's experiments, and the ranges over which a design varies them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from makebuy_hedging.policy import GENERAL, URGENT, Policy
from makebuy_hedging.simulation import Floats
from makebuy_hedging.space import QUANTITY, RATE, Space

SHARE = "reorder_share"
"""The paper's β: the reorder point as a share of the generic's threshold."""


@dataclass(frozen=True)
class Region:
    """A box around a centre. A factor without a half-range stays at its centre."""

    space: Space
    centre: Mapping[str, float]
    half_ranges: Mapping[str, float]

    @staticmethod
    def around(space: Space, policy: Policy) -> Region:
        """The first, wide region, around the best of the preliminary runs."""
        stock = "reorder_point" if space.name == URGENT else "generic_threshold"
        centre = {name: getattr(policy, name) for name in ("brand_threshold", stock, "regular_rate", "order_quantity")}
        half_ranges = {name: 0.35 * centre[name] for name in ("brand_threshold", stock)}
        if RATE in space.axes:
            half_ranges["regular_rate"] = (space.rates[1] - space.rates[0]) / 10
        if QUANTITY in space.axes:
            half_ranges["order_quantity"] = policy.order_quantity / 2
            if space.name == GENERAL:
                centre[SHARE], half_ranges[SHARE] = policy.reorder_point / (policy.generic_threshold or 1.0), 0.15
        return Region(space, centre, {name: half for name, half in half_ranges.items() if half > 0})._inside_limits()

    @property
    def factors(self) -> list[str]:
        return list(self.half_ranges)

    def scale(self) -> tuple[Floats, Floats]:
        """The centre and half-range of each factor."""
        return np.array([self.centre[name] for name in self.factors]), np.array(list(self.half_ranges.values()))

    def policy(self, coded: Floats) -> Policy:
        values = {name: float(f"{value:.5g}") for name, value in self._values(coded).items()}
        values["regular_rate"] = self.space.tidy_rate(values["regular_rate"])
        if SHARE in values:
            values["reorder_point"] = float(f"{values.pop(SHARE) * values['generic_threshold']:.5g}")
        if self.space.name == URGENT:
            values["generic_threshold"] = values["reorder_point"] + values["order_quantity"]
        return Policy(self.space.name, **values)

    def keeping(self, factors: set[str]) -> Region:
        return replace(self, half_ranges={name: half for name, half in self.half_ranges.items() if name in factors})

    def moved_to(self, coded: Floats) -> Region:
        """The next region: around this point, and narrower in each factor whose best value was not on the edge."""
        half_ranges = {
            name: half * (1.0 if abs(x) > 0.99 else 0.5)
            for (name, half), x in zip(self.half_ranges.items(), coded, strict=True)
        }
        return Region(self.space, self._values(coded), half_ranges)._inside_limits()

    def _values(self, coded: Floats) -> dict[str, float]:
        centre, half_ranges = self.scale()
        return {
            **self.centre,
            **dict(zip(self.factors, np.maximum(centre + coded * half_ranges, 0).tolist(), strict=True)),
        }

    def _inside_limits(self) -> Region:
        """Cut the box to the values that each factor may take."""
        limits = {"regular_rate": self.space.rates, SHARE: (0.0, 1.0)}
        if QUANTITY in self.space.axes:
            lowest_rate = max(self.centre["regular_rate"] - self.half_ranges.get("regular_rate", 0.0), 0.0)
            limits["order_quantity"] = (self.space.quantities(lowest_rate)[0], np.inf)
        centre, half_ranges = dict(self.centre), {}
        for name, value in self.centre.items():
            least, most = limits.get(name, (0.0, np.inf))
            value, half = min(max(value, least), most), self.half_ranges.get(name, 0.0)
            low, high = max(value - half, least), min(value + half, most)
            centre[name] = (low + high) / 2
            if high > low:
                half_ranges[name] = (high - low) / 2
        return Region(self.space, centre, half_ranges)
