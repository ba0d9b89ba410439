"""From deliveries in fractions of a unit to whole ones, and from an LP's rates to ones that suffice."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.firms.plans import Deliveries, Schedule, least_from_each_day
from makebuy_network.solvers.solutions.data import SolverData, Trades
from makebuy_network.solvers.solutions.solution import Solution

NOISE = 0.1
"""Less of a unit than this is noise from averaging. More is rounded up, since a lost sale costs more than a spare."""
UNDER_ONE_UNIT = 0.999
"""A delivery may exceed its share by this, so that a whole share is not rounded up."""
TOP_UPS = (1e-9, 1e-7, 1e-5)
"""The shares by which a rate is raised in turn, up to the loosest tolerance of a back end."""


def whole_deliveries(data: SolverData, trades: Trades, traded: Floats, capacity: Floats) -> Deliveries:
    """Round by error diffusion, so that each order's total and each seller's total so far stay within about a unit.

    Errors in either are what cost money; a single delivery's does not matter.

    Returns:
        Deliveries in which no seller ships more than a daily output of ``capacity`` leaves it after its own orders.
    """
    network = data.network
    stock = network.initial_stock[:, None] + (capacity - network.demand).cumsum(axis=1)
    spare = np.floor(least_from_each_day(stock) + TOLERANCE)
    shipped = np.zeros(network.size)
    behind = np.zeros(network.size)
    whole = np.zeros(len(traded))

    sells_a_unit = network.by_firm(trades.seller, traded) >= 0.5
    rows = np.flatnonzero(sells_a_unit[trades.seller])
    rows = rows[np.lexsort((trades.order[rows], trades.day[rows]))]
    first_of_order = np.flatnonzero(np.diff(trades.order[rows], prepend=-1))
    for first, last in pairwise([*first_of_order, len(rows)]):
        of_order = rows[first:last]
        sellers = trades.seller[of_order]
        shares = traded[of_order]
        behind[sellers] += shares
        total = min(np.ceil(shares.sum() - NOISE), trades.most[rows[first]])
        if total > 0:
            day = trades.day[rows[first]]
            room = np.maximum(spare[sellers, day] - shipped[sellers], 0.0)
            units = _apportion(total, shares, behind[sellers], room)
            whole[of_order] = units
            shipped[sellers] += units
            behind[sellers] -= units
    return trades.deliveries(whole)


def _apportion(total: float, shares: Floats, behind: Floats, room: Floats) -> Floats:
    """Give whole units near each share, within each seller's room, by the largest remainder method."""
    units = np.minimum(np.floor(np.clip(behind, 0.0, shares + UNDER_ONE_UNIT)), room)
    while (missing := total - units.sum()) != 0:
        sign = np.sign(missing)
        leeway = room - units if missing > 0 else units
        able = np.flatnonzero(leeway > 0)
        if not len(able):
            break
        # A seller with no part in this order is called on only if the others have no room.
        has_part = shares[able] >= NOISE
        if missing > 0 and has_part.any():
            able = able[has_part]
        ahead = (units - behind)[able]
        ranked = able[np.argsort(sign * ahead, kind="stable")]
        chosen = ranked[: int(abs(missing))]
        each = abs(missing) // len(chosen)
        units[chosen] += sign * np.minimum(each, leeway[chosen])
    return units


def level_tops(data: SolverData, schedule: Schedule) -> Floats:
    """Return the daily output if every run went at the top of its level."""
    runs = schedule.runs()
    level = data.machines.level(runs.firm, runs.rate)
    return Schedule.of(runs._replace(rate=data.machines.top_rate[runs.firm, level])).rate


def topped_up(solution: Solution) -> Solution:
    """Raise subcontractors' rates by the hair that an LP's tolerance may have left them short."""
    data, schedule = solution.data, solution.schedule
    for growth in TOP_UPS:
        if not solution.short.any():
            break
        ceiling = np.maximum(level_tops(data, schedule), schedule.rate)
        raised = schedule._replace(rate=np.minimum(schedule.rate * (1 + growth), ceiling))
        solution = Solution(data, solution.schedule.taking(solution.short, raised), solution.deliveries)
    return solution
