"""The paper's Procedure 2: the iterative algorithm, started again with randomly perturbed profitability indices."""

from __future__ import annotations

from functools import partial

import numpy as np

from makebuy import Context
from makebuy.numerics import Floats
from makebuy_batches.calendars import plan_of
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.heuristics.knapsacks import KnapsackHeuristic, Solution, profitability
from makebuy_batches.solvers.heuristics.reading import Reading
from makebuy_threads import in_slices

# The paper's N.
PAPER_STARTS = 100


def perturbed_multistart(horizon: Horizon, context: Context, starts: int, patience: int, reading: Reading) -> Calendar:
    """Run the iterative algorithm this many times, offer each better plan, and return the best one's calendar."""
    original = profitability(horizon)
    workers = [KnapsackHeuristic(horizon, context.stop_flag, reading) for _ in range(min(context.threads, starts))]
    best_cost = np.inf
    best = horizon.empty_calendar()
    for first in range(0, starts, len(workers)):
        if context.should_stop():
            break
        numbers = range(first, min(first + len(workers), starts))
        values = [original if number == 0 else _perturbed(original, context.rng) for number in numbers]
        work = partial(_run_one_start, workers, values, patience)
        for solution in in_slices(work, len(values), len(values)):
            if solution.cost < best_cost:
                best_cost = solution.cost
                best = solution.calendar
                context.offer(plan_of(horizon, best))
    return best


def _perturbed(values: Floats, rng: np.random.Generator) -> Floats:
    """Multiply each index by its own draw from the paper's range."""
    return values * rng.uniform(1, 2, len(values))


def _run_one_start(workers: list[KnapsackHeuristic], values: list[Floats], patience: int, share: slice) -> Solution:
    """Do one thread's share of a round, which is a single start."""
    thread: int = share.start
    return workers[thread].iterate(values[thread], patience)
