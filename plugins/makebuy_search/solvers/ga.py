"""The genetic algorithm of Haoues, Dahane and Mouss (2016), with their settings as its defaults."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from makebuy import Context, InputError, Problem, Solver, option
from makebuy.numerics import Floats, Indices
from makebuy_search.objective import minimising
from makebuy_search.solvers.genetic.operators import cross_two_points, roulette, swap_two_genes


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
        """Evolve a random population until the generations run out or it stalls."""
        if self.elite + self.random > 1:
            raise InputError(f"ga options: elite ({self.elite:g}) and random ({self.random:g}) add up to more than 1")
        with minimising(problem, context) as objective:
            count = objective.fit_population(self.population, minimum=2)
            population = context.rng.random((count, objective.size))
            if objective.start is not None:
                population[0] = objective.start
            costs = objective.costs(population)
            if objective.size == 0:
                return
            elite_count = min(round(self.elite * count), count - 1)
            stalled = 0
            for _ in range(self.iterations):
                best_before = objective.best_cost
                elites = costs.argsort(kind="stable")[:elite_count]
                population = self._next_generation(population, costs, elites, context.rng)
                new_costs = objective.costs(population[elite_count:])
                costs = np.concatenate([costs[elites], new_costs])
                stalled = 0 if objective.best_cost < best_before else stalled + 1
                if stalled == self.stall:
                    break

    def _next_generation(self, population: Floats, costs: Floats, elites: Indices, rng: np.random.Generator) -> Floats:
        """Return the elites, then the children, then the random newcomers."""
        newcomer_count = round(self.random * len(population))
        child_count = max(len(population) - len(elites) - newcomer_count, 0)
        # Each child has one draw for its selection, three for crossover and three for mutation.
        draws = rng.random((7, child_count))
        selection_draws, crossover_draws, mutation_draws = draws[0], draws[1:4], draws[4:]

        generation = np.empty_like(population)
        parents = roulette(costs, selection_draws)
        copied = np.concatenate([elites, parents])
        # Every index is in range, and "clip" spares `take` a buffer.
        population.take(copied, axis=0, out=generation[: len(copied)], mode="clip")
        rng.random(out=generation[len(copied) :])

        children = generation[len(elites) : len(copied)]
        pairs = child_count // 2
        cross_two_points(children[:pairs], children[pairs : 2 * pairs], self.crossover, crossover_draws[:, :pairs])
        swap_two_genes(children, self.mutation, mutation_draws)
        return generation
