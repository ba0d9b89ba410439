"""Safety stocks and subcontracting for plants that break down, after Assid, Gharbi and Dhouib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from makebuy import Model, Solver, hookimpl
from makebuy_hedging.charts import cost_against_service, pareto_chart, policy_comparison, stock_over_time
from makebuy_hedging.model import MODEL
from makebuy_hedging.solvers.dror import Dror
from makebuy_hedging.solvers.quantile import Quantile
from makebuy_hedging.solvers.rsm import ResponseSurfaces

if TYPE_CHECKING:
    import click

__all__ = ["cost_against_service", "pareto_chart", "policy_comparison", "stock_over_time"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Register the model."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register its solvers."""
    return [Quantile, ResponseSurfaces, Dror]


@hookimpl
def makebuy_commands() -> list[click.Command]:
    """Register `makebuy fit`."""
    # This loads Click, which the Python API does without.
    from makebuy_hedging.downtime.command import fit

    return [fit]
