"""The paper's integer programs, with x = 1 for a made job (its y′). Numbers in brackets are its equations.

The jobs are in deadline order and each fits alone: with a job that does not, (4) could make the program infeasible.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy.mip import Program
from makebuy.numerics import Floats, Indices
from makebuy.scheduling import add_running_total

WRITTEN_OUT = 1000
"""With more jobs, the sums over earlier jobs become variables. The LP bound is the same."""
CUT_ENTRIES = 2_000_000
"""With more, only evenly spaced deadlines get cuts."""
CUTS_PER_DEADLINE = 3


def build(formulation: str, times: Floats, due: Floats, prices: Floats, names: NDArray[Any] | None = None) -> Program:
    """Build the program that minimises the price of the bought jobs. Its first variables are the jobs' x."""
    if names is None:
        names = np.arange(1, len(times) + 1)
    program = Program("min", constant=float(prices.sum()))
    made = program.add_variables(len(times), cost=-prices, upper=1, integer=True)
    program.name_variables(made, "make", names)
    if formulation == "running-load":
        add_running_total(program, made, times, due, labels=names)
        return program

    total = np.cumsum(times)
    tight = np.flatnonzero(total > due)  # Proposition 4: the other rows are redundant.
    load = add_running_total(program, made, times, labels=names) if len(times) > WRITTEN_OUT else None

    # The big-M rows (2), restated as (5): if job j is made, it is on time.
    rows = _add_load_rows(program, times, load, tight, own=(total - due)[tight], limits=(total - times)[tight])
    program.name_rows(rows, "on_time", names[tight])
    if formulation != "so":
        # The knapsack rows (4), restated as (6): the made jobs up to j fit before its due date, made or not.
        rows = _add_load_rows(program, times, load, tight, own=times[tight], limits=due[tight])
        program.name_rows(rows, "knapsack", names[tight])
    if formulation == "mso-cuts" and len(tight):
        _add_cuts(program, times, due, tight)
    return program


def _add_load_rows(
    program: Program, times: Floats, load: Indices | None, tight: Indices, *, own: Floats, limits: Floats
) -> Indices:
    """Add for each tight job j: the load before j + own · x[j] ≤ limit. Without ``load``, the sum is written out."""
    each_row = np.arange(len(tight))
    if load is None:
        rows, columns = np.nonzero(np.arange(len(times)) < tight[:, None])
        weights = times[columns]
    else:
        rows, columns = each_row, load[tight - 1]
        weights = np.ones(len(tight))
    rows, columns, weights = np.append(rows, each_row), np.append(columns, tight), np.append(weights, own)
    return program.add_rows(len(tight), rows, columns, weights, upper=limits)


def _add_cuts(program: Program, times: Floats, due: Floats, tight: Indices) -> None:
    most_entries = CUTS_PER_DEADLINE * len(tight) * len(times)
    spacing = math.ceil(most_entries / CUT_ENTRIES)
    job_sets, most_made = zip(*_cover_cuts(times, due, tight[::spacing]), strict=True)
    rows = np.repeat(np.arange(len(job_sets)), [len(jobs) for jobs in job_sets])
    cuts = program.add_rows(len(job_sets), rows, np.concatenate(job_sets), 1.0, upper=most_made)
    program.name_rows(cuts, "cover", np.arange(1, len(cuts) + 1))


def _cover_cuts(times: Floats, due: Floats, tight: Indices) -> Iterator[tuple[Indices, int]]:
    """Yield sets of jobs that do not fit together, each with the most of them that can be made."""
    for job in tight.tolist():
        yield np.arange(job + 1), job  # (7): not all the jobs up to a tight one.
    for deadline in np.unique(due[tight]):
        due_by_then = np.searchsorted(due, deadline, "right")
        shortest_first = np.argsort(times[:due_by_then], kind="stable")
        longest_first = shortest_first[::-1]
        # (8): the longest jobs make the smallest cover, and a minimal one.
        fitting = _count_fitting(times[longest_first], deadline)
        yield longest_first[: fitting + 1], fitting
        # (9): no more jobs fit than the shortest do.
        yield shortest_first, _count_fitting(times[shortest_first], deadline)


def _count_fitting(times: Floats, deadline: float) -> int:
    return int(np.searchsorted(np.cumsum(times), deadline, "right"))
