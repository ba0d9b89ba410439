"""A policy as four genes: its kind, regular rate, reorder gap and order quantity."""

from __future__ import annotations

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_hedging.policy import Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import stream_key, trial_run
from makebuy_hedging.simulation import Array, Simulator
from makebuy_hedging.sizing import size
from makebuy_hedging.space import GAP, QUANTITY, RATE, Space
from makebuy_hedging.thresholds import survey

GENES = {RATE: 1, GAP: 2, QUANTITY: 3}
EVENTS = 100_000
AT_ONCE = 64


class HedgingEncoding(Encoding):
    """Thresholds are not genes: each vector gets the cheapest that meet the service level, so every plan is valid.

    Fitness is the cost on one fixed sample, small and the same for all vectors, so that their differences are far
    more exact than their values. ``decode`` sets the thresholds again on a large sample, with the solvers' margin.
    """

    size = 4
    tolerance = 0.1

    def __init__(self, evaluator: Evaluator[HedgingProblem]) -> None:
        problem = evaluator.problem
        self._seed = evaluator.seed
        self._simulator = Simulator(problem, evaluator.threads)
        self._spaces = [Space(problem, name) for name in problem.policies or problem.asked_policies]
        self._run = trial_run(problem, stream_key(evaluator.seed, "fitness"), EVENTS, 8, self._spaces[-1].busiest())

    def decode(self, vector: Array) -> PlanLike:
        (genes,) = self.genes(vector)
        return size(self._simulator, self._policy(genes), self._seed).plan()

    def fitness(self, population: Array) -> Array:
        policies = [self._policy(genes) for genes in self.genes(population)]
        distinct = list(dict.fromkeys(policies))
        costs: dict[Policy, float] = {}
        for first in range(0, len(distinct), AT_ONCE):
            some = distinct[first : first + AT_ONCE]
            costs.update(zip(some, survey(self._simulator, some, self._run).complete()[1].tolist(), strict=True))
        return np.array([costs[policy] for policy in policies], dtype=np.float64)

    def encode(self, plan: Plan) -> Array | None:
        policy, _ = read_policy(self._simulator.problem, plan["policy"])
        for index, space in enumerate(self._spaces):
            if space.name == policy.name:
                vector = np.full(self.size, 0.5)
                vector[0] = (index + 0.5) / len(self._spaces)
                vector[[GENES[axis] for axis in space.axes]] = space.point(policy)
                return vector
        return None

    def _policy(self, genes: Array) -> Policy:
        space = self._spaces[min(int(genes[0] * len(self._spaces)), len(self._spaces) - 1)]
        return space.policy([float(genes[GENES[axis]]) for axis in space.axes])
