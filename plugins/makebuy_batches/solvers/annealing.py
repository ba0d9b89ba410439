"""The paper's simulated annealing (SA and SA2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.opening import open_horizon
from makebuy_batches.solvers.perturbation import Perturbation

MOVES_BETWEEN_OFFERS = 200_000


@dataclass(frozen=True)
class Annealing(Solver[BatchesProblem]):
    """Han, Lee and Kim's simulated annealing; with initial=perturbation it is their SA2."""

    name = "annealing"
    models = ("batches",)
    initial: str = option("random", "Where to begin, without a starting plan.", choices=("random", "perturbation"))
    temperature: float = option(1.0, "The first temperature, in money.", minimum=0)
    cooling: float = option(0.98, "Multiplies the temperature after an epoch without a gain.", minimum=0, maximum=1)
    final_temperature: float = option(0.001, "It stops at this temperature; at 0, at the time limit.", minimum=0)
    iterations: int | None = option(None, "The most moves to try.", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        from makebuy_ext.batches.annealing import Annealing as Run

        horizon = open_horizon(problem, context)
        if horizon is None:
            return
        calendar = self._initial_calendar(horizon, context)
        context.offer(horizon.plan(calendar))
        run = Run(
            horizon.grid,
            calendar,
            np.ascontiguousarray(horizon.available[:, :, -1]).view(np.uint8),
            temperature=self.temperature,
            cooling=self.cooling,
            epoch=calendar.size,
            seed=int(context.rng.integers(2**63)),
        )
        left = math.inf if self.iterations is None else self.iterations
        while left > 0 and run.temperature > self.final_temperature and not context.should_stop():
            run.run(int(min(left, MOVES_BETWEEN_OFFERS)), self.final_temperature, context.stop_flag)
            left -= MOVES_BETWEEN_OFFERS
            if not np.array_equal(run.best, calendar):
                calendar = run.best
                context.offer(horizon.plan(calendar))

    def _initial_calendar(self, horizon: Horizon, context: Context) -> Calendar:
        """Like all the paper's methods, it blocks a supplier for the longest production time."""
        if context.start is None and self.initial == "perturbation":
            return Perturbation().search(horizon, context)
        given = None if context.start is None else horizon.calendar_of(context.start)
        calendar, free = horizon.empty_calendar(), np.zeros(horizon.shape[1], np.intp)
        for period, demand in enumerate(horizon.demand.sum(axis=1)):
            chosen = np.flatnonzero((free <= period) & horizon.available[period, :, -1])
            if given is None:
                chosen = context.rng.permutation(chosen)
                chosen = chosen[: np.searchsorted(horizon.usable_capacity[chosen].cumsum(), demand) + 1]
            else:
                chosen = chosen[given[period, chosen] > 0]
            calendar[period, chosen] = len(horizon.times)
            free[chosen] = horizon.follows[period, -1]
        return calendar
