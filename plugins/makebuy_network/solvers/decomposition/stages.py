"""The default solver's stages. The cheap ones come first, so that a solve that is stopped early has a good answer.

1. The subgradient method gives a bound, and rounding its answer a plan.
2. Each firm is planned alone, without trade.
3. Fix-and-optimise: an LP chooses the rates and deliveries for the latest maintenance days.
4. Column generation tightens the bound, and its answer is rounded and optimised in turn.
5. Restarts of 1 and 3 look for better plans, until they stall.
6. Where the gap is still wide, branch and bound on the derived quotes and then kernel search narrow it.
7. On a small network, MIPs over the runs of least reduced cost close the gap.
"""

from __future__ import annotations

from itertools import count, islice

import numpy as np

from makebuy import Context
from makebuy.numerics import Floats
from makebuy_network.firms.plans import NO_DELIVERIES, Schedule
from makebuy_network.problem import NetworkProblem
from makebuy_network.solvers.decomposition.branching import QuoteTree
from makebuy_network.solvers.decomposition.incumbent import Incumbent
from makebuy_network.solvers.decomposition.reduced_costs import close_gap, search_kernel
from makebuy_network.solvers.lagrangian.master import RestrictedMaster
from makebuy_network.solvers.lagrangian.pricing import Pricer
from makebuy_network.solvers.lagrangian.subgradient import FractionalSolution, SubgradientMethod
from makebuy_network.solvers.primal.beam_search import NARROW_BEAM
from makebuy_network.solvers.primal.heuristics import (
    fix_and_optimise,
    round_and_replan,
    tighten_until_valid,
    without_trade,
)
from makebuy_network.solvers.primal.rounding import level_tops
from makebuy_network.solvers.solutions.data import SolverData, Trades
from makebuy_network.solvers.solutions.solution import Solution

COARSE_ITERATIONS = 80
FINE_ITERATIONS = 300
"""The subgradient iterations of the cold start and after it. Together they bring the paper's sizes within 0.2%."""
SLOW_PRICING = 2_000_000
"""With more arcs in a round of pricing, the fine iterations take long enough to want a rough plan first."""
MOST_FOR_MASTER = 4_000
MOST_FOR_LP = 8_000
"""With more orders and possible trades, column generation, and then any LP, costs far more than it adds."""
MASTER_ITERATIONS = 60
"""Column generation starts from nearly optimal duals, so after this many LPs it is only tailing off."""
STALL = 8
HEADWAY = 0.01
"""The restarts end after STALL in a row that each close less than this share of the gap."""
FIRM_DAYS_PER_RESTART = 20
"""A network of few firm-days gets fewer such restarts, since the MIP will settle it sooner."""
RESTART_ITERATIONS = (150, 250)
"""A restart draws its number of iterations from this range, so that it ends in another solution than the last."""
TIGHTENED_ITERATIONS = 100
TIGHTENED_STEP = 0.01
"""A tightened participation constraint moves the prices only a little, so a short run with small steps follows it."""
CROSSOVER = 0.3
"""Every second restart gives this share of the firms new maintenance days, and keeps the incumbent's for the rest."""
CAP_SPREAD = 0.1
"""The most that the logarithm of a quote's cap is perturbed by, as a standard deviation."""
MOST_BRANCHINGS = 60
"""The default limit on the branchings on derived quotes."""
WIDE_GAP = 0.005
MOST_FOR_KERNEL = 2_000
"""A gap above that share of the turnover is worth the seconds of a kernel search, up to this many firm-days."""
SMALL_MIP = 400
"""Up to this many firm-days, a MIP can often close the gap in seconds."""
NODES = 2_000
"""The default limit on the nodes of such a MIP."""


class Decomposition:
    """Lagrangian relaxation and Dantzig-Wolfe decomposition by firm, with primal heuristics at each stage.

    Attributes:
        best: The incumbent and the bound.
        latest: The last solution that was made, valid or not.
        participation: Whether a participation or reservation-price constraint has got in the way. Until one does, the
            LPs leave them out, and are faster for it.
    """

    def __init__(self, problem: NetworkProblem, context: Context) -> None:
        self.context = context
        self.data = data = SolverData(problem, context.threads, context.stop_flag)
        self.pricer = Pricer(data)
        self.best = Incumbent(self.pricer, context)
        self.subgradient = SubgradientMethod(self.pricer, data.trades)
        self.lp_size = len(data.trades.order) + len(data.orders.firm)
        self.firm_days = data.network.size * data.network.horizon
        self.latest = self.best.solution
        self.participation = False

    def run(self, iterations: int | None) -> None:
        """Go through the stages, with at most this many restarts, branchings and nodes."""
        fractional = self._subgradient_stage()
        self._plan_alone()
        self._fix_and_optimise(self.data.trades, self.latest.schedule)
        if self.lp_size <= MOST_FOR_MASTER and not self.context.should_stop():
            self._generate_columns(fractional)
        self._restarts(iterations)
        if iterations != 0:
            self._narrow_wide_gap(iterations or MOST_BRANCHINGS)
        if self.firm_days <= SMALL_MIP and iterations != 0:
            close_gap(self.best, self.context, iterations or NODES)

    def _subgradient_stage(self) -> FractionalSolution:
        """Find the first bound and the first plan with trade, both without an LP."""
        data = self.data
        self.best.update_bound(self.subgradient.duals())
        rough = self.subgradient.cold_start(COARSE_ITERATIONS)
        self.best.update_bound(rough.duals)
        if self.pricer.arcs > SLOW_PRICING:
            self.best.update_solution(round_and_replan(data, data.trades, rough, width=NARROW_BEAM))
        fractional = self.subgradient.refine(FINE_ITERATIONS)
        self.best.update_bound(fractional.duals)
        self._consider(round_and_replan(data, data.trades, fractional))
        return fractional

    def _plan_alone(self) -> None:
        """Plan without trade, for the summary and so that no firm that does not trade does worse than alone."""
        alone = without_trade(self.pricer)
        if not self.data.stopped:
            self.context.detail("alone", {"firm": self.data.network.names, "profit": alone.profits})
        self.best.fallback = alone.schedule
        self.best.update_solution(alone)
        self.best.update_solution(self.best.solution.with_better_of(alone.schedule))

    def _generate_columns(self, fractional: FractionalSolution) -> None:
        data, best = self.data, self.best
        master = RestrictedMaster(self.pricer, data.trades, participation=self.participation)
        master.add([best.fallback, best.solution.schedule, self.latest.schedule, *fractional.schedules])
        for fractional in islice(master.iterate(self.context, best.duals), MASTER_ITERATIONS):
            best.update_bound(fractional.duals)
        self._consider(round_and_replan(data, data.trades, fractional))
        self._fix_and_optimise(data.trades, self._schedule_from(fractional))

    def _restarts(self, most: int | None) -> None:
        patience = min(STALL, self.firm_days // FIRM_DAYS_PER_RESTART)
        stalled = 0
        for number in islice(count(), most):
            if self.context.should_stop() or stalled == patience:
                return
            before = self.best.profit
            self._restart(number)
            made_headway = self.best.profit - before > HEADWAY * (self.best.bound - before)
            stalled = 0 if made_headway else stalled + 1

    def _restart(self, number: int) -> None:
        """Another subgradient run ends in another fractional solution, which rounds to other maintenance days."""
        data, rng = self.data, self.context.rng
        trades = self._terms(number)
        subgradient = SubgradientMethod(self.pricer, trades, start=self.subgradient)
        fractional = subgradient.refine(int(rng.integers(*RESTART_ITERATIONS)))
        solution = round_and_replan(data, trades, fractional)

        def solve_tightened(tightening: Floats) -> Solution:
            tightened = subgradient.refine(TIGHTENED_ITERATIONS, TIGHTENED_STEP, tightening)
            return round_and_replan(data, trades, tightened)

        if self.lp_size > MOST_FOR_LP:
            solution = tighten_until_valid(solution, trades, solve_tightened)
        self._consider(solution)
        changed = rng.random(data.network.size) < CROSSOVER
        crossed = self.best.solution.schedule.taking(changed, self._schedule_from(fractional))
        self._fix_and_optimise(trades, crossed if number % 2 else solution.schedule)

    def _narrow_wide_gap(self, branchings: int) -> None:
        """Branch on the derived quotes, and then search for better runs under the quotes of the best node."""
        data, best = self.data, self.best
        bound, duals, caps = best.bound, best.duals, best.solution.quote
        if self.participation and data.derived.any():
            tree = QuoteTree(best, self.subgradient)
            for node in islice(tree.search(self.context), branchings):
                bound, duals, caps = node.bound, node.subgradient.duals(), node.caps
                self._fix_and_optimise(data.trades_at(caps), node.solution.schedule)
        is_wide = bound - best.profit > WIDE_GAP * best.solution.turnover
        if is_wide and self.firm_days <= MOST_FOR_KERNEL and not self.context.should_stop():
            trades = data.trades_at(caps)
            schedule = search_kernel(best, duals, trades, self.context)
            if schedule is not None:
                self._fix_and_optimise(trades, schedule)

    def _terms(self, number: int) -> Trades:
        """Return the terms of trade for a restart. Where derived quotes matter, caps on them make the rules linear."""
        data, rng = self.data, self.context.rng
        if not (self.participation and data.derived.any() and len(data.trades.order)):
            return data.trades
        size = data.network.size
        # Caps begin at the latest solution's quotes. Later, half of them vary around the incumbent's.
        spread = rng.normal(0, CAP_SPREAD * rng.random(), size)
        varied = rng.random(size) < 0.5
        quote = self.latest.quote if number < 2 else self.best.solution.quote * np.exp(spread * varied)
        # Half drop to the next reservation price below, which wins that outsourcer as a customer.
        reservation_prices = np.sort(data.reference.lost_unit_cost[data.network.outsourcer])
        next_below = np.maximum(np.searchsorted(reservation_prices, quote, side="right") - 1, 0)
        dropped = rng.random(size) < 0.5
        ceiling = np.where(dropped, reservation_prices[next_below], reservation_prices[-1])
        return data.trades_at(np.minimum(quote, ceiling))

    def _schedule_from(self, fractional: FractionalSolution) -> Schedule:
        """Return one of its schedules, but the latest solution's for a subcontractor that this would leave short."""
        if not fractional.schedules:
            return self.latest.schedule
        schedule = fractional.schedules[-1]
        at_level_tops = schedule._replace(rate=level_tops(self.data, schedule))
        short = Solution(self.data, at_level_tops, NO_DELIVERIES).short
        return schedule.taking(short, self.latest.schedule)

    def _fix_and_optimise(self, trades: Trades, schedule: Schedule) -> None:
        if self.lp_size > MOST_FOR_LP or self.context.should_stop():
            return
        value = self.best.duals.value
        solution = fix_and_optimise(self.data, trades, schedule, value, self.context, participation=self.participation)
        if solution is not None:
            self._consider(solution)

    def _consider(self, solution: Solution) -> None:
        self.latest = solution
        if not solution.valid:
            self.participation = True
        self.best.update_solution(solution)
