"""Which jobs and steps to buy in a shop with many machines, and a schedule for the rest."""

from typing import Any

from makebuy import Model, Solver, hookimpl
from makebuy_shop.model import MODEL
from makebuy_shop.solvers.dispatch import Dispatch

__all__: list[str] = []


@hookimpl
def makebuy_models() -> list[Model]:
    """Add the model ``shop``."""
    return [MODEL]


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Add its solvers."""
    return [Dispatch]
