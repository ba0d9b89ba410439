"""How much more the best plan would cost without each supplier."""

import time
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.lagrangian.clocks import WallClock
from makebuy_batches.solvers.lagrangian.demand_relaxation import DemandRelaxation
from makebuy_batches.solvers.lagrangian.stages import Stages
from makebuy_ext.batches.transportation import best_quantities, calendar_cost

# A shorter solve would not find its multipliers, and so would tell less than those of the whole instance do.
MIN_SOLVE_SECONDS = 0.05
# A worth is a difference of large sums, whose further digits are rounding error.
SIGNIFICANT_DIGITS = 12


class Worth(NamedTuple):
    """By supplier, an estimate of its worth, and proven limits on it."""

    estimate: Floats
    at_least: Floats
    at_most: Floats


def supplier_worth(
    horizon: Horizon, calendar: Calendar, bound: float, seed: int, threads: int, deadline: float
) -> Worth:
    """Solve the instance again without each supplier in use, as far as time allows.

    The estimate is the rise in the Lagrangian bound, kept within the limits. The difference between two plans would be
    drowned in their gaps.

    Args:
        horizon: The instance.
        calendar: The best calendar known.
        bound: A lower bound on the best cost, without the horizon's fixed cost.
        seed: Seeds the searches.
        threads: How many threads they may use.
        deadline: When to end, by ``time.monotonic()``.

    Returns:
        The estimates and limits. Where the solves with and without a supplier both end in a proof, its limits meet.
    """
    rng = np.random.default_rng(seed)
    never_stop = np.zeros(1, np.uint8)
    began = time.monotonic()
    half_time = (began + deadline) / 2
    relaxation = DemandRelaxation(horizon, rng, threads)
    while not relaxation.converged and time.monotonic() < half_time:
        relaxation.step()
    min_seconds = max(MIN_SOLVE_SECONDS, 2 * (time.monotonic() - began))
    cost, _ = calendar_cost(horizon.instance, calendar)
    bound = max(bound, relaxation.bound)

    # Until a supplier has its own solve, the bound without it is that of the same multipliers, and the plan without it
    # buys all that it made.
    estimate = relaxation.profit.copy()
    bound_without = np.maximum(relaxation.bound + relaxation.profit, bound)
    cost_without = cost + _savings(horizon, calendar)

    in_use = np.count_nonzero(calendar, axis=0) > 0
    most_saving_first = np.argsort(-cost_without, kind="stable")
    suppliers = most_saving_first[in_use[most_saving_first]].tolist()
    for done, supplier in enumerate(suppliers):
        seconds_left = deadline - time.monotonic()
        if seconds_left < min_seconds:
            break
        others = horizon.without(supplier)
        if others.buying_is_optimal:
            bound_without[supplier] = cost_without[supplier] = horizon.buying_cost() - horizon.fixed_cost
            continue
        seconds = max(min_seconds, seconds_left / (len(suppliers) - done))
        stages = Stages(others, WallClock(time.monotonic() + seconds), rng, never_stop, threads)
        *_, best = stages.run(calendar)
        estimate[supplier] = max(estimate[supplier], stages.demand_relaxation.bound - relaxation.bound)
        bound_without[supplier] = max(bound_without[supplier], best.bound)
        cost_without[supplier] = min(cost_without[supplier], best.cost)

    # A plan without some supplier is also a plan with it.
    best_cost = min(cost, cost_without.min())
    at_least = np.maximum(bound_without - best_cost, 0)
    at_most = np.maximum(cost_without - bound, at_least)
    estimate = np.where(in_use, estimate, 0).clip(at_least, at_most)
    places = _decimal_places(cost)
    return Worth(estimate.round(places), at_least.round(places), at_most.round(places))


def _savings(horizon: Horizon, calendar: Calendar) -> Floats:
    """Return what each supplier's batches save against buying their contents."""
    period, supplier = np.nonzero(calendar)
    made, _ = best_quantities(horizon.instance, calendar)
    margin = np.where(made > 0, horizon.outsourcing_cost[period] - horizon.unit_cost[supplier], 0)
    setup_paid = horizon.setup_cost[supplier] * made.any(axis=1)
    saved = (made * margin).sum(axis=1) - setup_paid
    return np.bincount(supplier, saved, horizon.shape.suppliers).astype(np.float64)


def _decimal_places(cost: float) -> int:
    # The floor gives a cost of zero a logarithm.
    whole_digits = 1 + int(np.log10(max(cost, 1e-100)))
    return SIGNIFICANT_DIGITS - whole_digits
