"""The parts of a MIP that do not depend on what is minimised."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from makebuy._interfaces.context import Context
    from makebuy.mip import Program

LONGEST = 1e6
DEAREST = 1e9


def add_running_total(
    program: Program, variables: NDArray[np.intp], weights: ArrayLike, limits: ArrayLike = np.inf
) -> NDArray[np.intp]:
    """Add a variable for each prefix sum of weights × variables. It needs 3n entries where the sums need n²/2."""
    count = len(variables)
    totals = program.add_variables(count, upper=limits)
    rows = np.arange(count)
    program.add_rows(
        count,
        np.concatenate([rows, rows[1:], rows]),
        np.concatenate([totals, totals[:-1], variables]),
        np.concatenate([-np.ones(count), np.ones(len(rows[1:])), np.broadcast_to(weights, count)]),
        lower=0,
        upper=0,
    )
    return totals


def solve_whole(
    program: Program,
    context: Context,
    times: NDArray[Any],
    costs: NDArray[Any],
    *,
    backend: str,
    nodes: int | None = None,
) -> tuple[NDArray[np.float64] | None, float | None]:
    """The values and the bound of a minimisation whose times and costs were scaled to whole numbers.

    A back end takes 0.999999 for 1, which is a whole unit once the numbers are large. No bound is given then.
    """
    from makebuy.mip import solve

    outcome = solve(program, context, backend=backend, nodes=nodes)
    if times.max(initial=0) > LONGEST or costs.max(initial=0) > DEAREST:
        context.note("The times or costs have too many digits for a MIP's tolerances, so its bound is not used.")
        return outcome.values, None
    bound = outcome.bound
    return outcome.values, None if bound is None else math.ceil(bound - 1e-5 - 1e-12 * abs(bound))
