"""The best calendar so far, and the two ways to improve it: neighbourhood search, and an exact dynamic programme."""

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import TOLERANCE, Floats
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.lagrangian.benders import BendersCuts
from makebuy_batches.solvers.lagrangian.neighbourhood_search import Moves, NeighbourhoodSearch
from makebuy_batches.solvers.lagrangian.period_relaxation import ReducedCosts
from makebuy_ext.batches.beam_search import CUT_COUNT, BeamSearch
from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.labels import Labels
from makebuy_threads import in_slices

# Noise falls on every batch. So where periods have more batches than this, as the paper's instances about do, each
# group of this many counts as a period when the excess is shared out.
BATCHES_PER_PERIOD = 7

# The exact programme gets as many labels as its effort could make, within this memory.
MAX_LABEL_BYTES = 100 * 2**20
EFFORT_PER_LABEL = 25
# A label has a cost and a parent, and for each member a state and a pattern.
LABEL_BYTES = 12
LABEL_BYTES_PER_MEMBER = 6
# However little the effort, there is room for a narrow beam through every period.
SPARE_LABELS = 64
SPARE_LABELS_PER_PERIOD = 2
# The beam's width is this fraction of all labels, so that one layer can take up a quarter of them.
LABELS_PER_WIDTH = 8


class PrimalSearch:
    """Keeps the incumbent, which at first is the empty calendar. `guide` must come before any search.

    Attributes:
        best: The best calendar so far.
        best_cost: Its cost.
        guided: Whether `guide` has been called.
    """

    def __init__(self, horizon: Horizon, stop: NDArray[np.uint8], threads: int) -> None:
        self._horizon = horizon
        self._stop = stop
        self._threads = threads
        self._scratch = CostedCalendar(horizon.instance)
        self.best = self._scratch.calendar
        self.best_cost = float(self._scratch.costs.sum())
        self.guided = False

    def consider(self, calendar: Calendar) -> None:
        """Keep this calendar if it is the best so far. It must have no dominated batch."""
        self._scratch.load(calendar)
        self._keep_if_better(self._scratch)

    def _keep_if_better(self, candidate: CostedCalendar) -> None:
        cost = float(candidate.costs.sum())
        if cost < self.best_cost:
            self.best = candidate.calendar
            self.best_cost = cost

    def guide(self, multipliers: Floats, bound: float, streams: list[np.random.Generator]) -> None:
        """Take the demand relaxation's multipliers and bound, and set up a worker for each random stream."""
        self._cuts = BendersCuts(self._horizon, multipliers, CUT_COUNT)
        self._bound = bound
        self.guided = True
        self._workers = [NeighbourhoodSearch(self._horizon, self._cuts, rng, self._stop) for rng in streams]

    def restart_from_best(self) -> None:
        """Bring every worker to the best calendar."""
        for worker in self._workers:
            worker.current.load(self.best)

    def run_round(self, temperature: float, effort: int, max_gap: float, moves: Moves) -> None:
        """Let every worker spend this effort, with moves scaled to the relative gap, or to ``max_gap`` if less."""
        excess = max(self.best_cost - self._bound, TOLERANCE * self.best_cost)
        excess = min(excess, max_gap * self.best_cost)
        periods = max(self._horizon.shape.periods, np.count_nonzero(self.best) / BATCHES_PER_PERIOD)

        def search(share: slice) -> None:
            for worker in self._workers[share]:
                worker.run_round(temperature, effort, excess / periods, moves)

        in_slices(search, len(self._workers), self._threads)
        for worker in self._workers:
            self._keep_if_better(worker.current)

    def unfixed_suppliers(self) -> NDArray[np.intc]:
        """Return the suppliers that a better plan could use. Reduced-cost fixing shows that the others stay idle."""
        affordable = self._cuts.cheapest_batch < self.best_cost - self._bound
        in_use = self.best.any(axis=0)
        return np.flatnonzero(affordable | in_use).astype(np.intc)

    def solve_exactly(self, suppliers: NDArray[np.intc], effort: int, stronger: ReducedCosts | None) -> bool:
        """Plan the unfixed suppliers all at once, over the whole horizon.

        Args:
            suppliers: What `unfixed_suppliers` gave.
            effort: When to give up.
            stronger: The period relaxation's reduced costs, to prune with in place of the demand relaxation's.

        Returns:
            Whether `best` is now proven optimal.
        """
        if not len(suppliers):
            return True
        periods = self._horizon.shape.periods
        labels = self._labels(len(suppliers), effort)
        beam = BeamSearch(self._scratch, labels, self._cuts.coefficient, self._cuts.constant, self._stop, periods)
        self._scratch.load(self.best)
        if stronger is None:
            proven = beam.solve_exactly(suppliers, effort)
        else:
            reduced_costs = np.ascontiguousarray(stronger.of_choices[:, suppliers])
            proven = beam.solve_exactly(suppliers, effort, reduced_costs, stronger.least_excess)
        self._keep_if_better(self._scratch)
        return proven

    def _labels(self, members: int, effort: int) -> Labels:
        label_bytes = LABEL_BYTES + LABEL_BYTES_PER_MEMBER * members
        capacity = min(effort // EFFORT_PER_LABEL, MAX_LABEL_BYTES // label_bytes)
        capacity += SPARE_LABELS + SPARE_LABELS_PER_PERIOD * self._horizon.shape.periods
        return Labels(members, width=capacity // LABELS_PER_WIDTH, capacity=capacity)
