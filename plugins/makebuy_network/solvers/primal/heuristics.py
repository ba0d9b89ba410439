"""The primal heuristics: rounding a fractional solution, and an LP with the maintenance days fixed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from makebuy import Context
from makebuy.mip import Session
from makebuy.numerics import Floats
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.formulation.arcs import Arcs, RunVariables
from makebuy_network.solvers.formulation.flows import FlowProgram
from makebuy_network.solvers.lagrangian.pricing import Pricer
from makebuy_network.solvers.lagrangian.subgradient import MOST_WEIGHT, FractionalSolution, SubgradientMethod
from makebuy_network.solvers.primal.beam_search import WIDE_BEAM, replanned
from makebuy_network.solvers.primal.rounding import level_tops, whole_deliveries
from makebuy_network.solvers.solutions.data import SolverData, Trades
from makebuy_network.solvers.solutions.solution import Solution

ALONE_ITERATIONS = 100
"""Without trade each firm has only its own dozen prices, which settle in this many iterations."""
TIGHTENINGS = (1.5, 2.5, 3.5, 4.5)
"""Each further try asks this many times its deficit more for a firm, since rounding will lose something again."""


def without_trade(pricer: Pricer) -> Solution:
    """Return each firm's own best runs. No firm earns less than under its reference plan."""
    data = pricer.data
    no_trades = data.trades.take(np.zeros(0, np.intp))
    subgradient = SubgradientMethod(pricer, no_trades)
    subgradient.cold_start(ALONE_ITERATIONS)
    fractional = subgradient.refine(ALONE_ITERATIONS)
    return replanned(round_and_replan(data, no_trades, fractional), fractional.duals.value)


def round_and_replan(
    data: SolverData, trades: Trades, fractional: FractionalSolution, width: int = WIDE_BEAM
) -> Solution:
    """Round a fractional solution's deliveries, and let each firm find real runs for them."""
    is_day = np.arange(data.network.horizon + 1) > 0
    capacity = data.network.max_rate[:, None] * is_day
    deliveries = whole_deliveries(data, trades, fractional.traded, capacity)
    solution = Solution(data, data.reference_schedule, deliveries)
    return replanned(solution, fractional.duals.value, fractional.output, width=width)


def fix_and_optimise(
    data: SolverData, trades: Trades, schedule: Schedule, value: Floats, context: Context, *, participation: bool
) -> Solution | None:
    """Fix each run's days and level, and let an LP choose all rates and deliveries. Return None if it finds none."""
    flows = FlowProgram(data, trades, participation=participation)
    runs = RunVariables(flows, Arcs.of(data, schedule), choose=False)
    flows.make_participation_elastic(penalty=MOST_WEIGHT - 1)
    tightening_variables = flows.add_tightening()

    with Session(flows.program, context, threads=1) as session:

        def solve_and_round(tightening: Floats) -> Solution | None:
            flows.program.set_bounds(tightening_variables, tightening, tightening)
            values = session.solve().values
            if values is None:
                return None
            rates = runs.schedule(values)
            traded = values[flows.traded].clip(0, None)
            deliveries = whole_deliveries(data, trades, traded, level_tops(data, rates))
            return replanned(Solution(data, rates, deliveries), value)

        solution = solve_and_round(np.zeros(data.network.size))
        if solution is None or not participation:
            return solution
        return tighten_until_valid(solution, trades, solve_and_round)


def tighten_until_valid(solution: Solution, trades: Trades, solve: Callable[[Floats], Solution | None]) -> Solution:
    """Rounding can push a firm that was exactly at its reference below it. Ask more for that firm, and solve again."""
    tightening = np.zeros(solution.data.network.size)
    for factor in TIGHTENINGS:
        if solution.valid or solution.short.any():
            break
        deficit = solution.deficit(trades)
        if not deficit.any():
            break
        tightening = tightening + factor * deficit
        solution = solve(tightening) or solution
    return solution
