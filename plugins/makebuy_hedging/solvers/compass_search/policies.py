"""The default solver's steps for one kind of policy: search, fit the rate, and set safe thresholds."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from makebuy import Context
from makebuy_hedging.plant.policy import GENERAL, REGULAR, URGENT, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.solvers.compass_search.rates import NEAR_OFFSETS, WIDE_OFFSETS, estimate_nearby_rates
from makebuy_hedging.solvers.compass_search.search import ITERATIONS, CompassSearch, search_run
from makebuy_hedging.solvers.selection.ranking import Candidate, select_policy, starting_policy
from makebuy_hedging.thresholds.margin import service_margin, threshold_run
from makebuy_hedging.thresholds.quantiles import Estimates, Priced
from makebuy_hedging.thresholds.space import RATE, DecisionSpace

DEAR_MARGIN = 0.003
"""A margin on service that adds more than this share to the cost is worth a larger sample."""
GREATER_EFFORT = 6
"""That sample is this many times as large. Beyond it, the evaluator's own error sets the margin."""
TIME_RESERVE = 3
"""It is drawn only if the time left is this many times what it should take."""


class SampleAverageOptimiser:
    """Optimises each kind of policy on a fixed sample, and remembers the result."""

    def __init__(self, problem: HedgingProblem, context: Context, iterations: int | None) -> None:
        self.problem = problem
        self.context = context
        self.timed = iterations is None
        self.iterations = ITERATIONS if iterations is None else iterations
        self.start = starting_policy(problem, context)
        self.found: dict[str, Candidate] = {}

    def run(self) -> None:
        """Offer the best policy of all kinds."""
        select_policy(self.problem, self.context, self._best_of_kind, timed=self.timed)

    def _best_of_kind(self, simulator: Simulator, name: str, until: float) -> Candidate:
        names = [name]
        if name == GENERAL:
            # The regular and urgent policies are general ones too, but on edges of its space that a search may miss.
            names += [special for special in (REGULAR, URGENT) if not self.problem.obstacle(special)]
        for kind in names:
            if kind not in self.found:
                self.found[kind] = self._optimise(simulator, DecisionSpace(self.problem, kind), until)
        best = min((self.found[kind] for kind in names), key=lambda candidate: candidate.cost)
        return replace(best, policy=replace(best.policy, name=name))

    def _optimise(self, simulator: Simulator, space: DecisionSpace, until: float) -> Candidate:
        run = search_run(space, self.context.seed)
        search = CompassSearch(simulator, space, run)
        policy = search.minimise(self.start, self.iterations, until)
        alternatives = list(search.estimates)
        if RATE in space.axes:
            nearby = estimate_nearby_rates(simulator, space, policy, WIDE_OFFSETS, run)
            alternatives.append(nearby)
            policy = replace(policy, regular_rate=nearby.best().policy.regular_rate)
        final = self._set_thresholds(simulator, space, policy)
        return Candidate(final.policy, final.cost, alternatives)

    def _set_thresholds(self, simulator: Simulator, space: DecisionSpace, policy: Policy) -> Priced:
        """Set them on a large fresh sample, and on a still larger one if that could pay."""
        began = time.monotonic()
        estimates = self._estimate_with_margin(simulator, space, policy, effort=1)
        best = estimates.best()
        without_margin = estimates.without_margin().best().cost
        seconds = time.monotonic() - began

        margin_is_dear = best.cost > (1 + DEAR_MARGIN) * without_margin
        could_win = without_margin < min((candidate.cost for candidate in self.found.values()), default=math.inf)
        has_time = not self.timed or TIME_RESERVE * GREATER_EFFORT * seconds < self.context.remaining()
        if margin_is_dear and could_win and has_time:
            return self._estimate_with_margin(simulator, space, policy, GREATER_EFFORT).best()
        return best

    def _estimate_with_margin(
        self, simulator: Simulator, space: DecisionSpace, policy: Policy, effort: int
    ) -> Estimates:
        run = threshold_run(self.problem, policy, self.context.seed, effort)
        margin = service_margin(self.problem, policy, run)
        return estimate_nearby_rates(simulator, space, policy, NEAR_OFFSETS, run, margin)
