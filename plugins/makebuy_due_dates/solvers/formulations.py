"""The paper's integer programs, with x = 1 for a made job (its y′). Numbers in brackets are its equations.

The jobs are in deadline order and each fits alone: with a job that does not, (4) could make the program infeasible.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from makebuy.mip import Program
from makebuy.scheduling import add_running_total

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

WRITTEN_OUT = 1000
"""With more jobs, the sums over earlier jobs become variables. The LP bound is the same."""
CUT_ENTRIES = 2_000_000
"""With more, only evenly spaced deadlines get cuts."""


def build(formulation: str, times: Floats, due: Floats, prices: Floats) -> Program:
    """The program that minimises the price of the bought jobs. Its first variables are the jobs' x."""
    program = Program("min", constant=float(prices.sum()))
    made = program.add_variables(len(times), cost=-prices, upper=1, integer=True)
    if formulation == "running-load":
        add_running_total(program, made, times, due)
        return program

    total = np.cumsum(times)
    tight = np.flatnonzero(total > due)  # Proposition 4: the other rows are redundant.
    load = add_running_total(program, made, times) if len(times) > WRITTEN_OUT else None

    def add_rows(own: Floats, limits: Floats) -> None:
        """For each tight job j: the load before it + own · x_j ≤ limit."""
        if load is None:
            rows, earlier = np.nonzero(made < tight[:, None])
            weights = times[earlier]
        else:
            rows, earlier, weights = np.arange(len(tight)), load[tight - 1], np.ones(len(tight))
        rows = np.concatenate([rows, np.arange(len(tight))])
        program.add_rows(len(tight), rows, np.append(earlier, tight), np.append(weights, own), upper=limits)

    add_rows((total - due)[tight], (total - times)[tight])  # (2), which is (5)
    if formulation != "so":
        add_rows(times[tight], due[tight])  # (4), which is (6)
    if formulation == "mso-cuts" and len(tight):
        jobs, most = zip(*_cuts(times, due, tight[:: -(-3 * len(tight) * len(times) // CUT_ENTRIES)]), strict=True)
        rows = np.repeat(np.arange(len(jobs)), [len(cut) for cut in jobs])
        program.add_rows(len(jobs), rows, np.concatenate(jobs), 1.0, upper=most)
    return program


def _cuts(times: Floats, due: Floats, tight: Indices) -> Iterator[tuple[Indices, int]]:
    """Sets of jobs, and the most of each that can be made."""
    for job in tight.tolist():
        yield np.arange(job + 1), job  # (7)
    for deadline in np.unique(due[tight]):
        shortest = np.argsort(times[: np.searchsorted(due, deadline, "right")], kind="stable")
        longest = shortest[::-1]
        fit = int(np.searchsorted(np.cumsum(times[longest]), deadline, "right"))
        yield longest[: fit + 1], fit  # (8): the longest jobs make the smallest dependent set, and a minimal one.
        yield shortest, int(np.searchsorted(np.cumsum(times[shortest]), deadline, "right"))  # (9)
