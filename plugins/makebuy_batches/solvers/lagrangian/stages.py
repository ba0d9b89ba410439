"""The default solver's stages, and how they share the time.

The demand relaxation comes first. Then come cycles, each ten times as long as the last, which raise the bound, try to
finish a small instance exactly, and search for a plan. So an easy instance ends early, and a good plan is at hand
whenever the run is stopped.

An instance with very many suppliers or products is also searched through a smaller aggregate, whose moves are quicker.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.lagrangian import aggregation
from makebuy_batches.solvers.lagrangian.clocks import EFFORT_PER_SECOND, ROUND_SECONDS, Clock
from makebuy_batches.solvers.lagrangian.demand_relaxation import DemandRelaxation
from makebuy_batches.solvers.lagrangian.neighbourhood_search import FULL_MOVES, LIGHT_MOVES, Moves
from makebuy_batches.solvers.lagrangian.period_relaxation import PeriodRelaxation
from makebuy_batches.solvers.lagrangian.primal import PrimalSearch

# A plan this close to the bound, relatively, is proven best. It is tighter than what the solve path asks of a proof.
PROOF_TOLERANCE = 1e-10

# The demand relaxation may take this share of the run, though it usually converges long before.
DEMAND_RELAXATION_SHARE = 0.4
# Its calendar is offered after this many steps, so that even a very short run ends with a fair plan.
STEPS_TO_FIRST_PLAN = 10

# The first search takes this long for each period and supplier, and no less than the second figure.
FIRST_SEARCH_SECONDS_PER_CELL = 1e-5
MIN_FIRST_SEARCH_SECONDS = 0.005
# A search scales its moves by the gap. The first plan's gap says little, so the first search assumes a usual one.
FIRST_SEARCH_GAP = 0.003

# The time of each stage in the first cycle, and its growth. With tenfold growth, the last cycle has most of the time.
FIRST_CYCLE_SECONDS = 0.1
CYCLE_GROWTH = 10
# A cycle takes up to 2.5 of those times. It is begun only if at least as much again would be left.
CYCLE_TIMES_NEEDED = 5
# The last cycle's shares for the period relaxation and the exact programme. The search gets all that is left.
BOUND_SHARE = 0.3
EXACT_SHARE = 0.25

# A search cools in at least this many rounds, and this share of it, at the end, is plain descent.
MIN_ROUNDS = 50
DESCENT_SHARE = 0.02
# A round must be long beside the Python and the copying of the calendar that begin and end it.
MIN_ROUND_EFFORT = 2e5
MIN_ROUND_EFFORT_PER_CELL = 20
# The incumbent is reported about five times a second.
ROUNDS_PER_REPORT = 20

# With many products, their aggregate has this share of each search, until it fails to give a better calendar.
AGGREGATE_SHARE = 0.25
# Much of the gap is then the bound's, so light moves are scaled to a gap of at most the first figure, and at most the
# second divided by the products: the slower a move, the less noise the search can recover from. Both are empirical.
LIGHT_SEARCH_GAP = 0.004
LIGHT_SEARCH_GAP_TIMES_PRODUCTS = 0.15
# Setting up the neighbourhood search takes about as long as this many steps of the demand relaxation.
STEPS_PER_GUIDE = 100

# The subproblems of periods with more batches than this have too many configurations to solve.
MAX_BATCHES_PER_PERIOD = 10
# The exact programme's states grow exponentially with the suppliers. It has a chance with this few of them, or with
# this few periods and suppliers multiplied.
EXACT_MAX_SUPPLIERS = 18
EXACT_MAX_CELLS = 250


class Incumbent(NamedTuple):
    """The best calendar so far, its cost, and the best lower bound."""

    calendar: Calendar
    cost: float
    bound: float


def _finish(stage: Iterator[Incumbent]) -> None:
    """Run a stage to its end without reporting its incumbents."""
    for _ in stage:
        pass


class Stages:
    """One run of the default solver."""

    def __init__(
        self, horizon: Horizon, clock: Clock, rng: np.random.Generator, stop: NDArray[np.uint8], threads: int
    ) -> None:
        self._horizon = horizon
        self._clock = clock
        self._stop = stop
        self._threads = threads
        self._workers = clock.workers(threads)
        self._cells = horizon.shape.periods * horizon.shape.suppliers
        self._rng = rng
        self._first_multipliers: Floats | None = None
        self._merging_helps = True
        self._period_relaxation: PeriodRelaxation | None = None
        self._primal = PrimalSearch(horizon, stop, threads)
        self._streams = rng.spawn(self._workers)
        self._bound = -np.inf

    @cached_property
    def demand_relaxation(self) -> DemandRelaxation:
        """The first relaxation, which guides everything after it."""
        return DemandRelaxation(self._horizon, self._rng, self._threads, self._first_multipliers)

    def run(self, start: Calendar | None = None) -> Iterator[Incumbent]:
        """Work until the plan is proven best, the time is up or the stop flag is set.

        Args:
            start: A valid calendar to improve on.

        Yields:
            The incumbent, at least once. The last is the best.
        """
        if start is not None:
            self._primal.consider(self._horizon.drop_dominated(start))
        if aggregation.has_many_suppliers(self._horizon):
            yield from self._begin_from_supplier_groups()
        yield from self._begin()
        if not self._primal.guided:
            return
        yield from self._solve_exactly(FIRST_CYCLE_SECONDS / 2)

        seconds = FIRST_CYCLE_SECONDS
        while self._may_go_on(reserve=CYCLE_TIMES_NEEDED * seconds):
            yield from self._relax_overlaps(seconds)
            yield from self._solve_exactly(seconds)
            yield from self._improve(seconds / 2)
            seconds *= CYCLE_GROWTH

        seconds = self._clock.seconds_left()
        yield from self._relax_overlaps(BOUND_SHARE * seconds)
        yield from self._solve_exactly(EXACT_SHARE * seconds)
        yield from self._improve(self._clock.seconds_left())

    def _may_go_on(self, reserve: float = 0.0) -> bool:
        """Return whether there is still something to do, and more than this many seconds are left."""
        cost = self._primal.best_cost
        proven = cost - self._bound <= PROOF_TOLERANCE * cost
        if proven or self._stop[0]:
            return False
        return self._clock.seconds_left() > reserve

    def _incumbent(self) -> Incumbent:
        return Incumbent(self._primal.best, self._primal.best_cost, self._bound)

    def _begin(self) -> Iterator[Incumbent]:
        """Relax the demand, and improve its calendar by a short search."""
        yield from self._relax_demand()
        seconds = max(MIN_FIRST_SEARCH_SECONDS, FIRST_SEARCH_SECONDS_PER_CELL * self._cells)
        if self._primal.guided:
            yield from self._search(seconds, max_gap=FIRST_SEARCH_GAP)

    def _begun_on(self, aggregate: Horizon) -> "Stages | None":
        """Return a run on an aggregate, after its first search, or None if no batch pays in it."""
        if aggregate.buying_is_optimal:
            return None
        stages = Stages(aggregate, self._clock, self._rng, self._stop, self._threads)
        _finish(stages._begin())
        return stages

    def _begin_from_supplier_groups(self) -> Iterator[Incumbent]:
        """Take a first calendar and first multipliers from the instance in which like suppliers are one."""
        group_of = aggregation.group_suppliers(self._horizon)
        groups = self._begun_on(aggregation.merge_suppliers(self._horizon, group_of))
        if groups is None:
            return
        self._primal.consider(self._horizon.drop_dominated(groups._primal.best[:, group_of]))
        self._first_multipliers = groups.demand_relaxation.multipliers
        self._bound = self.demand_relaxation.bound
        yield self._incumbent()

    @cached_property
    def _merged_products(self) -> "Stages | None":
        return self._begun_on(aggregation.merge_products(self._horizon))

    def _improve(self, seconds: float) -> Iterator[Incumbent]:
        """Search for this long. With many products, search their aggregate first, and then make light moves."""
        if not aggregation.has_many_products(self._horizon):
            yield from self._search(seconds)
            return
        if self._merging_helps and self._may_go_on():
            self._merging_helps = self._search_merged_products(AGGREGATE_SHARE * seconds)
            seconds = min((1 - AGGREGATE_SHARE) * seconds, self._clock.seconds_left())
        max_gap = min(LIGHT_SEARCH_GAP, LIGHT_SEARCH_GAP_TIMES_PRODUCTS / len(self._horizon.products))
        yield from self._search(seconds, max_gap, LIGHT_MOVES)

    def _search_merged_products(self, seconds: float) -> bool:
        """Search the aggregate of products, and return whether that gave the best calendar so far."""
        merged = self._merged_products
        if merged is None or not merged._primal.guided:
            return False
        _finish(merged._search(seconds))
        cost_before = self._primal.best_cost
        self._primal.consider(self._horizon.drop_dominated(merged._primal.best))
        return self._primal.best_cost < cost_before

    def _relax_demand(self) -> Iterator[Incumbent]:
        """Find the demand relaxation's multipliers, and take its bound and its calendar."""
        relaxation = self.demand_relaxation
        reserve = (1 - DEMAND_RELAXATION_SHARE) * self._clock.seconds_left()
        while not relaxation.converged and self._may_go_on(reserve):
            relaxation.step()
            self._clock.spend(relaxation.effort_per_step / self._workers)
            if relaxation.steps == STEPS_TO_FIRST_PLAN:
                yield self._adopt_demand_relaxation()
        yield self._adopt_demand_relaxation()
        guide_seconds = STEPS_PER_GUIDE * relaxation.effort_per_step / EFFORT_PER_SECOND
        # With a fair plan from an aggregate at hand, a search that could hardly begin is not worth setting up.
        if self._may_go_on(0.0 if self._first_multipliers is None else guide_seconds):
            self._primal.guide(relaxation.multipliers, relaxation.bound, self._streams)

    def _adopt_demand_relaxation(self) -> Incumbent:
        self._bound = self.demand_relaxation.bound
        self._primal.consider(self.demand_relaxation.calendar)
        return self._incumbent()

    def _search(self, seconds: float, max_gap: float = 1.0, moves: Moves = FULL_MOVES) -> Iterator[Incumbent]:
        """Run the neighbourhood search from the best calendar, cooling linearly over this time."""
        reserve = max(0.0, self._clock.seconds_left() - seconds)
        if not self._may_go_on(reserve):
            return
        round_seconds = min(ROUND_SECONDS, seconds / MIN_ROUNDS)
        effort = max(round_seconds * EFFORT_PER_SECOND, MIN_ROUND_EFFORT, MIN_ROUND_EFFORT_PER_CELL * self._cells)
        self._primal.restart_from_best()
        rounds = 0
        while self._may_go_on(reserve):
            share_left = (self._clock.seconds_left() - reserve) / seconds
            temperature = max((share_left - DESCENT_SHARE) / (1 - DESCENT_SHARE), 0.0)
            self._primal.run_round(temperature, int(effort), max_gap, moves)
            self._clock.spend(effort)
            rounds += 1
            if rounds % ROUNDS_PER_REPORT == 0:
                yield self._incumbent()
        yield self._incumbent()

    def _relax_overlaps(self, seconds: float) -> Iterator[Incumbent]:
        """Raise the bound with the period relaxation, where that is affordable."""
        reserve = self._clock.seconds_left() - seconds
        most_batches = np.count_nonzero(self._primal.best, axis=1).max()
        if not self._may_go_on() or most_batches > MAX_BATCHES_PER_PERIOD:
            return
        if self._period_relaxation is None:
            if not PeriodRelaxation.fits_in_memory(self._horizon):
                return
            self._period_relaxation = PeriodRelaxation(
                self._horizon, self.demand_relaxation.multipliers, self._primal.best, self._stop, self._threads
            )
        relaxation = self._period_relaxation
        budget = int(seconds * EFFORT_PER_SECOND * self._workers)
        gap = self._primal.best_cost - self.demand_relaxation.bound
        # A step is begun only if one as long as the last would fit.
        last_step_seconds = 0.0
        while not relaxation.converged and self._may_go_on(reserve + last_step_seconds):
            step = relaxation.step(budget, gap)
            effort_per_worker = step.effort / self._workers
            last_step_seconds = effort_per_worker / EFFORT_PER_SECOND
            self._clock.spend(effort_per_worker)
            if not step.finished:
                return
            self._bound = max(self._bound, relaxation.bound)
            yield self._incumbent()

    def _solve_exactly(self, seconds: float) -> Iterator[Incumbent]:
        """Try to prove the optimum by dynamic programming, if few suppliers are left after reduced-cost fixing."""
        if not self._may_go_on():
            return
        suppliers = self._primal.unfixed_suppliers()
        cells = len(suppliers) * self._horizon.shape.periods
        if len(suppliers) > EXACT_MAX_SUPPLIERS and cells > EXACT_MAX_CELLS:
            return
        stronger = None
        if self._period_relaxation is not None and self._bound > self.demand_relaxation.bound:
            stronger = self._period_relaxation.reduced_costs()
        effort = seconds * EFFORT_PER_SECOND
        if self._primal.solve_exactly(suppliers, int(effort), stronger):
            self._bound = self._primal.best_cost
        self._clock.spend(effort)
        yield self._incumbent()
