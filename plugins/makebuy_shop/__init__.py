"""Which jobs and steps to buy in a shop with many machines, and a schedule for the rest."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_shop.charts import gantt, load_by_week
from makebuy_shop.model import MODEL
from makebuy_shop.solvers.cp_sat import CpSat
from makebuy_shop.solvers.dispatch import Dispatch
from makebuy_shop.solvers.local_search import LocalSearch
from makebuy_shop.solvers.mip import Mip

__all__ = ["gantt", "load_by_week"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Add the model ``shop``."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Add its solvers."""
    return [LocalSearch, Dispatch, CpSat, Mip]
