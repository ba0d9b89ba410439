"""Make, buy or deliver late, with delivery times (Ren 2016)."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_late_jobs.charts import gantt
from makebuy_late_jobs.model import MODEL
from makebuy_late_jobs.solvers.as_published import DpAsPublished
from makebuy_late_jobs.solvers.dp import Dp
from makebuy_late_jobs.solvers.mip import Mip

__all__ = ["gantt"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Register the model."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register its solvers."""
    return [Dp, Mip, DpAsPublished]
