"""The costs of runs, as the kernels and the solvers take them. The evaluator has its own arithmetic."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import TOLERANCE, Floats, Indices
from makebuy_network.firms.network import Network

MOST_FAILURES = 1e100
"""This stands in for an expected number of failures that overflows, so that rate 0 still costs nothing."""


class Machines(NamedTuple):
    """A run of n days at rate u costs u × ``cost_per_rate[firm, level, n]``, plus its stop.

    Attributes:
        level_count: By firm, the number of levels.
        low_rate: By firm and level, the lowest rate that is safely within the level. It is 0 if no lower level is
            dearer in any way, since pricing a low rate at this level then understates nothing.
        top_rate: By firm and level, the highest rate.
        stop_cost: By firm and level, the cost of the maintenance that ends a run.
        cost_per_rate: By firm, level and length, the cost of production and expected repairs at rate 1.
    """

    level_count: Indices
    low_rate: Floats
    top_rate: Floats
    stop_cost: Floats
    cost_per_rate: Floats

    @classmethod
    def of(cls, network: Network) -> Machines:
        """Tabulate the cost of every length of run."""
        days = np.arange(network.horizon + 1)
        with np.errstate(over="ignore"):
            failures = (days / network.scale[:, :, None]) ** network.shape[:, None, None]
        failure_cost = network.repair_cost / network.max_rate[:, None]
        repairs = failure_cost[:, :, None] * np.minimum(failures, MOST_FAILURES)
        cost_per_rate = network.unit_cost[:, :, None] * days + repairs

        stop_cost = network.maintenance_cost
        cheaper_run = (cost_per_rate < np.maximum.accumulate(cost_per_rate, axis=1)).any(axis=2)
        cheaper_stop = stop_cost < np.maximum.accumulate(stop_cost, axis=1)
        # The level below reaches one tolerance past its top, and three leave room for rounding.
        above_level_below = np.roll(network.top_rate, 1, axis=1) * (1 + 3 * TOLERANCE)
        low_rate = np.where(cheaper_run | cheaper_stop, np.minimum(above_level_below, network.top_rate), 0.0)
        return cls(network.level_count, low_rate, network.top_rate, stop_cost, cost_per_rate)

    def level(self, firm: Indices, rate: Floats) -> Indices:
        """Return the level of each rate."""
        above_top = rate[:, None] > self.top_rate[firm, :-1] * (1 + TOLERANCE)
        return np.asarray(above_top.sum(axis=1))

    def stop_costs(self, firm: Indices, level: Indices, end: Indices) -> Floats:
        """Return the cost of each run's stop. None is paid for after the last day."""
        horizon = self.cost_per_rate.shape[2] - 1
        return np.where(end < horizon, self.stop_cost[firm, level], 0.0)

    def longest_runs(self, firm: Indices, level: Indices, rate: Floats) -> Indices:
        """Return, for each rate, the length beyond which a run is dominated by the same with a stop half-way."""
        # What halving saves grows with the length where wear accelerates, and is never positive elsewhere.
        cost = self.cost_per_rate[firm, level]
        days = np.arange(cost.shape[1])
        first_half = days // 2
        saving = rate[:, None] * (cost - cost[:, first_half] - cost[:, days - first_half])
        rounding = TOLERANCE * rate[:, None] * cost
        dominated = saving > self.stop_cost[firm, level][:, None] + rounding
        return np.asarray(np.where(dominated.any(axis=1), dominated.argmax(axis=1) - 1, days[-1]))
