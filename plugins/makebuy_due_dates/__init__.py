"""Which jobs to outsource so that one machine meets every due date (Hong and Lee 2013)."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_due_dates.charts import gantt, price_against_time
from makebuy_due_dates.model import MODEL
from makebuy_due_dates.solvers.dp import Dp
from makebuy_due_dates.solvers.mip import Mip, lp_bound

__all__ = ["gantt", "lp_bound", "price_against_time"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Register the model."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register its solvers."""
    return [Dp, Mip]
