"""Calendars as vectors: a gene for each start period and supplier. The quantities are then the best possible."""

import numpy as np
from numpy.typing import NDArray

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_batches.horizon import Horizon
from makebuy_batches.problem import BatchesProblem
from makebuy_threads import in_slices


class BatchesEncoding(Encoding):
    """A gene below one half starts nothing; the upper half chooses how slow a product the batch may hold.

    Genes of periods in which the supplier is busy or unavailable have no effect, so every vector is a valid plan.
    """

    def __init__(self, evaluator: Evaluator[BatchesProblem]) -> None:
        self._horizon = Horizon(evaluator.problem)
        self._threads = evaluator.threads
        self._available = self._horizon.available.view(np.uint8)
        periods, suppliers, _ = self._horizon.shape
        # Optimisers need a gene even where there is nothing to decide.
        self.size = max(1, periods * suppliers)

    def decode(self, vector: NDArray[np.float64]) -> PlanLike:
        from makebuy_ext.batches.decoding import decode

        return self._horizon.plan(decode(self._horizon.grid, self._available, self.genes(vector)))

    def fitness(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        from makebuy_ext.batches.decoding import costs

        genes, grid = self.genes(population), self._horizon.grid
        parts = in_slices(lambda rows: costs(grid, self._available, genes[rows]), len(genes), self._threads)
        return np.concatenate(parts) + self._horizon.fixed_cost

    def encode(self, plan: Plan) -> NDArray[np.float64]:
        patterns = self._horizon.calendar_of(plan).ravel()
        vector = np.full(self.size, 0.25)
        started = np.flatnonzero(patterns)
        vector[started] = 0.5 + (patterns[started] - 0.5) / (2 * max(1, len(self._horizon.times)))
        return vector
