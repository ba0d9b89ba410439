"""From deliveries in fractions of a unit to whole ones, and from an LP's rates to ones that suffice."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from makebuy_network.network import Deliveries, Floats
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.workspace import Trades, Workspace


def whole_deliveries(space: Workspace, trades: Trades, traded: Floats, capacity: Floats) -> Deliveries:
    """Round so that each order's total, and each seller's total so far, stay within about a unit.

    Errors in either are what cost money; a single delivery's does not matter. No seller ships more than a daily
    output of ``capacity`` would leave it after its own orders.
    """
    network = space.network
    stock = network.initial_stock[:, None] + (capacity - network.demand).cumsum(axis=1)
    spare = np.floor(np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1] + 1e-9)
    shipped, behind = np.zeros((2, network.size))
    whole = np.zeros(len(traded))

    active = space.by_firm(trades.seller, traded) >= 0.5
    rows = np.flatnonzero(active[trades.seller])
    rows = rows[np.lexsort((trades.order[rows], trades.day[rows]))]
    for first, last in pairwise([*np.flatnonzero(np.diff(trades.order[rows], prepend=-1)), len(rows)]):
        own = rows[first:last]
        seller, share = trades.seller[own], traded[own]
        behind[seller] += share
        total = min(np.ceil(share.sum() - 0.1), trades.most[own[0]])
        if total > 0:
            room = np.maximum(spare[seller, trades.day[own[0]]] - shipped[seller], 0.0)
            whole[own] = _apportion(total, share, behind[seller], room)
            shipped[seller] += whole[own]
            behind[seller] -= whole[own]
    return trades.deliveries(whole)


def _apportion(total: float, share: Floats, behind: Floats, room: Floats) -> Floats:
    """Whole units near each share, within each seller's room. What is missing comes from those furthest behind."""
    units = np.minimum(np.floor(np.clip(behind, 0.0, share + 0.999)), room)
    while (missing := total - units.sum()) != 0:
        sign = np.sign(missing)
        leeway = room - units if missing > 0 else units
        able = np.flatnonzero(leeway > 0)
        if not len(able):
            break
        # A seller with no part in this order is called on only if the others have no room.
        if missing > 0 and (share[able] >= 0.1).any():
            able = able[share[able] >= 0.1]
        first = able[np.argsort(sign * (units - behind)[able], kind="stable")][: int(abs(missing))]
        units[first] += sign * np.minimum(abs(missing) // len(first), leeway[first])
    return units


def level_tops(space: Workspace, schedule: Schedule) -> Floats:
    """The daily output if every run went at the top of its level."""
    runs = schedule.runs()
    top = space.machines.top_rate[runs.firm, space.machines.level(runs.firm, runs.rate)]
    return Schedule.of(space.network, runs._replace(rate=top)).rate


def topped_up(draft: Draft) -> Draft:
    """Raise subcontractors' rates by the hair that an LP's tolerance may have left them short."""
    space, schedule = draft.space, draft.schedule
    for growth in 1e-9, 1e-7, 1e-5:
        if not draft.short.any():
            break
        rate = np.minimum(schedule.rate * (1 + growth), np.maximum(level_tops(space, schedule), schedule.rate))
        draft = Draft(space, draft.schedule.taking(draft.short, schedule._replace(rate=rate)), draft.deliveries)
    return draft
