"""The default solver's work on each kind of policy: search, then thresholds as tight as the sample allows."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from makebuy import Context
from makebuy_hedging.policy import GENERAL, REGULAR, URGENT, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation import Simulator
from makebuy_hedging.solvers.comparison import Finalist, compare_policies, starting_policy
from makebuy_hedging.solvers.search import ROUNDS, Search
from makebuy_hedging.space import Space

DEAR_MARGIN = 0.003
"""A margin on service that adds more than this share to the cost is worth a larger sample."""
GREATER_EFFORT = 6


class Contest:
    def __init__(self, problem: HedgingProblem, context: Context, iterations: int | None) -> None:
        self.problem, self.context = problem, context
        self.rounds, self.timed = ROUNDS if iterations is None else iterations, iterations is None
        self.start = starting_policy(problem, context)
        self.found: dict[str, Finalist] = {}

    def run(self) -> None:
        compare_policies(self.problem, self.context, self._optimise, timed=self.timed)

    def _optimise(self, simulator: Simulator, name: str, until: float) -> Finalist:
        if name not in self.found:
            search = Search(simulator, Space(self.problem, name), self.context.seed)
            self.found[name] = self._finish(search, search.fit_rate(search.descend(self.start, self.rounds, until)))
        if name != GENERAL:
            return self.found[name]
        # The regular and urgent policies are general ones too, but on edges of its space that a search may miss.
        simpler = [
            self._optimise(simulator, kind, until) for kind in (REGULAR, URGENT) if not self.problem.obstacle(kind)
        ]
        best = min([self.found[name], *simpler], key=lambda finalist: finalist.cost)
        return replace(best, policy=replace(best.policy, name=GENERAL))

    def _finish(self, search: Search, policy: Policy) -> Finalist:
        began = time.monotonic()
        sized = search.size(policy)
        cost, without_margin = sized.best()[1], sized.without_margin().best()[1]
        could_win = without_margin < min((finalist.cost for finalist in self.found.values()), default=math.inf)
        has_time = not self.timed or 3 * GREATER_EFFORT * (time.monotonic() - began) < self.context.remaining()
        if cost > (1 + DEAR_MARGIN) * without_margin and could_win and has_time:
            sized = search.size(policy, GREATER_EFFORT)
        return Finalist(*sized.best(), search.surveys)
