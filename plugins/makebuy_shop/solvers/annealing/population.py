"""Chains that cool side by side, a thread each. From time to time the worse half takes up the better half's plans."""

from __future__ import annotations

import math
import time
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from makebuy import Context
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_shop.solvers.annealing.chain import Chain
from makebuy_shop.solvers.annealing.construction import first_plans
from makebuy_shop.solvers.annealing.guidance import Guidance

HOTTEST = 0.6
COLDEST = 0.04
"""Both temperatures are multiples of the best plan's avoidable cost for each job."""
WARM = 0.2
"""The first temperature for a user's plan that is already good, so that it is improved and not discarded."""
PENALTY_SHARE = 0.5
"""Until a plan is valid, temperatures scale with this share of the penalty, so that a miss can pass between jobs."""
MISS_SHARE = 0.15
"""Until then, a miss also costs little beyond its length, which leads to a valid plan more smoothly."""
SELECTIONS = 20
"""How often in a cooling the chains meet and are compared."""
LONGEST_STAGE = 0.25
"""The seconds after which the chains pause so that their best plan can be offered."""


class Cooling(NamedTuple):
    """One fall of the temperature. It ends after these rounds or at this time, whichever comes first."""

    rounds: float
    began: float
    ends: float
    hottest: float

    def progress(self, rounds_done: int) -> float:
        """Return how far a chain has come, from 0 to 1."""
        elapsed_share = (time.monotonic() - self.began) / max(self.ends - self.began, 1e-9)
        return max(rounds_done / self.rounds, elapsed_share)


class Population:
    """The chains of one solve.

    Attributes:
        chains: The chains.
    """

    def __init__(self, incumbent: Incumbent, guidance: Guidance, size: int, pool: Executor, context: Context) -> None:
        self._incumbent = incumbent
        self._guidance = guidance
        self._pool = pool
        self._context = context
        packed = incumbent.packed
        seeds = context.rng.integers(1 << 63, size=size).tolist()
        violation_cost = self._violation_cost()
        self.chains = [Chain(packed, guidance, seed, violation_cost) for seed in seeds]
        self._least_cost = float(packed.jobs["least_cost"].sum())

    def begin(self, ends: float) -> bool:
        """Give every chain a first plan, by this time. Return whether that is new, and not the incumbent."""

        def interrupted() -> bool:
            return self._context.should_stop() or time.monotonic() > ends

        packed, best = self._incumbent.packed, self._incumbent.solution
        schedule = self.chains[0].schedule
        schedule.load(*best)
        least_cost = schedule.penalised
        for solution, cost in first_plans(packed, self._guidance, self.chains[0].annealer, interrupted):
            if cost < least_cost:
                best, least_cost = solution, cost
        is_new = best is not self._incumbent.solution
        for chain in self.chains:
            chain.schedule.load(*best)
        self._incumbent.consider(schedule)
        # In a huge shop the next offer is far off, and an interrupted solve should not fall back on dispatching.
        self._incumbent.offer()
        return is_new

    def cool(self, cooling: Cooling) -> None:
        """Anneal all chains once, in stages, and hand their best plans to the incumbent after each."""
        rounds_done = [0] * len(self.chains)
        for selection in range(1, SELECTIONS + 1):
            goal = selection / SELECTIONS
            while any(cooling.progress(done) < goal for done in rounds_done):
                if self._context.should_stop():
                    return
                for chain in self.chains:
                    chain.schedule.miss_share = MISS_SHARE if self._incumbent.cost == math.inf else 1.0
                stage = partial(self._run_stage, cooling, goal, self._cost_scale())
                rounds_done = list(self._pool.map(stage, self.chains, rounds_done))
                self._collect()
            self._select()

    def _run_stage(self, cooling: Cooling, goal: float, scale: float, chain: Chain, rounds_done: int) -> int:
        stop_flag = self._context.stop_flag
        pause = time.monotonic() + LONGEST_STAGE if math.isfinite(cooling.ends) else math.inf
        while (progress := cooling.progress(rounds_done)) < goal and not stop_flag[0] and time.monotonic() < pause:
            chain.run_round(scale * cooling.hottest * (COLDEST / cooling.hottest) ** progress, stop_flag)
            rounds_done += 1
        return rounds_done

    def _collect(self) -> None:
        for chain in self.chains:
            if chain.annealer.best_cost < self._incumbent.cost:
                solution = Solution(*chain.annealer.best())
                # The chain's running total has rounding errors, so a plan that is kept is priced afresh.
                self._incumbent.consider(schedule_of(self._incumbent.packed, solution))
        if self._incumbent.cost == math.inf:
            nearest = min(self.chains, key=lambda chain: chain.schedule.penalised)
            self._incumbent.solution = Solution(*nearest.schedule.solution())
        self._incumbent.offer_if_due()

    def _select(self) -> None:
        ranked = sorted(self.chains, key=lambda chain: chain.schedule.penalised)
        for better, worse in zip(ranked[: len(ranked) // 2], reversed(ranked), strict=False):
            worse.schedule.load(*better.schedule.solution())

    def _cost_scale(self) -> float:
        """Return the best plan's avoidable cost for each job or, while no plan is valid, a share of the penalty."""
        if self._incumbent.cost == math.inf:
            return PENALTY_SHARE * min(chain.schedule.violation_cost for chain in self.chains)
        return max(self._incumbent.cost - self._least_cost, 0.0) / len(self._incumbent.packed.jobs)

    def _violation_cost(self) -> float:
        """Return a penalty that makes a missed deadline dearer than any one purchase, and than a job's usual cost."""
        packed = self._incumbent.packed
        cost_a_job = schedule_of(packed, self._incumbent.solution).cost / len(packed.jobs)
        return 2 * float(max(packed.jobs["price"].max(), packed.modes["price"].max(), cost_a_job)) or 1.0
