"""The best thresholds, read off the distribution of the shortfall, as in a base-stock model.

A shortfall y (threshold less stock) does not depend on the threshold. Its survival function T(z) is the share of time
that y > z. So a threshold z is out of stock T(z) of the time, and its mean backlog is the integral of T from z up. The
service level asks for one quantile of y, the newsvendor's critical fractile for another, and only the steps of storage
are left to try.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_hedging.plant.averages import Plant, Product
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.costs import headroom, stock_cost, storage_cost, supply_cost
from makebuy_hedging.simulation.intervals import standard_error
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Averages, Simulator

DIGITS = 5
"""A threshold is given to this many significant digits, which is finer than any run can place it."""
WHOLE_FROM = 1000
"""From here up it is a whole number, as the summary shows it: 5,999.9 read as 6,000 would cross a storage step."""


class Priced(NamedTuple):
    """A policy and its estimated cost a day."""

    policy: Policy
    cost: float


@dataclass(frozen=True)
class Shortfalls:
    """The distribution of one product's shortfall under several policies, with a row for each.

    Attributes:
        levels: The levels z, counted from each policy's lowest threshold.
        survival: T at each level.
        safe_survival: T with a margin for its sampling error.
        mean: The mean shortfall.
        supply_cost: The cost of making and buying, which no threshold changes.
        least_storage: The capacity that the lowest threshold needs.
    """

    levels: Floats
    survival: Floats
    safe_survival: Floats
    mean: Floats
    supply_cost: Floats
    least_storage: Floats

    def interpolated(self, weights: Floats) -> Shortfalls:
        """Return the distributions of policies between these, given a row of weights for each."""

        def mix(values: Floats) -> Floats:
            # Not a matrix product, whose rounding may change with the number of BLAS threads.
            return np.asarray(np.einsum("ij,j...->i...", weights, values))

        return Shortfalls(
            levels=self.levels,
            survival=mix(self.survival),
            safe_survival=mix(self.safe_survival),
            mean=mix(self.mean),
            supply_cost=mix(self.supply_cost),
            least_storage=mix(self.least_storage),
        )

    def quantile(self, survival: Floats, share: float) -> Floats:
        """Return, for each row, the level from which on a survival function is at most ``share``."""
        exceeds = survival > share
        last = exceeds.shape[1] - 1 - exceeds[:, ::-1].argmax(axis=1)
        last = np.minimum(last, len(self.levels) - 2)
        # Interpolate between the last level that exceeds the share and the next.
        rows = np.arange(len(survival))
        excess = survival[rows, last] - share
        drop = survival[rows, last] - survival[rows, last + 1]
        fraction = np.clip(excess / np.where(drop > 0, drop, 1.0), 0, 1)
        level = self.levels[last] + fraction * np.diff(self.levels)[last]
        return np.where(exceeds.any(axis=1), level, 0.0)

    def backlog(self, thresholds: Floats) -> Floats:
        """Return the mean backlog, for thresholds over (candidate, row)."""
        thresholds = np.minimum(thresholds, self.levels[-1])
        below = np.searchsorted(self.levels, thresholds, side="right") - 1
        below = np.clip(below, 0, len(self.levels) - 2)
        rows = np.arange(len(self.survival))
        height = self.survival[rows, below]
        slope = (self.survival[rows, below + 1] - height) / np.diff(self.levels)[below]
        width = thresholds - self.levels[below]
        trapezoid = width * (height + slope * width / 2)
        return np.asarray(self._backlog_at_levels[rows, below] - trapezoid)

    def best_thresholds(self, plant: Plant, product: Product, service: float, smooth: bool) -> tuple[Floats, Floats]:
        """Return, for each row, how far to raise the threshold to meet a service level at least cost, and that cost."""
        candidates = self._candidates(plant, product, service, smooth)
        costs = stock_cost(product, candidates, self.mean, self.backlog(candidates)) + self.supply_cost
        costs += storage_cost(plant, product, candidates + self.least_storage, smooth=smooth)
        best = costs.argmin(axis=0)
        rows = np.arange(len(self.mean))
        return candidates[best, rows], costs[best, rows]

    def _candidates(self, plant: Plant, product: Product, service: float, smooth: bool) -> Floats:
        """Return the few thresholds among which the best lies, over (candidate, row)."""
        step = plant.settings["storage_step"]
        storage_slope = plant.settings["storage_step_cost"] / step
        both_costs = (product.holding_cost + product.backlog_cost) or 1.0
        for_service = _round_up(self.quantile(self.safe_survival, 1 - service))
        # Holding and backlog are convex in the threshold. Where storage counts as a slope, this fractile is the least.
        with_storage = self.quantile(self.survival, (product.holding_cost + storage_slope) / both_costs)
        candidates = [for_service, _round_up(with_storage)]
        if not smooth:
            # With real steps the least is at the fractile without storage, or just below one of the nearest steps.
            candidates.append(_round_up(self.quantile(self.survival, product.holding_cost / both_costs)))
            steps_below = np.floor((np.maximum(with_storage, for_service) + self.least_storage) / step)
            for capacity in (steps_below * step, (steps_below + 1) * step):
                just_below = capacity - np.minimum(_last_digit(capacity), step / 10)
                candidates.append(just_below - self.least_storage)
        return np.asarray(np.maximum(candidates, for_service))

    @cached_property
    def _backlog_at_levels(self) -> Floats:
        """The integral of T from each level but the last upwards, by the trapezoid rule."""
        trapezoids = (self.survival[:, 1:] + self.survival[:, :-1]) * (np.diff(self.levels) / 2)
        return np.cumsum(trapezoids[:, ::-1], axis=1)[:, ::-1]


@dataclass(frozen=True)
class Estimates:
    """What one run says about some ways of subcontracting, for any thresholds and any service level.

    Attributes:
        plant: The plant.
        policies: The policies, with their thresholds as low as they go.
        brand: Its shortfall, in one row, since subcontracting does not touch the brand.
        generic: Its shortfall under each policy.
    """

    plant: Plant
    policies: Sequence[Policy]
    brand: Shortfalls
    generic: Shortfalls

    def optimised(self, service: float | None = None, *, smooth: bool = False) -> list[Priced]:
        """Return each policy with its best thresholds, by default for the plant's service level."""
        plant = self.plant
        if service is None:
            service = plant.settings["service_level"]
        (brand_rise,), brand_cost = self.brand.best_thresholds(plant, plant.brand, service, smooth)
        generic_rises, generic_costs = self.generic.best_thresholds(plant, plant.generic, service, smooth)
        costs = (brand_cost + generic_costs).tolist()
        return [
            Priced(policy.raised(brand_rise, generic_rise), cost)
            for policy, generic_rise, cost in zip(self.policies, generic_rises, costs, strict=True)
        ]

    def best(self, service: float | None = None) -> Priced:
        """Return the cheapest of the policies, with its best thresholds."""
        return min(self.optimised(service), key=lambda priced: priced.cost)

    def without_margin(self) -> Estimates:
        """Return the same estimates with no allowance for sampling error."""
        brand = replace(self.brand, safe_survival=self.brand.survival)
        generic = replace(self.generic, safe_survival=self.generic.survival)
        return replace(self, brand=brand, generic=generic)


def estimate(simulator: Simulator, policies: Sequence[Policy], run: Run, margin: float = 0.0) -> Estimates:
    """Simulate policies whose thresholds are at their lowest. The ``margin`` on service is in standard errors."""
    plant = simulator.plant
    brand, generic = simulator.simulate(policies, run, survival=True)
    gaps = np.array([policy.reorder_gap for policy in policies])
    generic_supply = supply_cost(plant, policies, generic)
    return Estimates(
        plant,
        policies,
        brand=_shortfalls(brand, margin, brand.making_cost, gaps=np.zeros(1), storage=np.zeros(1)),
        generic=_shortfalls(generic, margin, generic_supply, gaps=gaps, storage=gaps + headroom(policies)),
    )


def _shortfalls(averages: Averages, margin: float, supply: Floats, gaps: Floats, storage: Floats) -> Shortfalls:
    survival = _mean(averages.survival)
    safe_survival = survival + margin * standard_error(averages.survival) if margin else survival
    return Shortfalls(
        # The lowest edge is the kernel's allowance for rounding, and stands for 0.
        levels=np.r_[0.0, averages.levels[1:]],
        survival=np.minimum(survival, 1.0),
        safe_survival=np.minimum(safe_survival, 1.0),
        mean=_mean(averages.shortfall) - gaps,
        supply_cost=_mean(supply),
        least_storage=storage,
    )


def _mean(batches: Floats) -> Floats:
    """Add in order. NumPy adds a lone column another way, so a policy's last digit would depend on its company."""
    return np.asarray(reduce(np.add, batches) / len(batches))


def _last_digit(thresholds: Floats) -> Floats:
    """Return the value of the last digit that each threshold is given to."""
    magnitude = np.floor(np.log10(np.where(thresholds > 0, thresholds, 1.0)))
    digit = 10.0 ** (magnitude + 1 - DIGITS)
    return np.asarray(np.where(thresholds >= WHOLE_FROM, np.maximum(digit, 1.0), digit))


def _round_up(thresholds: Floats) -> Floats:
    digit = _last_digit(thresholds)
    return np.asarray(np.ceil(thresholds / digit) * digit)
