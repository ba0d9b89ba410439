"""Run costs as the kernels and the solvers take them. The evaluator has its own arithmetic."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy_network.network import RATE_TOLERANCE, Floats, Ints, Network

RUINOUS = 1e100
"""Stands in for a repair cost that overflows, so that rate 0 still costs nothing."""


class Machines(NamedTuple):
    """By firm and level. A run of n days at rate u costs u × ``cost_per_rate[firm, level, n]``, plus its stop."""

    level_count: Ints
    low_rate: Floats
    """The lowest rate safely within the level; or 0 if no lower level is dearer, as nothing is then understated."""
    top_rate: Floats
    stop_cost: Floats
    cost_per_rate: Floats

    @classmethod
    def of(cls, network: Network) -> Machines:
        days = np.arange(network.horizon + 1)
        with np.errstate(over="ignore"):
            failures = np.minimum((days / network.scale[:, :, None]) ** network.shape[:, None, None], RUINOUS)
        repairs = (network.repair_cost / network.max_rate[:, None])[:, :, None] * failures
        cost_per_rate = network.unit_cost[:, :, None] * days + repairs

        top_rate, stop_cost = network.top_rate, network.maintenance_cost
        undercuts = (cost_per_rate < np.maximum.accumulate(cost_per_rate, axis=1)).any(axis=2)
        undercuts |= stop_cost < np.maximum.accumulate(stop_cost, axis=1)
        just_above = np.minimum(np.roll(top_rate, 1, axis=1) * (1 + 3 * RATE_TOLERANCE), top_rate)
        return cls(network.level_count, np.where(undercuts, just_above, 0.0), top_rate, stop_cost, cost_per_rate)

    def level(self, firm: Ints, rate: Floats) -> Ints:
        above: Ints = (rate[:, None] > self.top_rate[firm, :-1] * (1 + RATE_TOLERANCE)).sum(axis=1)
        return above

    def stop_costs(self, firm: Ints, level: Ints, end: Ints) -> Floats:
        """No stop is paid for after the last day."""
        return np.where(end < self.cost_per_rate.shape[2] - 1, self.stop_cost[firm, level], 0.0)

    def longest_runs(self, firm: Ints, level: Ints, rate: Floats) -> Ints:
        """For each rate, the length beyond which a stop half-way always pays for itself.

        What halving saves grows with the length where wear accelerates, and is never positive elsewhere.
        """
        cost = self.cost_per_rate[firm, level]
        days = np.arange(cost.shape[1])
        saving = rate[:, None] * (cost - cost[:, days // 2] - cost[:, days - days // 2])
        pays = saving > self.stop_cost[firm, level][:, None] + 1e-9 * rate[:, None] * cost
        longest: Ints = np.where(pays.any(axis=1), pays.argmax(axis=1) - 1, days[-1])
        return longest
