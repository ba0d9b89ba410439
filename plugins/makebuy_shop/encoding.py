"""Random keys: a priority and a wish to buy for each job, and a mode for each step that has several."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_shop.problem import ShopProblem
from makebuy_threads import in_slices

if TYPE_CHECKING:
    from makebuy_ext.shop.schedule import Schedule

BUY_FROM = 0.75
"""A job asks to be bought from this value of its gene on. Most jobs are made, and a late one is bought anyway."""
INVALID = 1e100
"""The least fitness of a plan that misses a deadline or the budget."""


class ShopEncoding(Encoding):
    """Decodes by the serial schedule generation scheme of ``dispatch``, with the jobs in the order of their keys.

    A mode gene below a half leaves the choice to that scheme, and the upper half is divided among the step's modes.
    """

    def __init__(self, evaluator: Evaluator[ShopProblem]) -> None:
        from makebuy_shop.schedules.packing import PackedShop

        self._packed = PackedShop(evaluator.problem.shop)
        self._threads = evaluator.threads
        steps = self._packed.steps
        mode_counts = steps["mode_end"] - steps["first_mode"]
        self._flexible = np.flatnonzero(mode_counts > 1)
        self._mode_counts = mode_counts[self._flexible]
        self._job_count = len(self._packed.jobs)
        self.size = 2 * self._job_count + len(self._flexible)

    def decode(self, vector: Floats) -> PlanLike:
        """Return the plan that a vector stands for."""
        from makebuy_ext.shop.schedule import Schedule
        from makebuy_shop.schedules.solutions import Solution, plan_of

        schedule = Schedule(self._packed.data)
        self._dispatch(self.genes(vector)[0], schedule)
        return plan_of(self._packed, Solution(*schedule.solution()))

    def fitness(self, population: Floats) -> Floats:
        """Return the cost of each vector's plan. Invalid plans rank behind all others, by how much they miss."""
        from makebuy_ext.shop.schedule import Schedule

        genes = self.genes(population)

        def score(rows: slice) -> list[float]:
            schedule = Schedule(self._packed.data)
            schedule.violation_cost = INVALID
            scores = []
            for vector in genes[rows]:
                self._dispatch(vector, schedule)
                scores.append(schedule.penalised)
            return scores

        return np.concatenate(in_slices(score, len(genes), self._threads))

    def encode(self, plan: Plan) -> Floats:
        """Return a vector with the plan's purchases and modes, and the made jobs in the order in which they finish."""
        from makebuy_shop.schedules.solutions import bought_jobs, solution_of

        packed = self._packed
        solution = solution_of(packed, plan)
        ranks = np.argsort(np.argsort(solution.finishes[packed.jobs["last_step"]], kind="stable"))
        priorities = (ranks + 0.5) / max(self._job_count, 1)
        wishes = np.where(bought_jobs(packed, solution), (1 + BUY_FROM) / 2, BUY_FROM / 2)
        choices = solution.modes[self._flexible] - packed.steps["first_mode"][self._flexible]
        modes = np.where(choices < 0, 0.25, 0.5 + 0.5 * (choices + 0.5) / self._mode_counts)
        return np.concatenate([priorities, wishes, modes])

    def _dispatch(self, genes: Floats, schedule: Schedule) -> None:
        from makebuy_ext.shop.dispatching import Dispatcher

        jobs, steps = self._packed.jobs, self._packed.steps
        priorities, wishes, mode_genes = np.split(genes, [self._job_count, 2 * self._job_count])
        # A job that cannot be bought and must be on time goes first, or it would seldom find room.
        can_yield = np.isfinite(jobs["buy_cost"]) & (jobs["must_buy"] == 0)
        can_yield |= (jobs["deadline"] > jobs["due"]) & (jobs["must_buy"] == 0)
        order = np.lexsort((priorities, can_yield)).astype(np.int32)
        choices = np.minimum(np.floor((2 * mode_genes - 1) * self._mode_counts), self._mode_counts - 1)
        fixed_modes = np.full(len(steps), -1, np.int32)
        fixed_modes[self._flexible] = np.where(choices < 0, -1, steps["first_mode"][self._flexible] + choices)
        Dispatcher(schedule).dispatch(order, (wishes >= BUY_FROM).view(np.uint8), fixed_modes)
