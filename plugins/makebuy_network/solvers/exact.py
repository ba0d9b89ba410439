"""The model as a MIP over some or all of the possible runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Context, mip
from makebuy_network.network import Floats
from makebuy_network.solvers.arcs import Arcs, RunVariables
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.exchange import Exchange
from makebuy_network.solvers.quotes import add_derived_quotes, unpaid_trades
from makebuy_network.solvers.rounding import topped_up
from makebuy_network.solvers.workspace import Workspace

MIP_TOLERANCE = 1e-7


class Answer(NamedTuple):
    draft: Draft | None
    """It may break a rule."""
    bound: float | None
    """For plans made of the arcs given."""
    proven: bool
    """Whether the search ran to its end."""


def solve_over(
    space: Workspace, arcs: Arcs, context: Context, *, backend: str, nodes: int | None = None
) -> Iterator[Answer]:
    """First with derived quotes relaxed, which nearly always does; then, if that broke a rule, with them exact."""
    everyone = np.ones(space.network.size, bool)
    for exact_quotes in False, True:
        exchange = Exchange(space, unpaid_trades(space) if exact_quotes else space.trades, everyone, whole_units=True)
        runs = RunVariables(exchange, arcs, everyone)
        if exact_quotes:
            add_derived_quotes(exchange)
        with mip.Session(exchange.program, context, backend=backend, threads=1) as session:
            outcome = session.solve(gap=0.0, nodes=nodes)
            draft = None if outcome.values is None else _exact_draft(session, runs, outcome.values)
        yield Answer(draft, outcome.bound, outcome.status == "optimal")
        if draft is None or draft.valid or not space.derived.any():
            return


def _exact_draft(session: mip.Session, runs: RunVariables, values: Floats) -> Draft:
    """A MIP may draw a trickle from a run that is a millionth taken. So its choices are fixed, and the rates redone."""
    exchange = runs.exchange
    choices = np.append(runs.taken, exchange.traded)
    exchange.program.set_bounds(choices, np.rint(values[choices]), np.rint(values[choices]))
    redone = session.solve(relax=True).values
    deliveries = exchange.trades.deliveries(np.rint(values[exchange.traded]))
    return topped_up(Draft(exchange.space, runs.schedule(values if redone is None else redone), deliveries))
