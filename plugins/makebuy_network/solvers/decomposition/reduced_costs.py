"""Reduced-cost fixing, which closes the last of the gap on a small network, and kernel search on a larger one.

A plan that uses a run earns at most the Lagrangian bound less that run's reduced cost. So a MIP over the runs of least
reduced cost, and that limit for all the others, together bound every plan.
"""

from __future__ import annotations

import numpy as np

from makebuy import Context
from makebuy.mip import Session
from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.decomposition.incumbent import Incumbent
from makebuy_network.solvers.formulation.arcs import Arcs, RunVariables, concatenated, every_arc, union
from makebuy_network.solvers.formulation.exact import MIP_TOLERANCE, solve_over
from makebuy_network.solvers.formulation.flows import FlowProgram
from makebuy_network.solvers.lagrangian.pricing import Duals, dual_feasible
from makebuy_network.solvers.solutions.data import SolverData, Trades

FIRST_ARCS = 40
"""The arcs for each firm in the first MIP: a few alternatives to each of its runs."""
GROWTH = 4
"""Each later MIP has this many times the arcs, so that the earlier ones together take less time than it does."""
KERNEL_NODES = 50
"""A MIP that only looks for a plan finds it at or near the root."""


def close_gap(best: Incumbent, context: Context, nodes: int) -> None:
    """Solve ever larger MIPs, until one gives a proof or needs more than ``nodes``."""
    data = best.solution.data
    arcs, reduced_cost = _arcs_by_reduced_cost(data, best.duals)
    # The k-th limit holds for any plan that uses an arc beyond the first k.
    limits = np.append(best.bound - reduced_cost, -np.inf)
    rounding = TOLERANCE * abs(best.bound)
    size = FIRST_ARCS * data.network.size
    while not context.should_stop():
        not_fixed = int((limits >= best.profit - rounding).sum())
        count = min(size, not_fixed)
        limit_of_others = float(limits[count])
        chosen = union([arcs.take(np.arange(count)), Arcs.of(data, best.solution.schedule)])
        finished = False
        # These MIPs are tiny, and one thread keeps the plan the same at any thread count.
        for result in solve_over(data, chosen, context, backend="highs", threads=1, nodes=nodes):
            finished = result.finished
            if result.solution is not None:
                best.update_solution(result.solution)
            if result.bound is not None:
                context.bound(max(result.bound, limit_of_others), tolerance=MIP_TOLERANCE)
        if not finished or limit_of_others <= best.profit:
            return
        size *= GROWTH


def search_kernel(best: Incumbent, duals: Duals, trades: Trades, context: Context) -> Schedule | None:
    """Choose runs by one MIP over the incumbent's and those of least reduced cost, with deliveries left fractional."""
    data = best.solution.data
    arcs, _ = _arcs_by_reduced_cost(data, duals)
    # Reduced costs differ in scale from firm to firm, so each gets the same number of arcs.
    kernel = [arcs.take(np.flatnonzero(arcs.firm == firm)[:FIRST_ARCS]) for firm in range(data.network.size)]
    flows = FlowProgram(data, trades, participation=True)
    runs = RunVariables(flows, union([*kernel, Arcs.of(data, best.solution.schedule)]), choose=True)
    with Session(flows.program, context, backend="highs", threads=1) as session:
        values = session.solve(nodes=KERNEL_NODES).values
    return None if values is None else runs.schedule(values)


def _arcs_by_reduced_cost(data: SolverData, duals: Duals) -> tuple[Arcs, Floats]:
    value = dual_feasible(duals.value, data.network.holding_cost)
    arcs, costs = [], []
    for firm in range(data.network.size):
        arcs.append(every_arc(data, firm))
        costs.append(duals.weight[firm] * _reduced_costs(data, arcs[-1], value[firm]))
    reduced_cost = np.concatenate(costs)
    ranking = np.argsort(reduced_cost, kind="stable")
    return concatenated(arcs).take(ranking), reduced_cost[ranking]


def _reduced_costs(data: SolverData, arcs: Arcs, value: Floats) -> Floats:
    """Return how far the longest path through each of one firm's arcs falls short of its longest path of all."""
    machines = data.machines
    firm, start, end, level = arcs
    worth = value.cumsum()
    per_rate = worth[end] - worth[start] - machines.cost_per_rate[firm, level, end - start]
    profit = np.maximum(per_rate * machines.top_rate[firm, level], per_rate * machines.low_rate[firm, level])
    profit -= machines.stop_costs(firm, level, end)

    horizon = data.network.horizon
    best_arc = np.full((horizon + 1, horizon + 1), -np.inf)
    np.maximum.at(best_arc, (start, end), profit)
    forward = np.zeros(horizon + 1)
    for day in range(1, horizon + 1):
        forward[day] = (forward[:day] + best_arc[:day, day]).max()
    backward = np.zeros(horizon + 1)
    for day in reversed(range(horizon)):
        backward[day] = (best_arc[day, day + 1 :] + backward[day + 1 :]).max()
    return np.asarray(forward[horizon] - (forward[start] + profit + backward[end]))
