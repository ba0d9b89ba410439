"""Closes the last of the gap on a small network, with MIPs over the runs that the duals do not rule out.

A plan that uses a run earns at most the Lagrangian bound less that run's regret. So a MIP over the runs of least
regret, and that limit for all the others, together bound every plan.
"""

from __future__ import annotations

import numpy as np

from makebuy import Context
from makebuy_network.network import Floats
from makebuy_network.solvers.arcs import Arcs, every_arc, joined
from makebuy_network.solvers.exact import MIP_TOLERANCE, solve_over
from makebuy_network.solvers.incumbent import Incumbent
from makebuy_network.solvers.pricing import without_arbitrage
from makebuy_network.solvers.workspace import Workspace

FIRST_RUNS = 40
"""For each firm, in the first MIP. Each later one has four times as many."""


def close_gap(best: Incumbent, context: Context, nodes: int) -> None:
    """Ends with a proof, or with the first MIP that needs more than ``nodes``."""
    space, lagrangian = best.draft.space, best.bound
    value = without_arbitrage(best.duals.value, space.network.holding_cost)
    parts = [every_arc(space, firm) for firm in range(space.network.size)]
    regret = np.concatenate([w * regrets(space, a, v) for w, a, v in zip(best.duals.weight, parts, value, strict=True)])
    arcs = Arcs._make(np.hstack([np.array(part) for part in parts]))
    ranking = np.argsort(regret, kind="stable")
    limits = np.append(lagrangian - regret[ranking], -np.inf)
    size = FIRST_RUNS * space.network.size
    while not context.should_stop():
        count = min(size, int((limits >= best.profit - 1e-9 * abs(lagrangian)).sum()))
        left_out = float(limits[count])
        chosen = joined([arcs.take(ranking[:count]), Arcs.of(space, best.draft.schedule)])
        proven = False
        for answer in solve_over(space, chosen, context, backend="highs", nodes=nodes):
            proven = answer.proven
            if answer.draft is not None:
                best.keep(answer.draft)
            if answer.bound is not None:
                context.bound(max(answer.bound, left_out), tolerance=MIP_TOLERANCE)
        if not proven or left_out <= best.profit:
            return
        size *= 4


def regrets(space: Workspace, arcs: Arcs, value: Floats) -> Floats:
    """How far the best schedule through each of one firm's arcs falls short of its best of all, at these values."""
    machines, (firm, start, end, level) = space.machines, arcs
    worth = value.cumsum()
    margin = worth[end] - worth[start] - machines.cost_per_rate[firm, level, end - start]
    profit = np.maximum(margin * machines.top_rate[firm, level], margin * machines.low_rate[firm, level])
    profit -= machines.stop_costs(firm, level, end)
    best = np.full((len(worth), len(worth)), -np.inf)
    np.maximum.at(best, (start, end), profit)
    before, after = np.zeros((2, len(worth)))
    for day in range(1, len(worth)):
        before[day] = (before[:day] + best[:day, day]).max()
        after[-1 - day] = (best[-1 - day, -day:] + after[-day:]).max()
    regret: Floats = before[-1] - (before[start] + profit + after[end])
    return regret
