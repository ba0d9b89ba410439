"""The parts of a MIP that do not depend on what is minimised."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makebuy.numerics import Floats, Indices

if TYPE_CHECKING:
    from makebuy._interfaces.context import Context
    from makebuy.mip import Program

LONGEST = 1e6
"""With longer times, a back end's integrality tolerance of 1e-6 is worth a whole unit of time."""
DEAREST = 1e9
"""With higher costs, a back end's relative tolerance on the objective is worth a whole unit of cost."""


def add_running_total(
    program: Program,
    variables: Indices,
    weights: ArrayLike,
    limits: ArrayLike = np.inf,
    *,
    labels: ArrayLike | None = None,
) -> Indices:
    """Add a variable for each prefix sum of weights × variables: total[j] = total[j − 1] + weight[j] · variable[j].

    That takes 3n matrix entries, where writing out the sums takes n²/2.

    Args:
        program: The program to add to.
        variables: The variables to add up, in order.
        weights: A coefficient for each, or one for all.
        limits: An upper bound for each prefix sum, or one for all.
        labels: The job that each prefix ends with, which names it in an exported file.

    Returns:
        The new variables.
    """
    count = len(variables)
    totals = program.add_variables(count, upper=limits)
    rows = np.arange(count)
    entry_rows = np.concatenate([rows, rows[1:], rows])
    entry_columns = np.concatenate([totals, totals[:-1], variables])
    coefficients = np.concatenate([-np.ones(count), np.ones(len(rows[1:])), np.broadcast_to(weights, count)])
    definitions = program.add_rows(count, entry_rows, entry_columns, coefficients, lower=0, upper=0)
    if labels is not None:
        program.name_variables(totals, "load", labels)
        program.name_rows(definitions, "running_load", labels)
    return totals


def solve_whole(
    program: Program,
    context: Context,
    times: NDArray[Any],
    costs: NDArray[Any],
    *,
    backend: str,
    nodes: int | None = None,
) -> tuple[Floats | None, float | None]:
    """Solve a minimisation whose times and costs were scaled to whole numbers, and round its bound up.

    A back end takes 0.999999 for 1, which is a whole unit once the numbers are large. No bound is given then.

    Args:
        program: The program.
        context: The solve's limits. It gets a note if the bound cannot be trusted.
        times: The scaled times in the program.
        costs: The scaled costs in the program.
        backend: "cbc" or "highs".
        nodes: The most branch-and-bound nodes.

    Returns:
        The variables' values in the best solution, and the bound. Either is None if there is none.
    """
    from makebuy.mip import solve

    outcome = solve(program, context, backend=backend, nodes=nodes)
    if times.max(initial=0) > LONGEST or costs.max(initial=0) > DEAREST:
        context.note("The times or costs have too many digits for a MIP's tolerances, so its bound is not used.")
        return outcome.values, None
    if outcome.bound is None:
        return outcome.values, None
    rounding = 1e-5 + 1e-12 * abs(outcome.bound)
    return outcome.values, math.ceil(outcome.bound - rounding)
