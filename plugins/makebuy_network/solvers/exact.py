"""The model as a MIP over some or all of the possible runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Context, mip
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
        outcome = mip.solve(exchange.program, context, backend=backend, threads=1, gap=0.0, nodes=nodes)
        draft = None
        if outcome.values is not None:
            deliveries = exchange.trades.deliveries(np.rint(outcome.values[exchange.traded]))
            draft = topped_up(Draft(space, runs.schedule(outcome.values), deliveries))
        yield Answer(draft, outcome.bound, outcome.status == "optimal")
        if draft is None or draft.valid or not space.derived.any():
            return
