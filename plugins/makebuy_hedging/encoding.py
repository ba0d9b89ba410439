"""A policy as four genes: its kind, regular rate, reorder gap and order quantity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_hedging.plant.policy import REGULAR, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.runs import BATCHES, Run, judging_run, stream_key, trial_run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.margin import threshold_run, with_safe_thresholds
from makebuy_hedging.thresholds.quantiles import estimate
from makebuy_hedging.thresholds.space import GAP, QUANTITY, RATE, DecisionSpace
from makebuy_hedging.violations import read_policy

KIND_GENE = 0
GENES = {RATE: 1, GAP: 2, QUANTITY: 3}
ORDERING_EVENTS = 50_000
"""The failures and repairs in the sample for a policy that places orders."""
FEWER_REPLICATIONS = 8
"""For a policy that places none, the sample is this many times smaller than the evaluator's."""
AT_ONCE = 64
"""The policies in one simulation. Each holds a survival function for every batch, so this caps the memory."""
SCANNED_RATES = 33
"""The regular rates that are priced in advance, to find those that are hopeless."""
HOPELESS = 1.1
"""A regular rate is hopeless if it costs this many times as much as the best."""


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
        spaces = [DecisionSpace(problem, name) for name in problem.policies or problem.asked_policies]
        self._runs = {space.name: self._sample(space) for space in spaces}
        self._spaces = [self._without_hopeless_rates(space) for space in spaces]

    def decode(self, vector: Floats) -> PlanLike:
        """Return the plan of a vector, with safe thresholds."""
        (genes,) = self.genes(vector)
        policy = self._policy(genes)
        run = threshold_run(self._simulator.plant, policy, self._seed)
        return with_safe_thresholds(self._simulator, policy, run).plan()

    def fitness(self, population: Floats) -> Floats:
        """Return the estimated cost a day of each vector."""
        policies = [self._policy(genes) for genes in self.genes(population)]
        costs: dict[Policy, float] = {}
        for name in self._runs:
            distinct = [policy for policy in dict.fromkeys(policies) if policy.name == name]
            for first in range(0, len(distinct), AT_ONCE):
                some = distinct[first : first + AT_ONCE]
                costs.update(zip(some, self._costs(some), strict=True))
        return np.array([costs[policy] for policy in policies], dtype=np.float64)

    def encode(self, plan: Plan) -> Floats | None:
        """Return the vector nearest to a plan's subcontracting, or None if its kind of policy is not searched."""
        policy, _ = read_policy(self._simulator.plant, plan["policy"])
        for index, space in enumerate(self._spaces):
            if space.name == policy.name:
                vector = np.full(self.size, 0.5)
                vector[KIND_GENE] = (index + 0.5) / len(self._spaces)
                for axis, position in zip(space.axes, space.point(policy), strict=True):
                    vector[GENES[axis]] = position
                return vector
        return None

    def _policy(self, genes: Floats) -> Policy:
        kinds = len(self._spaces)
        space = self._spaces[min(int(genes[KIND_GENE] * kinds), kinds - 1)]
        return space.policy([float(genes[GENES[axis]]) for axis in space.axes])

    def _costs(self, policies: list[Policy]) -> list[float]:
        """Price policies of one kind."""
        estimates = estimate(self._simulator, policies, self._runs[policies[0].name])
        return [priced.cost for priced in estimates.optimised()]

    def _sample(self, space: DecisionSpace) -> Run:
        key = stream_key(self._seed, "fitness")
        if QUANTITY in space.axes:
            return trial_run(space.plant, key, ORDERING_EVENTS, busiest=space.busiest())
        # Without orders a stock may drift, and its cost is then the evaluator's only over the evaluator's days.
        judging = judging_run(space.plant, space.busiest(), key)
        replications = max(2, judging.replications // FEWER_REPLICATIONS)
        batches = min(replications, BATCHES)
        return replace(judging, batches=batches, batch_size=round(replications / batches))

    def _without_hopeless_rates(self, space: DecisionSpace) -> DecisionSpace:
        """Just above the mean shortfall, stock wanders so far and so slowly that no small sample can price it."""
        if space.name != REGULAR or RATE not in space.axes:
            return space
        policies = [space.policy([position]) for position in np.linspace(0, 1, SCANNED_RATES).tolist()]
        costs = np.array(self._costs(policies))
        below_the_best = costs[: costs.argmin()]
        hopeless = np.flatnonzero(below_the_best > HOPELESS * costs.min())
        if not len(hopeless):
            return space
        # The last one counts, so that a lucky sample at a lower rate does not.
        return replace(space, least_rate=policies[hopeless[-1]].regular_rate)
