"""What a black-box optimiser needs of a solve: a cost to minimise, the best vector kept, and a way to stop."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
from numpy.typing import NDArray

from makebuy import Context, InputError, Problem

Vectors = NDArray[np.float64]

MOST_GENES = 20_000_000
"""In a whole population: 160 MB, of which an optimiser holds several copies."""
ROUNDING = 1e-12
SLICE_SECONDS = 0.1
OFFER_SHARE = 0.05
"""The share of the time that goes into offering plans along the way. The evaluator is far slower than the fitness."""
OVERRUN = 0.1
"""Seconds past the deadline by which the last offer should be in. Where offers take longer, the search ends early."""


class Stopped(Exception):  # noqa: N818
    """Unwinds an optimiser when the solve must end."""


class Search:
    def __init__(self, problem: Problem, context: Context) -> None:
        self._context = context
        self._encoding = context.evaluator.encoding
        self._sign = 1.0 if problem.model.sense == "min" else -1.0
        self.size = self._encoding.size
        encoded = None if context.start is None else self._encoding.encode(context.start)
        self.start: Vectors | None = None if encoded is None else self._encoding.genes(encoded)[0]
        """The user's starting plan, if the encoding can express it."""
        self.best_cost = math.inf
        self._best: Vectors | None = None
        self._offered: Vectors | None = None
        self._next_offer = 0.0
        self._reserve = 0.0
        self._slice = context.threads

    def affordable(self, population: int, least: int, genes: int = sys.maxsize) -> int:
        """The population size, made smaller if it would not fit in memory or would have more than ``genes``."""
        most = min(genes, MOST_GENES) // max(self.size, 1)
        if most < least:
            raise InputError(
                f"this instance has {self.size:,} genes, too many for a population; use the default solver"
            )
        if most < population:
            self._context.note(f"With {self.size:,} genes, the population was cut from {population} to {most}.")
        return min(population, most)

    def costs(self, population: Vectors) -> Vectors:
        """Each row's fitness, signed so that lower is better. Raises Stopped once the solve must end.

        A population is one call of the fitness, unless that would be too long a time to leave the clock unwatched.
        """
        costs = np.empty(len(population))
        done = 0
        while done < len(population):
            if self._best is not None and self._context.remaining() <= self._reserve:
                raise Stopped
            rows, began = population[done : done + self._slice], time.monotonic()
            # fmin turns NaN into the worst cost.
            found = np.fmin(self._sign * self._encoding.fitness(rows), math.inf, out=costs[done : done + len(rows)])
            now = time.monotonic()
            self._slice = max(self._context.threads, int(len(rows) * SLICE_SECONDS / max(now - began, 1e-6)))
            self._keep_best(rows, found)
            if now >= self._next_offer:
                self.offer_best()
            done += len(rows)
        return costs

    def _keep_best(self, rows: Vectors, costs: Vectors) -> None:
        """In row order, and only for more than rounding. The clock decides how a population is sliced and which plans
        are offered on the way, and neither may change which of two equally good plans is the answer.
        """
        if self._best is None:
            self._best = rows[0].copy()
        for row in (costs < self.best_cost).nonzero()[0]:
            if costs[row] + ROUNDING * abs(costs[row]) < self.best_cost:
                self._best, self.best_cost = rows[row].copy(), float(costs[row])

    def offer_best(self) -> None:
        if self._best is not None and self._best is not self._offered:
            began = time.monotonic()
            self._offered = self._best
            # Tentative, since some models have vectors that decode to no valid plan.
            self._context.offer(self._encoding.decode(self._best), tentative=True)
            seconds = time.monotonic() - began
            self._next_offer, self._reserve = began + seconds / OFFER_SHARE, max(seconds - OVERRUN, 0.0)


@contextmanager
def searching(problem: Problem, context: Context) -> Iterator[Search]:
    """However the optimiser ends, the best vector that it saw is offered."""
    search = Search(problem, context)
    with suppress(Stopped):
        yield search
    search.offer_best()
