"""The best thresholds, read off the distribution of the shortfall.

A shortfall y (threshold less stock) does not depend on the threshold. With T(z) the share of time that y > z, a
threshold z is out of stock T(z) of the time, and its mean backlog is the integral of T from z up. So the service level
asks for a quantile of y, holding against backlog asks for another, and only the steps of storage are left to try.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from makebuy_hedging.intervals import standard_error
from makebuy_hedging.policy import Policy
from makebuy_hedging.pricing import headroom, stock_cost, storage_cost, supply_cost
from makebuy_hedging.problem import HedgingProblem, Product
from makebuy_hedging.runs import Run
from makebuy_hedging.simulation import Averages, Floats, Simulator

DIGITS = 5


@dataclass(frozen=True)
class Shortfalls:
    """One product's shortfall under several policies, a row each, counted from each policy's lowest threshold."""

    levels: Floats
    above: Floats
    """T at each level."""
    above_at_worst: Floats
    """T with a margin for its sampling error."""
    mean: Floats
    supply_cost: Floats
    storage: Floats
    """The capacity that the lowest threshold needs."""

    def blend(self, weights: Floats) -> Shortfalls:
        """Policies between these: a row of weights for each."""
        rows = (self.above, self.above_at_worst, self.mean, self.supply_cost, self.storage)
        # Not a matrix product, whose rounding may change with the number of BLAS threads.
        return Shortfalls(self.levels, *(np.einsum("ij,j...->i...", weights, values) for values in rows))

    def quantile(self, above: Floats, share: float) -> Floats:
        """For each row, the level from which on ``above`` is at most ``share``."""
        exceeds = above > share
        last = exceeds.shape[1] - 1 - exceeds[:, ::-1].argmax(axis=1)
        rows, last = np.arange(len(above)), np.minimum(last, len(self.levels) - 2)
        excess, drop = above[rows, last] - share, above[rows, last] - above[rows, last + 1]
        part = np.clip(excess / np.where(drop > 0, drop, 1.0), 0, 1)
        return np.where(exceeds.any(axis=1), self.levels[last] + part * np.diff(self.levels)[last], 0.0)

    @cached_property
    def _integral(self) -> Floats:
        """Of T, from each level but the last upwards."""
        strips = (self.above[:, 1:] + self.above[:, :-1]) * (np.diff(self.levels) / 2)
        return np.cumsum(strips[:, ::-1], axis=1)[:, ::-1]

    def backlog(self, thresholds: Floats) -> Floats:
        """The mean backlog, for thresholds over (choice, row)."""
        thresholds = np.minimum(thresholds, self.levels[-1])
        below = np.clip(np.searchsorted(self.levels, thresholds, side="right") - 1, 0, len(self.levels) - 2)
        rows, past = np.arange(len(self.above)), thresholds - self.levels[below]
        slope = (self.above[rows, below + 1] - self.above[rows, below]) / np.diff(self.levels)[below]
        return np.asarray(self._integral[rows, below] - past * (self.above[rows, below] + slope * past / 2))

    def cheapest(
        self, problem: HedgingProblem, product: Product, service: float, smooth: bool
    ) -> tuple[Floats, Floats]:
        """For each row, how far to raise the threshold to meet a service level at least cost, and that cost."""
        step, step_cost = problem.settings["storage_step"], problem.settings["storage_step_cost"]
        stake = product.holding_cost + product.backlog_cost or 1.0
        lowest = _round_up(self.quantile(self.above_at_worst, 1 - service))
        # Holding and backlog are convex in the threshold. Where the storage steps count as a slope, this is the least.
        sloped = self.quantile(self.above, (product.holding_cost + step_cost / step) / stake)
        choices = [lowest, _round_up(sloped)]
        if not smooth:
            # With real steps the least is at the foot of that convex curve, or just below one of the nearest steps.
            choices.append(_round_up(self.quantile(self.above, product.holding_cost / stake)))
            nearest = np.floor((np.maximum(sloped, lowest) + self.storage) / step)
            for riser in (nearest * step, (nearest + 1) * step):
                choices.append(riser - np.minimum(_grain(riser), step / 10) - self.storage)
        raised = np.maximum(choices, lowest)
        costs = stock_cost(product, raised, self.mean, self.backlog(raised)) + self.supply_cost
        costs += storage_cost(problem, product, raised + self.storage, smooth=smooth)
        best = costs.argmin(axis=0), np.arange(len(lowest))
        return raised[best], costs[best]


@dataclass(frozen=True)
class Survey:
    """What one run says about some ways of subcontracting, for any thresholds and any service level."""

    problem: HedgingProblem
    policies: Sequence[Policy]
    brand: Shortfalls
    """One row, since subcontracting does not touch the brand."""
    generic: Shortfalls

    def complete(self, service: float | None = None, *, smooth: bool = False) -> tuple[list[Policy], Floats]:
        """The policies with their best thresholds, and their costs."""
        problem = self.problem
        service = problem.settings["service_level"] if service is None else service
        (brand,), brand_cost = self.brand.cheapest(problem, problem.brand, service, smooth)
        generic, generic_cost = self.generic.cheapest(problem, problem.generic, service, smooth)
        policies = [policy.raised(brand, raised) for policy, raised in zip(self.policies, generic, strict=True)]
        return policies, brand_cost + generic_cost

    def best(self, service: float | None = None) -> tuple[Policy, float]:
        policies, costs = self.complete(service)
        return policies[costs.argmin()], float(costs.min())

    def without_margin(self) -> Survey:
        brand, generic = (replace(one, above_at_worst=one.above) for one in (self.brand, self.generic))
        return replace(self, brand=brand, generic=generic)


def survey(simulator: Simulator, policies: Sequence[Policy], run: Run, caution: float = 0.0) -> Survey:
    """Simulate policies whose thresholds are at their lowest. ``caution`` is a margin in standard errors."""
    problem = simulator.problem
    brand, generic = simulator.simulate(policies, run, tails=True)
    gaps = np.array([policy.gap for policy in policies])
    return Survey(
        problem,
        policies,
        _shortfalls(brand, caution, brand.making_cost, np.zeros(1), np.zeros(1)),
        _shortfalls(generic, caution, supply_cost(problem, policies, generic), gaps, gaps + headroom(policies)),
    )


def _shortfalls(averages: Averages, caution: float, supply: Floats, gaps: Floats, storage: Floats) -> Shortfalls:
    above = _mean(averages.above)
    worst = np.minimum(above + caution * standard_error(averages.above), 1.0) if caution else above
    # The lowest edge is the kernel's allowance for rounding, and stands for 0.
    levels = np.r_[0.0, averages.levels[1:]]
    return Shortfalls(
        levels,
        np.minimum(above, 1.0),
        np.minimum(worst, 1.0),
        _mean(averages.shortfall) - gaps,
        _mean(supply),
        storage,
    )


def _mean(batches: Floats) -> Floats:
    """Added in order. NumPy adds a lone column another way, so a policy's last digit would depend on its company."""
    return np.asarray(reduce(np.add, batches) / len(batches))


def _grain(values: Floats) -> Floats:
    """The value of the last digit that a threshold is given to.

    From a thousand up it is a whole number, as the summary shows it: 5,999.9 read as 6,000 would cross a storage step.
    """
    grain = 10.0 ** (np.floor(np.log10(np.where(values > 0, values, 1.0))) + 1 - DIGITS)
    return np.asarray(np.maximum(grain, values >= 1000))


def _round_up(values: Floats) -> Floats:
    grain = _grain(values)
    return np.asarray(np.ceil(values / grain) * grain)
