"""The mixed-integer programs that `makebuy export` writes."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from makebuy_batches.horizon import Horizon
from makebuy_batches.problem import BatchesProblem

if TYPE_CHECKING:
    from makebuy.mip import Program


def _program(formulation: str, problem: BatchesProblem) -> Program:
    from makebuy.mip import Program
    from makebuy_batches.solvers.formulations import FORMULATIONS

    horizon = Horizon(problem)
    if not horizon.demand.size or not horizon.shape.suppliers:
        return Program(constant=horizon.buying_cost())
    return FORMULATIONS[formulation](horizon).program


PROGRAMS = {formulation: partial(_program, formulation) for formulation in ("pattern", "published")}
