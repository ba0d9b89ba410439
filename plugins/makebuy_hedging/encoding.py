"""A policy as four genes: its kind, regular rate, reorder gap and order quantity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_hedging.policy import REGULAR, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import Run, judging_run, stream_key, trial_run
from makebuy_hedging.simulation import Floats, Simulator
from makebuy_hedging.sizing import size
from makebuy_hedging.space import GAP, QUANTITY, RATE, Space
from makebuy_hedging.thresholds import survey

GENES = {RATE: 1, GAP: 2, QUANTITY: 3}
ORDERING_EVENTS = 50_000
FEWER_REPLICATIONS = 8
"""Than the evaluator makes, for a policy that places no orders."""
AT_ONCE = 64
HOPELESS = 1.1
"""Times the cost of the best regular rate."""


class HedgingEncoding(Encoding):
    """Thresholds are not genes: each vector gets the cheapest that meet the service level, so every plan is valid.

    Fitness is the cost on a fixed sample, small and the same for all vectors, so that their differences are far more
    exact than their values. ``decode`` sets the thresholds again on a large sample, with the solvers' margin.
    """

    size = 4
    tolerance = 0.05

    def __init__(self, evaluator: Evaluator[HedgingProblem]) -> None:
        problem = evaluator.problem
        self._seed = evaluator.seed
        self._simulator = Simulator(problem, evaluator.threads)
        spaces = [Space(problem, name) for name in problem.policies or problem.asked_policies]
        self._runs = {space.name: self._sample(space) for space in spaces}
        self._spaces = [self._without_hopeless_rates(space) for space in spaces]

    def decode(self, vector: Floats) -> PlanLike:
        (genes,) = self.genes(vector)
        return size(self._simulator, self._policy(genes), self._seed).plan()

    def fitness(self, population: Floats) -> Floats:
        policies = [self._policy(genes) for genes in self.genes(population)]
        costs: dict[Policy, float] = {}
        for name in self._runs:
            distinct = [policy for policy in dict.fromkeys(policies) if policy.name == name]
            for first in range(0, len(distinct), AT_ONCE):
                some = distinct[first : first + AT_ONCE]
                costs.update(zip(some, self._costs(some).tolist(), strict=True))
        return np.array([costs[policy] for policy in policies], dtype=np.float64)

    def encode(self, plan: Plan) -> Floats | None:
        policy, _ = read_policy(self._simulator.problem, plan["policy"])
        for index, space in enumerate(self._spaces):
            if space.name == policy.name:
                vector = np.full(self.size, 0.5)
                vector[0] = (index + 0.5) / len(self._spaces)
                vector[[GENES[axis] for axis in space.axes]] = space.point(policy)
                return vector
        return None

    def _policy(self, genes: Floats) -> Policy:
        space = self._spaces[min(int(genes[0] * len(self._spaces)), len(self._spaces) - 1)]
        return space.policy([float(genes[GENES[axis]]) for axis in space.axes])

    def _costs(self, policies: list[Policy]) -> Floats:
        return survey(self._simulator, policies, self._runs[policies[0].name]).complete()[1]

    def _sample(self, space: Space) -> Run:
        key = stream_key(self._seed, "fitness")
        if QUANTITY in space.axes:
            return trial_run(space.problem, key, ORDERING_EVENTS, 8, space.busiest())
        # Without orders a stock may drift, and its cost is then the evaluator's only over the evaluator's days.
        judging = judging_run(space.problem, space.busiest(), key)
        replications = max(2, judging.replications // FEWER_REPLICATIONS)
        batches = min(replications, 8)
        return replace(judging, batches=batches, batch=round(replications / batches))

    def _without_hopeless_rates(self, space: Space) -> Space:
        """Just above the mean shortfall, stock wanders so far and so slowly that no small sample can price it."""
        if space.name != REGULAR or RATE not in space.axes:
            return space
        policies = [space.policy([position]) for position in np.linspace(0, 1, 33).tolist()]
        costs = self._costs(policies)
        # The last rate that is hopeless, so that a lucky sample at a lower one does not count.
        hopeless = np.flatnonzero(costs[: costs.argmin()] > HOPELESS * costs.min())
        return replace(space, least_rate=policies[hopeless[-1]].regular_rate) if len(hopeless) else space
