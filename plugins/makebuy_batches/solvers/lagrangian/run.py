"""The default solver's stages, and how they share the time.

First come the prices. Then cycles, each ten times as long as the last, raise the bound, try to finish a small instance
exactly, and search for a plan. So an easy instance ends early, and a good plan is at hand whenever the run is stopped.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.lagrangian.clocks import EFFORT_A_SECOND, ROUND_SECONDS, Clock
from makebuy_batches.solvers.lagrangian.decomposition import Decomposition
from makebuy_batches.solvers.lagrangian.relaxation import Relaxation
from makebuy_batches.solvers.lagrangian.search import Search

# The search scales its noise by the gap. The first plan's gap says little, so the first search assumes a usual one.
FIRST_GAP = 0.003
# Seconds.
FIRST_SEARCH, SEARCH_A_CELL = 0.005, 1e-5
FIRST_CYCLE, GROWTH = 0.1, 10
# Shares of the whole run, and of its last cycle.
PRICING_SHARE = 0.4
BOUNDING_SHARE, SWEEP_SHARE = 0.3, 0.25
# The last of a cycle's search is plain descent.
COLD_SHARE = 0.02
STEPS_TO_FIRST_PLAN = 10
ROUNDS_A_REPORT = 20
# Line-ups of more batches than this are too many to search.
MOST_BATCHES = 10
# A sweep has a chance with few suppliers, or with few suppliers' periods in all.
FEW_SUPPLIERS, FEW_CELLS = 18, 250
ROUNDING = 1e-10


class Finding(NamedTuple):
    """The best calendar so far. Its cost and the bound leave out the horizon's fixed cost."""

    calendar: Calendar
    cost: float
    bound: float


class Run:
    def __init__(
        self, horizon: Horizon, clock: Clock, rng: np.random.Generator, stop: NDArray[np.uint8], threads: int
    ) -> None:
        self._horizon, self._clock, self._stop, self._threads = horizon, clock, stop, threads
        self._lanes = clock.lanes(threads)
        self.relaxation = Relaxation(horizon, rng, threads)
        self._search = Search(horizon, stop, threads)
        self._streams = rng.spawn(self._lanes)
        self._decomposition: Decomposition | None = None
        self._bound = -np.inf

    def findings(self, start: Calendar | None = None) -> Iterator[Finding]:
        """Work until the plan is proven best, the time is up or the stop flag is set. The last finding is the best."""
        if start is not None:
            self._search.consider(self._horizon.made_useful(start))
        yield from self._find_prices()
        yield from self._anneal(max(FIRST_SEARCH, SEARCH_A_CELL * self._search.best.size), FIRST_GAP)
        yield from self._sweep(FIRST_CYCLE / 2)
        seconds = FIRST_CYCLE
        while self._going() and self._clock.left() > 5 * seconds:
            yield from self._raise_bound(seconds)
            yield from self._sweep(seconds)
            yield from self._anneal(seconds / 2)
            seconds *= GROWTH
        seconds = self._clock.left()
        yield from self._raise_bound(BOUNDING_SHARE * seconds)
        yield from self._sweep(SWEEP_SHARE * seconds)
        yield from self._anneal(self._clock.left())

    def _going(self, until: float = 0.0) -> bool:
        proven = self._search.best_cost - self._bound <= ROUNDING * self._search.best_cost
        return not (proven or self._stop[0]) and self._clock.left() > until

    def _finding(self) -> Finding:
        return Finding(self._search.best, self._search.best_cost, self._bound)

    def _find_prices(self) -> Iterator[Finding]:
        relaxation, until = self.relaxation, (1 - PRICING_SHARE) * self._clock.left()
        while not relaxation.converged and self._going(until):
            relaxation.step()
            self._clock.spend(self._horizon.demand.size * self._horizon.shape[1] / self._lanes)
            if relaxation.steps == STEPS_TO_FIRST_PLAN:
                yield self._adopt_relaxation()
        yield self._adopt_relaxation()
        if self._going():
            self._search.guide(relaxation.prices, relaxation.bound, self._streams)

    def _adopt_relaxation(self) -> Finding:
        self._bound = self.relaxation.bound
        self._search.consider(self.relaxation.calendar)
        return self._finding()

    def _anneal(self, seconds: float, widest_gap: float = 1.0) -> Iterator[Finding]:
        until, rounds = max(0.0, self._clock.left() - seconds), 0
        # A round must be long beside the copying of the calendar that begins and ends it.
        effort = max(min(ROUND_SECONDS, seconds / 50) * EFFORT_A_SECOND, 2e5, 20 * self._search.best.size)
        if not self._going(until):
            return
        self._search.gather()
        while self._going(until):
            heat = ((self._clock.left() - until) / seconds - COLD_SHARE) / (1 - COLD_SHARE)
            self._search.round(max(heat, 0.0), int(effort), widest_gap)
            self._clock.spend(effort)
            rounds += 1
            if rounds % ROUNDS_A_REPORT == 0:
                yield self._finding()
        yield self._finding()

    def _raise_bound(self, seconds: float) -> Iterator[Finding]:
        search, until = self._search, self._clock.left() - seconds
        if not self._going() or np.count_nonzero(search.best, axis=1).max() > MOST_BATCHES:
            return
        if self._decomposition is None:
            if not Decomposition.fits(self._horizon):
                return
            self._decomposition = Decomposition(
                self._horizon, self.relaxation.prices, search.best, self._stop, self._threads
            )
        decomposition, effort, gap = self._decomposition, 0.0, search.best_cost - self.relaxation.bound
        while not decomposition.converged and self._going(until + effort / EFFORT_A_SECOND):
            finished, total = decomposition.step(int(seconds * EFFORT_A_SECOND * self._lanes), gap)
            effort = total / self._lanes
            self._clock.spend(effort)
            if not finished:
                return
            self._bound = max(self._bound, decomposition.bound)
            yield self._finding()

    def _sweep(self, seconds: float) -> Iterator[Finding]:
        if not self._going():
            return
        members = self._search.contenders()
        if len(members) <= FEW_SUPPLIERS or len(members) * self._horizon.shape[0] <= FEW_CELLS:
            tighter = self._decomposition if self._bound > self.relaxation.bound else None
            if self._search.sweep(members, int(seconds * EFFORT_A_SECOND), tighter.losses() if tighter else None):
                self._bound = self._search.best_cost
            self._clock.spend(seconds * EFFORT_A_SECOND)
            yield self._finding()
