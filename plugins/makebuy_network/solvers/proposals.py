"""Ways to a draft on given terms of trade: from a blend of plans, and from an LP over fixed stop calendars."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from makebuy import Context
from makebuy.mip import Session
from makebuy_network.network import Floats
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.arcs import Arcs, RunVariables
from makebuy_network.solvers.auction import MOST_WEIGHT, Auction, Relaxed
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.exchange import Exchange
from makebuy_network.solvers.pricing import Pricer
from makebuy_network.solvers.replanning import BANDS, replanned
from makebuy_network.solvers.rounding import level_tops, whole_deliveries
from makebuy_network.solvers.workspace import Trades, Workspace

TRIES = 4
ALONE_STEPS = 100


def without_trade(pricer: Pricer) -> Draft:
    """Each firm's own best runs. No firm earns less than under its reference plan."""
    space = pricer.space
    none = space.trades.take(np.zeros(0, np.intp))
    auction = Auction(pricer, none)
    auction.open(ALONE_STEPS)
    relaxed = auction.run(ALONE_STEPS)
    return replanned(from_blend(space, none, relaxed), relaxed.duals.value)


def from_blend(space: Workspace, trades: Trades, relaxed: Relaxed, bands: int = BANDS) -> Draft:
    """Round the blend's deliveries, and let each firm find real runs for them."""
    capacity = space.network.max_rate[:, None] * (np.arange(space.network.horizon + 1) > 0)
    deliveries = whole_deliveries(space, trades, relaxed.traded, capacity)
    draft = Draft(space, space.reference_schedule, deliveries)
    return replanned(draft, relaxed.duals.value, relaxed.output, bands=bands)


def from_calendars(
    space: Workspace, trades: Trades, schedule: Schedule, value: Floats, context: Context, *, ruled: bool
) -> Draft | None:
    """Keep each run's days and level, and let an LP choose all rates and deliveries together."""
    firms = np.arange(space.network.size)
    exchange = Exchange(space, trades, np.full(len(firms), ruled))
    runs = RunVariables(exchange, Arcs.of(space, schedule), np.zeros(len(firms), bool))
    exchange.soften_rules(MOST_WEIGHT - 1)
    cushions = exchange.charge_rules(firms, upper=0.0)

    with Session(exchange.program, context, threads=1) as session:

        def propose(cushion: Floats) -> Draft | None:
            exchange.program.set_bounds(cushions, cushion, cushion)
            if (values := session.solve().values) is None:
                return None
            rates = runs.schedule(values)
            traded = values[exchange.traded].clip(0, None)
            deliveries = whole_deliveries(space, trades, traded, level_tops(space, rates))
            return replanned(Draft(space, rates, deliveries), value)

        first = propose(np.zeros(len(firms)))
        return cushioned(first, trades, propose) if first and ruled else first


def cushioned(draft: Draft, trades: Trades, propose: Callable[[Floats], Draft | None]) -> Draft:
    """Rounding can push a firm that was exactly at its reference below it. Ask more for that firm, and try again."""
    cushion = np.zeros(draft.space.network.size)
    for attempt in range(TRIES):
        if draft.valid or draft.short.any() or not (shortfall := draft.shortfall(trades)).any():
            break
        cushion = cushion + (1.5 + attempt) * shortfall
        draft = propose(cushion) or draft
    return draft
