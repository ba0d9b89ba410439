"""Stocks that outlast a long repair of any one facility."""

from __future__ import annotations

import numpy as np

from makebuy import Context
from makebuy.numerics import TOLERANCE
from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import TRIGGERED, Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.simulation.intervals import standard_error
from makebuy_hedging.simulation.simulator import Simulator, StoppedError
from makebuy_hedging.solvers.rule_of_thumb.percentiles import percentile
from makebuy_hedging.thresholds.margin import service_margin, threshold_run, with_safe_thresholds
from makebuy_hedging.thresholds.quantiles import DIGITS

LONG_REPAIR = 0.99
"""The percentile of the repair time that the stock must outlast."""
OVERLAP_DAYS = 1.0
"""The days of demand that are added for several facilities being down at once."""


def by_the_rule(plant: Plant) -> Policy:
    """Return the policy whose brand outlasts the worst long repair, and whose generic the wait for urgent supply."""
    repair_days = np.array([percentile(repair, LONG_REPAIR) for repair in plant.repairs])
    brand_demand, generic_demand = plant.brand.demand, plant.generic.demand
    # Each entry of these arrays is for the time that one facility is down.
    brand_capacity, shared, dedicated = (
        rates.sum() - rates for rates in (plant.rates("brand"), plant.shared_rates, plant.dedicated_rates)
    )
    share_left = 1 - brand_demand / np.maximum(brand_capacity, brand_demand) if brand_demand else 1.0
    generic_supply = plant.nominal_deficit + dedicated + share_left * shared
    brand_drop = np.maximum(brand_demand - brand_capacity, 0) * repair_days
    generic_drop = np.maximum(generic_demand - generic_supply, 0) * np.minimum(repair_days, plant.delay.mean)

    extra_days = OVERLAP_DAYS if np.count_nonzero(repair_days) > 1 else 0.0
    return Policy(
        TRIGGERED,
        brand_threshold=significant(brand_drop.max() + extra_days * brand_demand, DIGITS),
        generic_threshold=significant(generic_drop.max() + extra_days * generic_demand, DIGITS),
        regular_rate=plant.nominal_deficit,
    )


def raised_until_served(plant: Plant, policy: Policy, context: Context) -> Policy:
    """Raise each threshold that might fail the check to a safe one. If time runs out, return the policy as it is."""
    simulator = Simulator(plant, context.threads, context.stop_flag)
    run = threshold_run(plant, policy, context.seed)
    try:
        out_of_stock = simulator.simulate([policy], run).out_of_stock()
        at_worst = out_of_stock.mean(axis=0) + service_margin(plant, policy, run) * standard_error(out_of_stock)
        missed = np.minimum(at_worst.ravel(), 1.0) > 1 - plant.settings["service_level"] + TOLERANCE
        if not missed.any():
            return policy
        safe = with_safe_thresholds(simulator, policy, run)
    except StoppedError:
        return policy
    rises = missed * np.maximum(np.subtract(safe.thresholds, policy.thresholds), 0)
    return policy.raised(*rises.tolist())
