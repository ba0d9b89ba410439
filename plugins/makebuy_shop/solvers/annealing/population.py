"""Chains that cool side by side, several to a thread. From time to time the worst take up the best ones' plans."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from statistics import geometric_mean

from makebuy import Context, Table
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_shop.solvers.annealing.chain import SECONDS_A_ROUND, Chain
from makebuy_shop.solvers.annealing.construction import first_plans
from makebuy_shop.solvers.annealing.guidance import Guidance
from makebuy_shop.solvers.annealing.temperature import Cooling, cost_scale

ROUNDS_A_STEP = 1.2
MOST_CHAINS = 24
"""A thread runs as many chains, up to this number, as leaves each of them these rounds for each step of the shop."""
MOST_STEPS_A_LANE = 4_000
"""Nor do its chains have more steps than this together. Time beyond that is better spent on slower cooling."""
SELECTIONS = 20
CULLED_SHARE = 0.2
"""This often in a cooling, this share of the chains is replaced by copies of the best."""
LONGEST_STAGE = 0.25
"""The seconds after which the chains pause so that their best plan can be offered."""
STRICT_FROM = 0.85
"""From this progress on, chains are made to keep the deadlines and the budget."""
PENALTY_SHARE = 0.5
"""Until a plan is valid, temperatures scale with this share of the penalty, so that a miss can pass between jobs."""
REPAIR_ROUNDS = 10
STEPS_A_REPAIR_ROUND = 100
REPAIR_MARGIN = 1.25
"""A user's plan gets these rounds of descent, and more in a large shop. It is then kept unless this much dearer."""


class Population:
    """The chains of one solve, in lanes. Each lane is one thread's work."""

    def __init__(self, incumbent: Incumbent, guidance: Guidance, lanes: int, pool: Executor, context: Context) -> None:
        self._incumbent = incumbent
        self._guidance = guidance
        self._pool = pool
        self._context = context
        self._violation_cost = _first_violation_cost(incumbent)
        self._lanes = [[self._new_chain()] for _ in range(lanes)]

    @property
    def _chains(self) -> list[Chain]:
        return [chain for lane in self._lanes for chain in lane]

    def begin(self, ends: float) -> bool:
        """Give every chain a first plan, by this time. Return whether it comes from the user's starting plan."""

        def interrupted() -> bool:
            return self._context.should_stop() or time.monotonic() > ends

        incumbent, chain = self._incumbent, self._chains[0]
        repaired, repaired_cost = self._descend_from_repair(interrupted)
        best = incumbent.solution
        chain.schedule.load(*best)
        least_cost = chain.schedule.penalised
        for solution, cost in first_plans(incumbent.packed, self._guidance, chain.annealer, interrupted):
            if cost < least_cost:
                best, least_cost = solution, cost
        incumbent.consider(schedule_of(incumbent.packed, best))
        if repaired is not None and repaired_cost <= REPAIR_MARGIN * least_cost:
            best = repaired
        for chain in self._chains:
            chain.schedule.load(*best)
        # In a huge shop the next offer is far off, and an interrupted solve should not fall back on dispatching.
        incumbent.offer()
        return best is repaired

    def cool(self, cooling: Cooling) -> None:
        """Anneal all chains once, in stages, and hand their best plans to the incumbent after each."""
        self._grow(cooling)
        rounds_done = [0] * len(self._lanes)
        for selection in range(1, SELECTIONS + 1):
            goal = selection / SELECTIONS
            while any(cooling.progress(done) < goal for done in rounds_done):
                if self._context.should_stop():
                    return
                for chain in self._chains:
                    chain.aim_below(self._incumbent)
                stage = partial(self._run_stage, cooling, goal, self._cost_scale())
                rounds_done = list(self._pool.map(stage, self._lanes, rounds_done))
                self._collect()
            self._select()

    def moves(self) -> Table:
        """Return how many large and small moves the chains have priced exactly."""
        annealers = [chain.annealer for chain in self._chains]
        priced = [sum(one.large_moves_priced for one in annealers), sum(one.small_moves_priced for one in annealers)]
        return Table({"kind": ["large", "small"], "priced": priced})

    def _new_chain(self) -> Chain:
        seed = int(self._context.rng.integers(1 << 63))
        return Chain(self._incumbent, self._guidance, seed, self._violation_cost)

    def _descend_from_repair(self, interrupted: Callable[[], bool]) -> tuple[Solution | None, float]:
        """Return the user's repaired plan after a short descent, and its penalised cost."""
        if self._incumbent.repaired is None:
            return None, math.inf
        chain = self._chains[0]
        chain.schedule.load(*self._incumbent.repaired)
        for _ in range(REPAIR_ROUNDS + len(self._incumbent.packed.steps) // STEPS_A_REPAIR_ROUND):
            if not interrupted():
                chain.run_round(0.0, self._context.stop_flag, strict=True)
                chain.calm()
        self._incumbent.consider(chain.schedule)
        chain.schedule.violation_cost = self._violation_cost
        return Solution(*chain.schedule.solution()), chain.schedule.penalised

    def _grow(self, cooling: Cooling) -> None:
        """Add as many chains as this cooling has time for. Small shops gain more from that than from slower cooling."""
        rounds = min(cooling.rounds, (cooling.ends - cooling.began) / SECONDS_A_ROUND)
        steps = len(self._incumbent.packed.steps)
        size = min(int(rounds / (ROUNDS_A_STEP * steps)), MOST_CHAINS, MOST_STEPS_A_LANE // steps)
        for lane in self._lanes:
            while len(lane) < size:
                lane.append(self._new_chain())
                lane[-1].schedule.load(*lane[0].schedule.solution())

    def _run_stage(self, cooling: Cooling, goal: float, scale: float, lane: list[Chain], rounds_done: int) -> int:
        stop_flag = self._context.stop_flag
        pause = time.monotonic() + LONGEST_STAGE if math.isfinite(cooling.ends) else math.inf
        while (progress := cooling.progress(rounds_done)) < goal and not stop_flag[0] and time.monotonic() < pause:
            chain = lane[rounds_done % len(lane)]
            strict = progress >= STRICT_FROM or self._incumbent.cost == math.inf
            chain.run_round(scale * cooling.temperature(progress), stop_flag, strict=strict)
            if cooling.is_calm:
                chain.calm()
            rounds_done += 1
        return rounds_done

    def _collect(self) -> None:
        best = min((chain.annealer for chain in self._chains), key=lambda annealer: annealer.best_cost)
        if best.best_cost < self._incumbent.cost:
            # The chain's running total has rounding errors, so a plan that is kept is priced afresh.
            self._incumbent.consider(schedule_of(self._incumbent.packed, Solution(*best.best())))
        if self._incumbent.cost == math.inf:
            self._incumbent.solution = Solution(*self._ranked()[0].schedule.solution())
        self._incumbent.offer_if_due()

    def _select(self) -> None:
        ranked = self._ranked()
        culled = min(max(round(CULLED_SHARE * len(ranked)), 1), len(ranked) // 2)
        for better, worse in zip(ranked[:culled], reversed(ranked), strict=False):
            worse.schedule.load(*better.schedule.solution())

    def _ranked(self) -> list[Chain]:
        """Sort the chains by their cost at one penalty for all, the cheapest first."""
        penalty = geometric_mean(chain.schedule.violation_cost for chain in self._chains)
        return sorted(self._chains, key=lambda chain: chain.cost_at(penalty))

    def _cost_scale(self) -> float:
        if self._incumbent.cost == math.inf:
            return PENALTY_SHARE * min(chain.schedule.violation_cost for chain in self._chains)
        return cost_scale(self._incumbent, self._chains[0].schedule.typical_time)


def _first_violation_cost(incumbent: Incumbent) -> float:
    """Return a penalty that makes a missed deadline dearer than any one purchase, and than a job's usual cost."""
    packed = incumbent.packed
    cost_a_job = schedule_of(packed, incumbent.solution).cost / len(packed.jobs)
    return 2 * float(max(packed.jobs["price"].max(), packed.modes["price"].max(), cost_a_job)) or 1.0
