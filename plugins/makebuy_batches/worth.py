"""What the best plan would cost more without each supplier."""

import time

import numpy as np

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.clocks import Clock
from makebuy_batches.solvers.lagrangian.relaxation import Relaxation
from makebuy_batches.solvers.lagrangian.run import Run
from makebuy_ext.batches.transport import allocate, calendar_cost

# A shorter solve would not find the prices, and so would tell less than those of the whole instance do.
SHORTEST_SOLVE = 0.05


def supplier_worth(
    horizon: Horizon, calendar: Calendar, bound: float, seed: int, threads: int, deadline: float
) -> tuple[Floats, Floats, Floats]:
    """For each supplier an estimate, and proven limits below and above it. ``bound`` leaves out the fixed cost.

    The estimate is the rise in the Lagrangian bound, kept within the limits: the difference of two plans would be
    drowned in their gaps. Where both solves end in a proof, the limits meet.
    """
    rng, never = np.random.default_rng(seed), np.zeros(1, np.uint8)
    began = time.monotonic()
    relaxation = Relaxation(horizon, rng, threads)
    while not relaxation.converged and time.monotonic() < (began + deadline) / 2:
        relaxation.step()
    shortest = max(SHORTEST_SOLVE, 2 * (time.monotonic() - began))
    cost, bound = calendar_cost(horizon.grid, calendar)[0], max(bound, relaxation.bound)

    # Until a supplier has its own solve: the others' profits at the same prices, and buying all that it made.
    estimate = relaxation.profit.copy()
    lowest, highest = np.maximum(relaxation.bound + estimate, bound), cost + _savings(horizon, calendar)
    used = [supplier for supplier in np.argsort(-highest, kind="stable").tolist() if calendar[:, supplier].any()]
    for done, supplier in enumerate(used):
        left = deadline - time.monotonic()
        if left < shortest:
            break
        others = horizon.without(supplier)
        if others.settled:
            lowest[supplier] = highest[supplier] = horizon.buying_cost() - horizon.fixed_cost
            continue
        run = Run(others, Clock(time.monotonic() + max(shortest, left / (len(used) - done))), rng, never, threads)
        *_, best = run.findings(calendar)
        estimate[supplier] = max(estimate[supplier], run.relaxation.bound - relaxation.bound)
        lowest[supplier], highest[supplier] = max(lowest[supplier], best.bound), min(highest[supplier], best.cost)

    # A plan without some supplier is also a plan with it.
    at_least = np.maximum(lowest - min(cost, highest.min()), 0)
    at_most = np.maximum(highest - bound, at_least)
    worth = np.where(calendar.any(axis=0), estimate, 0).clip(at_least, at_most)
    # Differences of large sums leave crumbs below their twelfth digit.
    places = 11 - int(np.log10(max(cost, 1e-100)))
    return worth.round(places), at_least.round(places), at_most.round(places)


def _savings(horizon: Horizon, calendar: Calendar) -> Floats:
    """What each supplier's batches save against buying their contents."""
    period, supplier = np.nonzero(calendar)
    made, _ = allocate(horizon.grid, calendar)
    margin = np.where(made > 0, horizon.price[period] - horizon.unit_cost[supplier], 0)
    saved = (made * margin).sum(axis=1) - horizon.setup_cost[supplier] * made.any(axis=1)
    return np.bincount(supplier, saved, horizon.shape[1]).astype(np.float64)
