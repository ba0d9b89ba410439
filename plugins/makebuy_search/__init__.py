"""Solvers that work on any model, through its encoding of plans as vectors."""

from typing import Any

from makebuy import Solver, hookimpl
from makebuy_search.solvers.cma_es import CmaEs
from makebuy_search.solvers.differential_evolution import DifferentialEvolution
from makebuy_search.solvers.ga import GeneticAlgorithm

__all__: list[str] = []


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register the solvers."""
    return [GeneticAlgorithm, DifferentialEvolution, CmaEs]
