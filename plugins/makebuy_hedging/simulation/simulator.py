"""Runs the compiled simulator: many policies on common random numbers, with replications shared among threads."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Indices
from makebuy_ext.hedging import simulator as kernel
from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.distributions import PARAMETERS, Distribution
from makebuy_hedging.plant.policy import TRIGGERED, Policy
from makebuy_hedging.simulation.runs import Run
from makebuy_threads import in_slices


class StoppedError(Exception):
    """The stop flag was raised before a run had ended."""


@dataclass(frozen=True)
class Averages:
    """One product's batch means, per day. Each is an array over (batch, policy) unless it says otherwise.

    Attributes:
        shortfall: The threshold less the stock.
        backlog: The units owed.
        out_of_stock: The share of time with a backlog.
        made: The units made.
        making_cost: What making them cost.
        delivered: The units that urgent orders brought.
        last_shortfall: The shortfall at the end of a replication, divided by its days: the drift.
        levels: The levels at which ``survival`` is known.
        survival: Over (batch, policy, level), if it was asked for: the share of time that the shortfall, less the
            reorder gap, was above the level.
    """

    shortfall: Floats
    backlog: Floats
    out_of_stock: Floats
    made: Floats
    making_cost: Floats
    delivered: Floats
    last_shortfall: Floats
    levels: Floats
    survival: Floats


class Output(NamedTuple):
    """The output of a run, for each product."""

    brand: Averages
    generic: Averages

    def out_of_stock(self) -> Floats:
        """Return the share of time out of stock, over (batch, product, policy)."""
        return np.stack([self.brand.out_of_stock, self.generic.out_of_stock], axis=1)


class Simulator:
    """A plant made ready for the kernel."""

    def __init__(self, plant: Plant, threads: int = 1, stop: NDArray[np.uint8] | None = None) -> None:
        self.plant = plant
        self.threads = threads
        self._stop = np.zeros(1, np.uint8) if stop is None else stop
        self._capacities = _capacities(plant)
        self._distributions, self._observed = _distributions(plant)

    def simulate(self, policies: Sequence[Policy], run: Run, *, survival: bool = False) -> Output:
        """Simulate every policy on the same draws. The output is the same at any thread count.

        Returns:
            Each product's batch means, and with ``survival`` the survival function of its shortfall.

        Raises:
            StoppedError: If the stop flag was set before the run had ended.
        """
        # The brand does not notice subcontracting, so policies that share its threshold share its column of totals.
        brand_thresholds = [float(policy.brand_threshold) for policy in policies]
        thresholds, column_of = np.unique(brand_thresholds, return_inverse=True)
        generic_policies = _generic_policies(policies)
        brand_levels = kernel.edges(self.plant.brand.demand, run.days)
        generic_levels = kernel.edges(self.plant.generic.demand, run.days)
        shape = (run.batches, len(thresholds) + len(policies))
        totals = np.empty(shape, kernel.TOTALS)
        above = np.empty((*shape, len(brand_levels) if survival else 0))

        def simulate_batches(batches: slice) -> bool:
            return kernel.simulate(
                capacities=self._capacities,
                distributions=self._distributions,
                observed=self._observed,
                brand_demand=self.plant.brand.demand,
                generic_demand=self.plant.generic.demand,
                days=run.days,
                brand_thresholds=thresholds,
                generic_policies=generic_policies,
                key=run.key,
                first_batch=batches.start,
                batch_size=run.batch_size,
                totals=totals[batches],
                days_above=above[batches],
                stop=self._stop,
            )

        if not all(in_slices(simulate_batches, run.batches, self.threads)):
            raise StoppedError
        batch_days = run.days * run.batch_size
        above /= batch_days

        def averages(columns: Indices | slice, levels: Floats) -> Averages:
            sums = totals[:, columns]
            return Averages(
                shortfall=sums["shortfall"] / batch_days,
                backlog=sums["backlog"] / batch_days,
                out_of_stock=sums["days_out"] / batch_days,
                made=sums["made"] / batch_days,
                making_cost=sums["making_cost"] / batch_days,
                delivered=sums["delivered"] / batch_days,
                last_shortfall=sums["last_shortfall"] / batch_days,
                levels=levels,
                survival=above[:, columns],
            )

        # A survival function is large, so one that all policies share is kept once, as a single column.
        brand_columns = slice(1) if survival and len(thresholds) == 1 else column_of
        generic_columns = slice(len(thresholds), None)
        return Output(averages(brand_columns, brand_levels), averages(generic_columns, generic_levels))

    def draws(self, source: int, key: int, replication: int, count: int) -> Floats:
        """Return the first values that a replication draws from one source of randomness.

        Sources 2f and 2f + 1 are facility f's times to failure and to repair, and the last is the urgent delay.
        """
        return kernel.draws(self._distributions, self._observed, source, key, replication, count)


def _capacities(plant: Plant) -> NDArray[np.void]:
    facilities = plant.tables["facilities"]
    capacities = np.zeros(len(facilities), kernel.CAPACITY)
    capacities["brand"] = plant.rates("brand")
    capacities["generic"] = plant.shared_rates
    capacities["dedicated"] = plant.dedicated_rates
    capacities["brand_cost"] = capacities["brand"] * facilities["brand_cost"]
    capacities["generic_cost"] = capacities["generic"] * facilities["generic_cost"]
    capacities["dedicated_cost"] = capacities["dedicated"] * facilities["generic_cost"]
    return capacities


def _generic_policies(policies: Sequence[Policy]) -> NDArray[np.void]:
    records = np.zeros(len(policies), kernel.GENERIC_POLICY)
    records["threshold"] = [policy.generic_threshold for policy in policies]
    records["regular_rate"] = [policy.regular_rate for policy in policies]
    records["reorder_gap"] = [policy.reorder_gap for policy in policies]
    records["order_quantity"] = [policy.order_quantity for policy in policies]
    records["failure_triggered"] = [policy.name == TRIGGERED for policy in policies]
    return records


def _distributions(plant: Plant) -> tuple[NDArray[np.void], Floats]:
    """Return a record for each source of randomness, and the observed values that the empirical ones point into."""
    sources: list[Distribution] = []
    for lifetime, repair in zip(plant.lifetimes, plant.repairs, strict=True):
        sources += [lifetime, repair]
    sources.append(plant.delay)

    records = np.zeros(len(sources), kernel.DISTRIBUTION)
    records["kind"] = [kernel.KINDS.index(source.kind) for source in sources]
    observed: list[float] = []
    for index, source in enumerate(sources):
        for name, value in _kernel_parameters(source, len(observed)).items():
            records[name][index] = value
        if source.kind == "empirical":
            observed.extend(source.parameters)
    return records, np.array(observed, dtype=np.float64)


def _kernel_parameters(source: Distribution, observed_so_far: int) -> dict[str, float]:
    if source.kind == "empirical":
        return {"first": observed_so_far, "count": len(source.parameters)}
    if source.kind == "constant":
        return {"mean": source.mean}
    if source.kind == "lognormal":
        log_variance = math.log1p((source.sd / source.mean) ** 2)
        return {"mean": math.log(source.mean) - log_variance / 2, "sd": math.sqrt(log_variance)}
    return dict(zip(PARAMETERS[source.kind], source.parameters, strict=True))
