"""The default solver's stages, in the order that they pay."""

from __future__ import annotations

from itertools import count, islice

import numpy as np

from makebuy import Context
from makebuy_network.network import NO_DELIVERIES, Floats
from makebuy_network.problem import NetworkProblem
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.arcs import Arcs, every_arc, joined, regrets
from makebuy_network.solvers.auction import Auction, Relaxed
from makebuy_network.solvers.draft import Draft, shipments, stock_and_losses
from makebuy_network.solvers.exact import MIP_TOLERANCE, solve_over
from makebuy_network.solvers.master import Master
from makebuy_network.solvers.pricing import Pricer, without_arbitrage
from makebuy_network.solvers.proposals import cushioned, from_blend, from_calendars
from makebuy_network.solvers.replanning import replanned
from makebuy_network.solvers.rounding import made_valid
from makebuy_network.solvers.workspace import Trades, Workspace

STEPS = 400
SLOW_PRICING = 2_000_000
LARGE_LP = 10_000
MASTER_ROUNDS = 60
STALL = 10
SMALL_MIP = 400
import os, time
DEBUG = os.environ.get("NETDEBUG")


class Search:
    def __init__(self, problem: NetworkProblem, context: Context) -> None:
        self.context = context
        self.space = space = Workspace(problem, context.threads, context.stop_flag)
        self.pricer = Pricer(space)
        self.auction = Auction(self.pricer, space.trades)
        self.duals, self.bound = self.auction.duals(), np.inf
        self.large = len(space.trades.order) + len(space.orders.firm) > LARGE_LP
        self.backend = "highs" if self.large else "cbc"
        self.ruled = False
        self.best = Draft(space, space.reference_schedule, NO_DELIVERIES)
        if context.start is not None:
            runs, deliveries = space.network.read_plan(context.start)
            whole = deliveries._replace(quantity=np.rint(deliveries.quantity))
            self.keep(Draft(space, Schedule.of(space.network, runs), whole.take(whole.quantity > 0)))
        self.t0 = time.time()

    def log(self, what):
        if DEBUG: print(f"   {time.time()-self.t0:.2f} {what}: {self.best.profit:.2f} {self.bound:.2f} ruled={self.ruled}", flush=True)

    def run(self, iterations: int | None) -> None:
        relaxed, draft = self.open_market()
        self.log("auction")
        if not self.large:
            relaxed = self.generate_columns(relaxed, draft)
            self.log("cg")
        self.quote = draft.quote
        self.polish(self.space.trades, self.servable(relaxed.schedules[-1], draft) if relaxed.schedules and not self.large else draft.schedule)
        self.log("polish")
        stalled = 0
        for number in count() if iterations is None else range(iterations):
            if self.context.should_stop() or stalled >= STALL:
                break
            before = self.best.profit
            self.explore(number)
            self.log("explore")
            stalled = 0 if self.best.profit > before + 1e-6 * abs(before) else stalled + 1
        if self.space.network.size * self.space.network.horizon <= SMALL_MIP:
            self.close_gap(iterations)

    def open_market(self) -> tuple[Relaxed, Draft]:
        space = self.space
        if self.pricer.arcs > SLOW_PRICING:
            rough = self.auction.run(STEPS // 6)
            self.prove(rough)
            self.keep(from_blend(space, space.trades, rough, bands=4))
        relaxed = self.auction.run(STEPS)
        self.prove(relaxed)
        draft = from_blend(space, space.trades, relaxed)
        self.ruled = not draft.valid
        self.keep(draft)
        return relaxed, draft

    def generate_columns(self, relaxed: Relaxed, draft: Draft) -> Relaxed:
        master = Master(self.pricer, self.space.trades, np.full(self.space.network.size, self.ruled))
        master.add([self.space.reference_schedule, self.best.schedule, draft.schedule, *relaxed.schedules])
        for _, relaxed in islice(master.rounds(self.context, self.duals, self.backend), MASTER_ROUNDS):
            self.prove(relaxed)
        self.keep(from_blend(self.space, self.space.trades, relaxed))
        return relaxed

    def servable(self, schedule: Schedule, fallback: Draft) -> Schedule:
        from makebuy_network.solvers.rounding import level_tops
        short = Draft(self.space, schedule._replace(rate=level_tops(self.space, schedule)), NO_DELIVERIES).short
        return schedule.taking(short, fallback.schedule)

    def polish(self, trades: Trades, schedule: Schedule) -> Draft | None:
        draft = from_calendars(self.space, trades, schedule, self.duals.value, self.context, ruled=self.ruled, backend=self.backend)
        if draft is not None:
            self.ruled |= not draft.valid
            self.keep(draft)
        return draft

    def explore(self, number: int) -> None:
        space, rng = self.space, self.context.rng
        trades = space.trades
        if self.ruled and space.derived.any():
            if number >= 2:
                self.quote = self.best.quote * np.exp(rng.normal(0, 0.1 * rng.random(), len(self.quote)) * (rng.random(len(self.quote)) < 0.5))
            limits = np.sort(space.reference.lost_unit_cost[space.network.outsourcer])
            quote = np.minimum(self.quote, limits[-1])
            below = limits[np.maximum(np.searchsorted(limits, quote, side="right") - 1, 0)]
            snap = (rng.random(len(quote)) < 0.5) & (below < quote)
            trades = space.trades_at(np.where(snap, below, quote))
        auction = Auction(self.pricer, trades, self.auction)
        relaxed = auction.run(int(rng.integers(150, 250)), 0.03)
        draft = from_blend(space, trades, relaxed)
        if self.ruled:
            draft = cushioned(draft, trades, lambda cushion: from_blend(space, trades, auction.run(100, 0.01, cushion)))
        self.keep(draft)
        if number % 2 and relaxed.schedules:
            schedule = self.best.schedule.taking(rng.random(space.network.size) < 0.3, self.servable(relaxed.schedules[-1], draft))
        else:
            schedule = draft.schedule
        draft = self.polish(trades, schedule) or draft
        self.quote = draft.quote

    def close_gap(self, nodes: int | None) -> None:
        space = self.space
        lagrangian, _ = self.pricer.bound(self.duals, space.trades)
        value = without_arbitrage(self.duals.value, space.network.holding_cost)
        parts = [every_arc(space, firm) for firm in range(space.network.size)]
        regret = np.concatenate([self.duals.weight[f] * regrets(space, arcs, value[f]) for f, arcs in enumerate(parts)])
        arcs = Arcs._make(np.hstack([np.array(part) for part in parts]))
        size = 40 * space.network.size
        while not self.context.should_stop():
            limit = min(lagrangian - self.best.profit, np.sort(regret)[min(size, len(regret) - 1)]) + 1e-9 * abs(lagrangian)
            left_out = lagrangian - regret[regret > limit].min(initial=np.inf)
            chosen = joined([arcs.take(regret <= limit), Arcs.of(space, self.best.schedule)])
            for draft, bound in solve_over(space, chosen, self.context, backend="highs", nodes=nodes):
                if draft is not None:
                    self.keep(draft)
                if bound is not None:
                    self.bound = min(self.bound, max(bound, left_out))
                    self.context.bound(max(bound, left_out), tolerance=MIP_TOLERANCE)
            self.log(f"mip {len(chosen.firm)}")
            if left_out <= self.best.profit:
                return
            size *= 4

    def prove(self, relaxed: Relaxed) -> None:
        bound, _ = self.pricer.bound(relaxed.duals, self.space.trades)
        if bound < self.bound:
            self.bound, self.duals = bound, relaxed.duals
            self.context.bound(bound)

    def keep(self, draft: Draft) -> None:
        if draft.profit > self.best.profit or draft.short.any():
            draft = made_valid(draft, self.duals.value)
        if draft.profit > self.best.profit:
            self.best = draft
            self.context.offer(draft.plan())
