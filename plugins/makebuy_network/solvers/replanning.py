"""Each firm's own best runs, once the deliveries are settled."""

from __future__ import annotations

import numpy as np

from makebuy_ext.network.replan import replan
from makebuy_network.network import Floats, Mask
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.draft import Draft, stock_and_losses
from makebuy_network.solvers.workspace import Workspace

BANDS = 12
FEW_BANDS = 4
"""Bands of stock in the beam: for a good plan, and for a quick one."""


def replanned(
    draft: Draft, value: Floats, output: Floats | None = None, *, bands: int = BANDS, only: Mask | None = None
) -> Draft:
    """A draft with the same deliveries, in which no firm is worse off.

    The search stays near the stock that the daily ``output`` would give, by default the draft's own, and compares
    partial plans by counting their stock at its ``value``.
    """
    space, network, machines = draft.space, draft.space.network, draft.space.machines
    guide = _just_enough(space, draft.schedule.rate if output is None else output, draft.shipments, value)
    worth = np.zeros_like(value)
    worth[:, :-1] = value[:, 1:] - network.holding_cost[:, None]
    firm, level = np.indices(machines.top_rate.shape).reshape(2, -1)
    longest = machines.longest_runs(firm, level, machines.top_rate.ravel()).reshape(machines.top_rate.shape)
    task = longest, network.holding_cost, space.loss, network.initial_stock, draft.shipments, guide, worth

    rate, ends = draft.schedule.rate.copy(), draft.schedule.ends.copy()
    cost = np.empty(network.size)
    chosen = np.ones(network.size, bool) if only is None else only

    def work(part: slice) -> None:
        # Dealing the firms out in turn evens the load: outsourcers take longer, and are usually listed together.
        dealt = np.argsort(np.arange(network.size) % space.threads, kind="stable")[part]
        replan(machines, task, bands, rate, ends.view(np.uint8), cost, dealt[chosen[dealt]], space.stop_flag)

    space.over_firms(work)
    return draft.with_better_of(Schedule(rate, ends))


def _just_enough(space: Workspace, output: Floats, leaving: Floats, value: Floats) -> Floats:
    """The least stock from which the output serves every later shipment, but for those that are better lost."""
    _, lost = stock_and_losses(space, output, leaving)
    given_up = np.diff(lost, prepend=0.0) * (value >= 0.99 * space.loss[:, None])
    balance = (output + given_up - leaving).cumsum(axis=1)
    need: Floats = balance - np.minimum.accumulate(balance[:, ::-1], axis=1)[:, ::-1]
    return need
