"""Projected subgradient ascent with momentum and a geometrically shrinking step.

    direction ← MOMENTUM · direction + (1 − MOMENTUM) · (work in a slot / its capacity − 1)
    λ ← max(0, λ + step · direction)

The method moves on even when the bound falls. A method that insists on ascent, such as the volume algorithm, can stay
at λ = 0 in a lightly loaded shop, where jobs dodge any narrow price for nothing.
"""

from __future__ import annotations

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats
from makebuy_ext.shop.relaxation import ANSWER, Relaxation
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.solvers.lagrangian.grid import last_useful_finishes

FIRST_STEP = 3.0
LAST_STEP = 0.015
"""Both steps are multiples of the avoidable cost of a first plan for each unit of work."""
MOMENTUM = 0.7
MOST_OVERLOAD = 8.0
"""At first all jobs crowd into the same few slots. Uncapped, that raises prices that take many passes to fall again."""
AVERAGING = 0.1
"""The weight of the newest pass in the jobs' average finishes."""
BUDGET_STEP = 0.3
"""The budget's multiplier is a surcharge on every price, so its step is a pure number."""
ROUNDING = 1e-14
"""The relative error allowed for in each sum behind a bound."""


class Duals(NamedTuple):
    """Multipliers, and what the jobs' subproblems make of them.

    Attributes:
        edges: When each slot begins. The last slot never ends, and has no multiplier.
        capacities: The working time of one unit, by machine and slot.
        multipliers: The price of a unit of working time, by machine and slot.
        value: The Lagrangian. No plan's cost, without that of its makespan, is lower.
        made: Each job's cost at these prices if it is made.
        bought: Each job's cost at these prices if it is bought.
        finishes: When each job ends in its subproblem, averaged over the last passes.
    """

    edges: NDArray[np.int64]
    capacities: NDArray[np.int64]
    multipliers: Floats
    value: float
    made: Floats
    bought: Floats
    finishes: Floats


class SubgradientMethod:
    """Raises the Lagrangian bound, one pass over the jobs at a time.

    Attributes:
        best: The duals of the highest bound.
        settled: Whether the multipliers stay at 0, which makes them optimal.
    """

    def __init__(self, packed: PackedShop, edges: NDArray[np.int64], plan_cost: float, threads: int) -> None:
        """Start from multipliers of 0. ``plan_cost`` is that of any plan, and sets the scale of the steps."""
        self._packed = packed
        last_finishes = last_useful_finishes(packed)
        self._relaxations = [Relaxation(packed.data, edges, last_finishes) for _ in range(threads)]
        unit_capacities = self._relaxations[0].capacities
        self._capacities = packed.units[:, None] * unit_capacities.astype(np.float64)
        self._multipliers = np.zeros(self._capacities.shape)
        self._direction = np.zeros(self._capacities.shape)
        self._budget_multiplier = 0.0

        least_costs = packed.jobs["least_cost"]
        work = packed.modes["duration"][packed.modes["machine"] >= 0].sum(dtype=np.float64)
        self._price_scale = max(plan_cost - least_costs.sum(), 0.0) / max(work, 1.0)
        self.best = Duals(
            edges,
            unit_capacities,
            self._multipliers,
            -math.inf,
            least_costs,
            packed.jobs["buy_cost"],
            np.zeros(len(least_costs)),
        )
        self.settled = False

    def iterate(self, progress: float, pool: Executor, stop_flag: NDArray[np.uint8]) -> None:
        """Solve the subproblems and move the multipliers. ``progress`` runs from 0 to 1, and shrinks the step."""
        answers, usage = self._solve_subproblems(pool, stop_flag)
        if stop_flag[0]:
            return
        self._record(answers)

        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
        open_slots = self._capacities > 0
        overload = np.divide(usage - self._capacities, self._capacities, np.zeros(usage.shape), where=open_slots)
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * overload.clip(max=MOST_OVERLOAD)
        self._multipliers = (self._multipliers + step * self._price_scale * self._direction).clip(0)
        budget, spending = self._packed.budget, float(answers["spending"].sum())
        if math.isfinite(budget) and max(spending, budget) > 0:
            overspending = (spending - budget) / max(spending, budget)
            self._budget_multiplier = max(self._budget_multiplier + step * BUDGET_STEP * overspending, 0.0)
        pressed = self._price_scale > 0 and (overload > 0).any()
        self.settled = not (
            pressed or self._multipliers.any() or self.best.multipliers.any() or self._budget_multiplier
        )

    def _solve_subproblems(self, pool: Executor, stop_flag: NDArray[np.uint8]) -> tuple[NDArray[np.void], Floats]:
        """Return each job's answer, and the work of all by machine and slot."""
        job_count, parts = len(self._packed.jobs), len(self._relaxations)
        answers = np.zeros(job_count, ANSWER)

        def solve_part(part: int) -> Floats:
            relaxation = self._relaxations[part]
            relaxation.set_multipliers(self._multipliers, self._budget_multiplier)
            first, end = job_count * part // parts, job_count * (part + 1) // parts
            return relaxation.solve(first, end, answers, stop_flag)

        others = [pool.submit(solve_part, part) for part in range(1, parts)]
        usage = solve_part(0)
        for other in others:
            usage += other.result()
        return answers, usage

    def _record(self, answers: NDArray[np.void]) -> None:
        jobs, made = self._packed.jobs, answers["made"]
        finishes = self.best.finishes + AVERAGING * (answers["finish"] - self.best.finishes)
        self.best = self.best._replace(finishes=finishes)
        bought = jobs["buy_cost"] + self._budget_multiplier * jobs["price"]
        job_values = float(np.minimum(made, bought).sum())
        capacity_value = float((self._multipliers * self._capacities).sum())
        budget_value = self._budget_multiplier * self._packed.budget if self._budget_multiplier else 0.0
        # Each step's price is a difference of running totals, which can be as large as the capacity's value.
        error = ROUNDING * (
            job_values + budget_value + capacity_value * (len(self._packed.steps) + len(self.best.edges))
        )
        value = job_values - capacity_value - budget_value - error
        if value > self.best.value:
            self.best = self.best._replace(multipliers=self._multipliers, value=value, made=made, bought=bought)
