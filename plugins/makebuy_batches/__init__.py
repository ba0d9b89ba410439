"""Supplier batch planning for products that differ by production time (Han, Lee and Kim 2019)."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_batches.charts import made_against_bought, supplier_calendar
from makebuy_batches.model import MODEL
from makebuy_batches.solvers.annealing import Annealing
from makebuy_batches.solvers.iterative import Iterative
from makebuy_batches.solvers.lagrangian_search import LagrangianSearch
from makebuy_batches.solvers.mip import Mip
from makebuy_batches.solvers.perturbation import Perturbation
from makebuy_batches.solvers.two_step import TwoStep

__all__ = ["made_against_bought", "supplier_calendar"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Register the model."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register the solvers."""
    return [LagrangianSearch, TwoStep, Iterative, Perturbation, Annealing, Mip]
