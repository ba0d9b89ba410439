"""The best plan and the best bound so far."""

from __future__ import annotations

import numpy as np

from makebuy import Context
from makebuy_network.firms.plans import NO_DELIVERIES
from makebuy_network.solvers.lagrangian.pricing import Duals, Pricer
from makebuy_network.solvers.primal.repair import repaired
from makebuy_network.solvers.solutions.solution import Solution


class Incumbent:
    """Keeps the best valid solution and the best Lagrangian bound, and hands each improvement to the context.

    Attributes:
        solution: The best valid solution.
        bound: The least upper bound.
        duals: Those that prove the bound.
        fallback: The best runs known for each firm without trade.
    """

    def __init__(self, pricer: Pricer, context: Context) -> None:
        self._pricer = pricer
        self._context = context
        data = pricer.data
        self.solution = Solution(data, data.reference_schedule, NO_DELIVERIES)
        self.bound = np.inf
        self.duals = Duals(np.zeros_like(data.network.demand), np.ones(data.network.size))
        self.fallback = data.reference_schedule
        if context.start is not None:
            self.update_solution(Solution.of(data, context.start))

    @property
    def profit(self) -> float:
        """The best solution's total profit."""
        return self.solution.profit

    def update_bound(self, duals: Duals) -> None:
        """Take the bound of these duals if it is better."""
        bound, _ = self._pricer.bound(duals, self._pricer.data.trades)
        if bound < self.bound:
            self.bound = bound
            self.duals = duals
            self._context.bound(bound)

    def update_solution(self, solution: Solution) -> None:
        """Take a solution if it is better once it has been repaired."""
        if solution.profit > self.profit or solution.short.any():
            solution = repaired(solution, self.duals.value, self.fallback)
        # The offer is tentative, as the evaluator rounds differently where a firm is exactly at its reference profit.
        if solution.profit > self.profit and self._context.offer(solution.plan(), tentative=True) is not None:
            self.solution = solution
