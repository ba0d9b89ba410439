"""The default solver's stages, in the order that they pay."""

from __future__ import annotations

from itertools import count, islice

import numpy as np

from makebuy import Context
from makebuy_network.network import NO_DELIVERIES
from makebuy_network.problem import NetworkProblem
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.auction import Auction, Relaxed
from makebuy_network.solvers.closing import close_gap
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.incumbent import Incumbent
from makebuy_network.solvers.master import Master
from makebuy_network.solvers.pricing import Pricer
from makebuy_network.solvers.proposals import cushioned, from_blend, from_calendars, without_trade
from makebuy_network.solvers.replanning import FEW_BANDS
from makebuy_network.solvers.rounding import level_tops
from makebuy_network.solvers.workspace import Trades, Workspace

OPENING_STEPS = 80
SETTLING_STEPS = 300
SLOW_PRICING = 2_000_000
"""Arcs in one round of pricing above which a rough plan comes first."""
MOST_FOR_MASTER = 4_000
MOST_FOR_LP = 8_000
"""Orders and possible trades above which column generation, and then any LP, costs far more than it adds."""
MASTER_ROUNDS = 60
STALL = 8
HEADWAY = 0.01
"""The search ends after STALL rounds in a row that each close less than this share of the gap."""
CELLS_PER_ROUND = 20
"""A network of few firms × days gets fewer such rounds, since the MIP will settle it sooner."""
SMALL_MIP = 400
"""Firms × days up to which a MIP may close the gap."""
NODES = 2_000


class Search:
    def __init__(self, problem: NetworkProblem, context: Context) -> None:
        self.context = context
        self.space = space = Workspace(problem, context.threads, context.stop_flag)
        self.pricer = Pricer(space)
        self.best = Incumbent(self.pricer, context)
        self.auction = Auction(self.pricer, space.trades)
        self.size = len(space.trades.order) + len(space.orders.firm)
        self.cells = space.network.size * space.network.horizon
        self.latest = self.best.draft
        """The last draft made, valid or not."""
        self.ruled = False
        """Whether rule 30 or 31 has got in the way. Until then the LPs leave them out, and are faster for it."""

    def run(self, iterations: int | None) -> None:
        relaxed = self.open_market()
        self.plan_alone()
        self.polish(self.space.trades, self.latest.schedule)
        if self.size <= MOST_FOR_MASTER and not self.context.should_stop():
            self.generate_columns(relaxed)
        self.improve(iterations)
        if self.cells <= SMALL_MIP and iterations != 0:
            close_gap(self.best, self.context, iterations or NODES)

    def open_market(self) -> Relaxed:
        """The first bound and the first plan with trade, both without an LP."""
        space = self.space
        self.best.prove(self.auction.duals())
        rough = self.auction.open(OPENING_STEPS)
        self.best.prove(rough.duals)
        if self.pricer.arcs > SLOW_PRICING:
            self.best.keep(from_blend(space, space.trades, rough, bands=FEW_BANDS))
        relaxed = self.auction.run(SETTLING_STEPS)
        self.best.prove(relaxed.duals)
        self.consider(from_blend(space, space.trades, relaxed))
        return relaxed

    def plan_alone(self) -> None:
        """For the summary, and so that no firm that stays out of the market does worse than it would alone."""
        alone = without_trade(self.pricer)
        if not self.space.stopped:
            self.context.detail("alone", {"firm": self.space.network.names, "profit": alone.profits})
        self.best.fallback = alone.schedule
        self.best.keep(alone)
        self.best.keep(self.best.draft.with_better_of(alone.schedule))

    def generate_columns(self, relaxed: Relaxed) -> None:
        space, best = self.space, self.best
        master = Master(self.pricer, space.trades, np.full(space.network.size, self.ruled))
        master.add([best.fallback, best.draft.schedule, self.latest.schedule, *relaxed.schedules])
        for relaxed in islice(master.rounds(self.context, best.duals), MASTER_ROUNDS):
            best.prove(relaxed.duals)
        self.consider(from_blend(space, space.trades, relaxed))
        self.polish(space.trades, self.calendars(relaxed))

    def improve(self, iterations: int | None) -> None:
        stalled, patience = 0, min(STALL, self.cells // CELLS_PER_ROUND)
        for number in count() if iterations is None else range(iterations):
            if self.context.should_stop() or stalled == patience:
                return
            before = self.best.profit
            self.explore(number)
            stalled = 0 if self.best.profit - before > HEADWAY * (self.best.bound - before) else stalled + 1

    def explore(self, number: int) -> None:
        """Another auction ends in another blend of nearly the same worth, which rounds to other calendars."""
        space, rng = self.space, self.context.rng
        trades = self.terms(number)
        auction = Auction(self.pricer, trades, self.auction)
        relaxed = auction.run(int(rng.integers(150, 250)))
        draft = from_blend(space, trades, relaxed)
        if self.size > MOST_FOR_LP:
            draft = cushioned(draft, trades, lambda more: from_blend(space, trades, auction.run(100, 0.01, more)))
        self.consider(draft)
        mixed = self.best.draft.schedule.taking(rng.random(space.network.size) < 0.3, self.calendars(relaxed))
        self.polish(trades, mixed if number % 2 else draft.schedule)

    def terms(self, number: int) -> Trades:
        """Derived quotes make the rules non-linear. Where that matters, each round holds them under caps of its own.

        Caps begin at the latest draft's quotes, and then vary around the best plan's. Some drop to the next
        lost-unit cost below, which wins that outsourcer as a customer.
        """
        space, rng = self.space, self.context.rng
        if not (self.ruled and space.derived.any() and len(space.trades.order)):
            return space.trades
        size = space.network.size
        spread = rng.normal(0, 0.1 * rng.random(), size) * (rng.random(size) < 0.5)
        quote = self.latest.quote if number < 2 else self.best.draft.quote * np.exp(spread)
        limits = np.sort(space.reference.lost_unit_cost[space.network.outsourcer])
        below = limits[np.maximum(np.searchsorted(limits, quote, side="right") - 1, 0)]
        return space.trades_at(np.minimum(quote, np.where(rng.random(size) < 0.5, below, limits[-1])))

    def calendars(self, relaxed: Relaxed) -> Schedule:
        """One of the blend's schedules, but the latest draft's for a subcontractor that it could not carry."""
        if not relaxed.schedules:
            return self.latest.schedule
        schedule = relaxed.schedules[-1]
        short = Draft(self.space, schedule._replace(rate=level_tops(self.space, schedule)), NO_DELIVERIES).short
        return schedule.taking(short, self.latest.schedule)

    def polish(self, trades: Trades, schedule: Schedule) -> None:
        if self.size > MOST_FOR_LP or self.context.should_stop():
            return
        draft = from_calendars(self.space, trades, schedule, self.best.duals.value, self.context, ruled=self.ruled)
        if draft is not None:
            self.consider(draft)

    def consider(self, draft: Draft) -> None:
        self.latest = draft
        self.ruled |= not draft.valid
        self.best.keep(draft)
