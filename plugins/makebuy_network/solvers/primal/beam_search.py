"""Each firm's own best runs once the deliveries are settled: a lot-sizing problem, solved by beam search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Indices, Mask
from makebuy_ext.network.beam_search import cheapest_runs
from makebuy_network.firms.plans import Schedule, least_from_each_day
from makebuy_network.solvers.solutions.data import SolverData
from makebuy_network.solvers.solutions.solution import Solution, stock_and_losses

WIDE_BEAM = 12
"""The buckets of stock for a good plan. Time grows in proportion."""
NARROW_BEAM = 4
"""The buckets for a quick one."""
AT_SHORTAGE_COST = 0.99
"""An order whose dual value is this share of the shortage cost is, within the duals' accuracy, better lost."""


class Requirements(NamedTuple):
    """What the kernel must plan for.

    Attributes:
        longest: By firm and level, the longest run worth trying.
        holding_cost: By firm.
        shortage_cost: By firm; infinite if it may lose nothing.
        initial_stock: By firm.
        shipments: By firm and day, what must leave its stock.
        target_stock: By firm and day, the closing stock that the beam is centred on.
        stock_value: By firm and day, what a unit of closing stock is worth.
    """

    longest: Indices
    holding_cost: Floats
    shortage_cost: Floats
    initial_stock: Floats
    shipments: Floats
    target_stock: Floats
    stock_value: Floats


def replanned(
    solution: Solution, value: Floats, output: Floats | None = None, *, width: int = WIDE_BEAM, only: Mask | None = None
) -> Solution:
    """Search for better runs for all firms, or ``only`` for some.

    The search stays near the stock that the daily ``output`` would give, by default the solution's own. It compares
    partial plans by counting their stock at its dual ``value``.

    Returns:
        A solution with the same deliveries, in which no firm is worse off.
    """
    data = solution.data
    size = data.network.size
    requirements = _requirements(data, solution.shipments, solution.schedule.rate if output is None else output, value)
    found = Schedule(solution.schedule.rate.copy(), solution.schedule.ends.copy())
    # Dealing the firms out in turn evens the load: outsourcers take longer, and are usually listed together.
    dealt = np.argsort(np.arange(size) % data.threads, kind="stable")
    chosen = np.ones(size, bool) if only is None else only

    def search(part: slice) -> None:
        firms = dealt[part]
        cheapest_runs(
            data.machines,
            requirements,
            buckets=width,
            rate=found.rate,
            ends=found.ends.view(np.uint8),
            firms=firms[chosen[firms]],
            stop=data.stop_flag,
        )

    data.over_firms(search)
    return solution.with_better_of(found)


def _requirements(data: SolverData, shipments: Floats, output: Floats, value: Floats) -> Requirements:
    network, machines = data.network, data.machines
    stock_value = np.zeros_like(value)
    stock_value[:, :-1] = value[:, 1:] - network.holding_cost[:, None]
    firm, level = np.indices(machines.top_rate.shape)
    longest = machines.longest_runs(firm.ravel(), level.ravel(), machines.top_rate.ravel())
    return Requirements(
        longest=longest.reshape(machines.top_rate.shape),
        holding_cost=network.holding_cost,
        shortage_cost=data.shortage_cost,
        initial_stock=network.initial_stock,
        shipments=shipments,
        target_stock=_target_stock(data, shipments, output, value),
        stock_value=stock_value,
    )


def _target_stock(data: SolverData, shipments: Floats, output: Floats, value: Floats) -> Floats:
    """Return the least stock from which the output serves every later shipment, but for those that are better lost."""
    _, lost_so_far = stock_and_losses(data, output, shipments)
    better_lost = value >= AT_SHORTAGE_COST * data.shortage_cost[:, None]
    given_up = np.diff(lost_so_far, prepend=0.0) * better_lost
    balance = (output + given_up - shipments).cumsum(axis=1)
    return np.asarray(balance - least_from_each_day(balance))
