"""A model as a black-box optimiser sees it: a function to minimise over the unit cube."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from makebuy import Context, InputError, OfferThrottle, Problem
from makebuy.numerics import Floats

# In a whole population. That is 160 MB, of which an optimiser holds several copies.
MAX_GENES = 20_000_000
# A cost must fall by more than this share to count as better, so that rounding does not choose between equal plans.
MIN_IMPROVEMENT = 1e-12
# A population is costed in chunks that take about this long, so that the clock is looked at often enough.
CHUNK_SECONDS = 0.1
# A chunk is taken to have lasted at least this long, in case the clock has not moved.
CLOCK_RESOLUTION = 1e-6
# The last offer may end this many seconds after the deadline. Where offers take longer, the search ends early.
LATE_OFFER_SECONDS = 0.1


class Stopped(Exception):  # noqa: N818
    """Unwinds an optimiser when the solve must end."""


class Objective:
    """The cost of vectors under a model's encoding. It keeps the best vector, and offers its plan from time to time.

    Attributes:
        size: The number of genes in a vector.
        start: The vector of the user's starting plan, if there is one and the encoding can express it.
        best_cost: The lowest cost so far.
    """

    def __init__(self, problem: Problem, context: Context) -> None:
        self._context = context
        self._encoding = context.evaluator.encoding
        self._sign = 1.0 if problem.model.sense == "min" else -1.0
        self.size = self._encoding.size
        encoded = None if context.start is None else self._encoding.encode(context.start)
        self.start: Floats | None = None if encoded is None else self._encoding.genes(encoded)[0]
        self.best_cost = math.inf
        self._best: Floats | None = None
        self._offered: Floats | None = None
        self._throttle = OfferThrottle()
        self._chunk_size = context.threads

    def fit_population(self, wanted: int, *, minimum: int, max_genes: int = sys.maxsize) -> int:
        """Cut a population's size, with a note to the user, if it would have too many genes in all.

        Args:
            wanted: The size that was asked for.
            minimum: The smallest with which the optimiser works.
            max_genes: The optimiser's own limit, if it is tighter than that of memory.

        Returns:
            The size to use.

        Raises:
            InputError: If even the smallest population is too large.
        """
        largest = min(max_genes, MAX_GENES) // max(self.size, 1)
        if largest < minimum:
            raise InputError(
                f"this instance has {self.size:,} genes, too many for a population; use the default solver"
            )
        if largest < wanted:
            self._context.note(f"With {self.size:,} genes, the population was cut from {wanted} to {largest}.")
        return min(wanted, largest)

    def costs(self, population: Floats) -> Floats:
        """Cost a population, which has a row for each vector.

        Returns:
            Each row's fitness, signed so that lower is better.

        Raises:
            Stopped: Once the solve must end, but never before one vector has been costed.
        """
        costs = np.empty(len(population))
        done = 0
        while done < len(population):
            if self._best is not None and self._out_of_time():
                raise Stopped
            chunk = population[done : done + self._chunk_size]
            chunk_costs = self._cost_chunk(chunk)
            costs[done : done + len(chunk)] = chunk_costs
            done += len(chunk)
            self._keep_best(chunk, chunk_costs)
            if self._throttle.ready():
                self.offer_best()
        return costs

    def _out_of_time(self) -> bool:
        needed_for_last_offer = max(self._throttle.seconds - LATE_OFFER_SECONDS, 0.0)
        return self._context.remaining() <= needed_for_last_offer

    def _cost_chunk(self, chunk: Floats) -> Floats:
        """Return the chunk's costs, and size the next chunk by how long this one took."""
        began = time.monotonic()
        costs = self._sign * self._encoding.fitness(chunk)
        seconds = max(time.monotonic() - began, CLOCK_RESOLUTION)
        self._chunk_size = max(self._context.threads, int(len(chunk) * CHUNK_SECONDS / seconds))
        # fmin turns NaN into the worst cost.
        return np.fmin(costs, math.inf)

    def _keep_best(self, chunk: Floats, costs: Floats) -> None:
        # The clock decides how a population is cut into chunks, and which plans are offered on the way. Going in row
        # order keeps that from changing which of two equally good plans is the answer.
        if self._best is None:
            self._best = chunk[0].copy()
        for row in (costs < self.best_cost).nonzero()[0]:
            if costs[row] + MIN_IMPROVEMENT * abs(costs[row]) < self.best_cost:
                self._best = chunk[row].copy()
                self.best_cost = float(costs[row])

    def offer_best(self) -> None:
        """Offer the best vector's plan, unless that has been done."""
        if self._best is None or self._best is self._offered:
            return
        self._offered = self._best
        with self._throttle.offering():
            # The offer is tentative because some models have vectors that decode to no valid plan.
            self._context.offer(self._encoding.decode(self._best), tentative=True)


@contextmanager
def minimising(problem: Problem, context: Context) -> Iterator[Objective]:
    """Give an optimiser its objective, and offer the best vector that it saw whether it ends or is stopped."""
    objective = Objective(problem, context)
    with suppress(Stopped):
        yield objective
    objective.offer_best()
