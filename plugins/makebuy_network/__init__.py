"""Production, maintenance and contracts across many firms (Haoues, Dahane and Mouss, 2016)."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_network.charts import flows_between_firms, profit_by_firm, rates_and_stops
from makebuy_network.model import MODEL
from makebuy_network.solvers.alone import Alone
from makebuy_network.solvers.column_generation import ColumnGeneration
from makebuy_network.solvers.mip import Mip
from makebuy_network.solvers.separate import Separate

__all__ = ["flows_between_firms", "profit_by_firm", "rates_and_stops"]


@hookimpl
def makebuy_models() -> list[Model]:
    """Register the model."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Register its solvers."""
    return [ColumnGeneration, Mip, Alone, Separate]
