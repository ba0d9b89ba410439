"""The genetic algorithm of Haoues, Dahane and Mouss (2016), with their settings as its defaults."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from makebuy import Context, InputError, Problem, Solver, option
from makebuy_search.operators import cross_two_points, roulette, swap_two_genes
from makebuy_search.search import Vectors, searching


@dataclass(frozen=True)
class GeneticAlgorithm(Solver[Problem]):
    """A genetic algorithm: roulette selection, two-point crossover, swap mutation, elites and random newcomers."""

    name = "ga"

    population: int = option(80, "Individuals in a generation.", minimum=2)
    iterations: int = option(150, "The most generations after the first.", minimum=0)
    stall: int = option(50, "Stop after this many generations without improvement.", minimum=1)
    crossover: float = option(0.65, "The chance that two parents trade genes.", minimum=0, maximum=1)
    mutation: float = option(0.05, "The chance that two of a child's genes trade places.", minimum=0, maximum=1)
    elite: float = option(0.15, "The share of a generation that is the best of the last.", minimum=0, maximum=1)
    random: float = option(0.15, "The share of a generation that is drawn afresh.", minimum=0, maximum=1)

    def solve(self, problem: Problem, context: Context) -> None:
        if self.elite + self.random > 1:
            raise InputError(f"ga options: elite ({self.elite:g}) and random ({self.random:g}) add up to more than 1")
        with searching(problem, context) as search:
            population = context.rng.random((search.affordable(self.population, least=2), search.size))
            if search.start is not None:
                population[0] = search.start
            costs = search.costs(population)
            elites = min(round(self.elite * len(population)), len(population) - 1)
            stalled = 0
            for _ in range(self.iterations if search.size else 0):
                record = search.best_cost
                best = costs.argsort(kind="stable")[:elites]
                population = self._next_generation(population, costs, best, context.rng)
                costs = np.concatenate([costs[best], search.costs(population[elites:])])
                stalled = 0 if search.best_cost < record else stalled + 1
                if stalled == self.stall:
                    break

    def _next_generation(
        self, population: Vectors, costs: Vectors, elites: NDArray[np.intp], rng: np.random.Generator
    ) -> Vectors:
        """The elites, then the children, then the newcomers."""
        count = max(len(population) - len(elites) - round(self.random * len(population)), 0)
        pairs = count // 2
        draws = rng.random((7, count))
        following = np.empty_like(population)
        bred = len(elites) + count
        # "clip" spares take a buffer, and every index is in range.
        population.take(np.concatenate([elites, roulette(costs, draws[0])]), axis=0, out=following[:bred], mode="clip")
        children = following[len(elites) : bred]
        cross_two_points(children[:pairs], children[pairs : 2 * pairs], self.crossover, draws[1:4, :pairs])
        swap_two_genes(children, self.mutation, draws[4:])
        rng.random(out=following[bred:])
        return following
