"""The paper's simulated annealing (SA, and SA2 when it starts from the repeated-perturbation algorithm)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy.numerics import Floats, Indices
from makebuy_batches.calendars import calendar_of, plan_of
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.heuristics.knapsacks import PAPER_PATIENCE
from makebuy_batches.solvers.heuristics.multistart import PAPER_STARTS, perturbed_multistart
from makebuy_batches.solvers.heuristics.reading import Reading

# These take some 15 ms on the paper's instances, several times as long as an offer.
MOVES_BETWEEN_OFFERS = 200_000


@dataclass(frozen=True)
class Annealing(Reading, Solver[BatchesProblem]):
    """Han, Lee and Kim's simulated annealing; with initial=perturbation it is their SA2."""

    name = "annealing"
    models = ("batches",)
    supported_features = "all"
    initial: str = option("random", "Where to begin, without a starting plan.", choices=("random", "perturbation"))
    temperature: float = option(1.0, "The first temperature, in money.", minimum=0)
    cooling: float = option(0.98, "Multiplies the temperature after an epoch without a gain.", minimum=0, maximum=1)
    final_temperature: float = option(0.001, "It stops at this temperature; at 0, at the time limit.", minimum=0)
    iterations: int | None = option(None, "The most moves to try.", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Offer the first calendar, and the best so far after every so many moves."""
        from makebuy_ext.batches.annealing import AnnealingRun

        horizon = presolve(problem, context)
        if horizon is None:
            return
        offered = self._first_calendar(horizon, context)
        context.offer(plan_of(horizon, offered))
        run = AnnealingRun(
            horizon.instance,
            offered,
            horizon.longest_available,
            temperature=self.temperature,
            cooling=self.cooling,
            epoch=horizon.shape.periods * horizon.shape.suppliers,
            seed=int(context.rng.integers(2**63)),
        )
        moves_left = math.inf if self.iterations is None else self.iterations
        while moves_left > 0 and run.temperature > self.final_temperature and not context.should_stop():
            moves = int(min(moves_left, MOVES_BETWEEN_OFFERS))
            run.try_moves(moves, self.final_temperature, context.stop_flag)
            moves_left -= moves
            if not np.array_equal(run.best, offered):
                offered = run.best
                context.offer(plan_of(horizon, offered))

    def _first_calendar(self, horizon: Horizon, context: Context) -> Calendar:
        """Return the calendar to begin from. Unless it is `perturbation`'s, every batch has the longest pattern."""
        if context.start is None and self.initial == "perturbation":
            return perturbed_multistart(horizon, context, PAPER_STARTS, PAPER_PATIENCE, reading=self)
        given = None if context.start is None else calendar_of(horizon, context.start)
        longest = horizon.shape.patterns - 1
        calendar = horizon.empty_calendar()
        next_free = np.zeros(horizon.shape.suppliers, np.intp)
        for period, demand in enumerate(horizon.demand.sum(axis=1)):
            free = np.flatnonzero((next_free <= period) & horizon.available[period, :, longest])
            if given is None:
                chosen = _draw_until_covered(free, horizon.usable_capacity, demand, context.rng)
            else:
                chosen = free[given[period, free] > 0]
            calendar[period, chosen] = longest
            next_free[chosen] = horizon.next_free[period, longest]
        return calendar


def _draw_until_covered(suppliers: Indices, capacity: Floats, demand: float, rng: np.random.Generator) -> Indices:
    """Draw from these suppliers until their capacity covers the demand, or none is left."""
    shuffled = rng.permutation(suppliers)
    count = np.searchsorted(capacity[shuffled].cumsum(), demand) + 1
    return shuffled[:count]
