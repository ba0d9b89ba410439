"""Calendars as vectors: a gene for each start period and supplier. The quantities are then the best possible."""

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_batches.calendars import calendar_of, plan_of
from makebuy_batches.horizon import Horizon
from makebuy_batches.problem import BatchesProblem
from makebuy_threads import in_slices


class BatchesEncoding(Encoding):
    """A gene below one half starts nothing, and the upper half chooses how slow a product the batch may hold.

    Genes of periods in which the supplier is busy or unavailable have no effect, so every vector is a valid plan.
    """

    def __init__(self, evaluator: Evaluator[BatchesProblem]) -> None:
        self._horizon = Horizon(evaluator.problem)
        self._threads = evaluator.threads
        self._available = self._horizon.available.view(np.uint8)
        # Optimisers need a gene even where there is nothing to decide.
        self.size = max(1, self._horizon.shape.periods * self._horizon.shape.suppliers)

    def decode(self, vector: Floats) -> PlanLike:
        """Return the plan that a vector stands for."""
        from makebuy_ext.batches.decoding import decode

        calendar = decode(self._horizon.instance, self._available, self.genes(vector))
        return plan_of(self._horizon, calendar)

    def fitness(self, population: Floats) -> Floats:
        """Return the cost of each row's plan."""
        from makebuy_ext.batches.decoding import costs

        genes = self.genes(population)
        instance = self._horizon.instance
        parts = in_slices(lambda rows: costs(instance, self._available, genes[rows]), len(genes), self._threads)
        return np.concatenate(parts) + self._horizon.fixed_cost

    def encode(self, plan: Plan) -> Floats:
        """Return a vector for the plan's calendar, with each gene in the middle of its pattern's range."""
        patterns = calendar_of(self._horizon, plan).ravel()
        started = np.flatnonzero(patterns)
        pattern_count = max(1, len(self._horizon.times))
        vector = np.full(self.size, 0.25)
        vector[started] = 0.5 + (patterns[started] - 0.5) / (2 * pattern_count)
        return vector
