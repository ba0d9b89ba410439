"""The model as a MIP over some or all of the possible runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Context, mip
from makebuy.numerics import Floats
from makebuy_network.solvers.formulation.arcs import Arcs, RunVariables
from makebuy_network.solvers.formulation.flows import FlowProgram
from makebuy_network.solvers.formulation.quotes import add_derived_quotes, unpaid_trades
from makebuy_network.solvers.primal.rounding import topped_up
from makebuy_network.solvers.solutions.data import SolverData
from makebuy_network.solvers.solutions.solution import Solution

MIP_TOLERANCE = 1e-7
"""The relative accuracy of a back end's bound."""


class MipResult(NamedTuple):
    """What one MIP found.

    Attributes:
        solution: Its best solution, which may break a rule if the derived quotes were relaxed.
        bound: An upper bound for plans that are made of the arcs given.
        finished: Whether the search ran to its end, or came within the gap that the user asked for.
    """

    solution: Solution | None
    bound: float | None
    finished: bool


def formulate(data: SolverData, arcs: Arcs, *, exact_quotes: bool) -> RunVariables:
    """Build the MIP over these arcs, with derived quotes exact or relaxed, and return its runs."""
    trades = unpaid_trades(data) if exact_quotes else data.trades
    flows = FlowProgram(data, trades, participation=True, whole_units=True)
    runs = RunVariables(flows, arcs, choose=True)
    if exact_quotes:
        add_derived_quotes(flows)
    return runs


def solve_over(
    data: SolverData, arcs: Arcs, context: Context, *, backend: str, threads: int, nodes: int | None = None
) -> Iterator[MipResult]:
    """Yield the result with derived quotes relaxed, which nearly always does; if it broke a rule, with them exact."""
    for exact_quotes in (False, True):
        runs = formulate(data, arcs, exact_quotes=exact_quotes)
        with mip.Session(runs.flows.program, context, backend=backend, threads=threads) as session:
            outcome = session.solve(nodes=nodes)
            solution = None if outcome.values is None else _cleaned(session, runs, outcome.values)
        yield MipResult(solution, outcome.bound, finished=_within_gap(outcome, context.gap))
        if solution is None or solution.valid or not data.derived.any():
            return


def _within_gap(outcome: mip.Outcome, gap: float) -> bool:
    if outcome.objective is None or outcome.bound is None:
        return False
    return outcome.status == "optimal" or outcome.bound - outcome.objective < gap * abs(outcome.objective)


def _cleaned(session: mip.Session, runs: RunVariables, values: Floats) -> Solution:
    """A MIP may draw a trickle from a run that is a millionth taken. So its integers are fixed, and the LP redone."""
    flows = runs.flows
    integers = np.append(runs.taken, flows.traded)
    rounded = np.rint(values[integers])
    flows.program.set_bounds(integers, rounded, rounded)
    redone = session.solve(relax=True).values
    schedule = runs.schedule(values if redone is None else redone)
    deliveries = flows.trades.deliveries(np.rint(values[flows.traded]))
    return topped_up(Solution(flows.data, schedule, deliveries))
