"""Thresholds with a margin, so that a plan meets its service level again on replications it has never seen."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from makebuy_hedging.intervals import NORMAL_95, student
from makebuy_hedging.policy import Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.runs import Run, judging_run, stream_key, trial_run
from makebuy_hedging.simulation import Simulator
from makebuy_hedging.space import RATE, Space
from makebuy_hedging.thresholds import Survey, survey

SAFETY = 4.0
"""Standard deviations between what the evaluator is expected to find and a violation: about 1 in 30,000."""
BATCHES = 32
FEWEST_SEEN = 4
BLENDS = 8
"""Regular rates priced from one simulated rate to the next."""


def sizing_run(problem: HedgingProblem, policy: Policy, seed: int, effort: int = 1) -> Run:
    """Twice the evaluator's replications for each unit of effort, and as long: a shortfall may grow to the horizon."""
    judging = judging_run(problem, policy)
    batches = min(BATCHES, 2 * judging.replications)
    return Run(stream_key(seed, "sizing"), judging.days, effort * batches, round(2 * judging.replications / batches))


def caution(problem: HedgingProblem, policy: Policy, run: Run) -> float:
    """The margin to keep below the allowed time out of stock, in standard errors of this run.

    If this run's error is s and the evaluator's e, their estimates differ by sqrt(s² + e²) times a normal deviate,
    and the evaluator forgives 1.96 e of that.
    """
    judging = judging_run(problem, policy)
    ratio = math.sqrt(run.days * run.replications / (judging.days * judging.replications))
    return student(SAFETY, run.batches - 1) * math.hypot(1, ratio) - NORMAL_95 * ratio


def survey_rates(
    simulator: Simulator, space: Space, policy: Policy, rates: Sequence[float], run: Run, margin: float = 0.0
) -> Survey:
    """One policy at some regular rates, and by interpolation at many between them.

    The cheapest rate is usually the one whose threshold just fits under a storage step, so rates must be dense. Time
    out of stock is convex in the rate, so a straight line errs on the safe side.
    """
    knots = sorted(set(rates))
    simulated = survey(simulator, [replace(policy, regular_rate=rate) for rate in knots], run, margin)
    between = np.interp(np.arange(BLENDS * (len(knots) - 1) + 1) / BLENDS, range(len(knots)), knots)
    dense = sorted({space.tidy_rate(rate) for rate in between.tolist()})
    weights = np.array([np.interp(dense, knots, row) for row in np.eye(len(knots))]).T
    policies = [replace(policy, regular_rate=rate) for rate in dense]
    return Survey(space.problem, policies, simulated.brand, simulated.generic.blend(weights))


def size(simulator: Simulator, policy: Policy, seed: int) -> Policy:
    """The cheapest thresholds that safely meet the service level with this subcontracting."""
    run = sizing_run(simulator.problem, policy, seed)
    return survey(simulator, [policy], run, caution(simulator.problem, policy, run)).best()[0]


def first_plan(problem: HedgingProblem, seed: int) -> Policy:
    """A plan within milliseconds: generous subcontracting, a small sample, and so a wide margin."""
    space = Space(problem, problem.policies[0])
    policy = space.policy([0.8 if axis == RATE else 0.5 for axis in space.axes])
    run = trial_run(problem, stream_key(seed, "first plan"), 100_000, 16, policy)
    simulator = Simulator(problem)
    policy = survey(simulator, [policy], run, caution(problem, policy, run)).best()[0]
    # A sample that hardly ever ran out of stock cannot tell how much more would be safe, so that stock is doubled.
    brand, generic = (np.count_nonzero(one.out_of_stock) < FEWEST_SEEN for one in simulator.simulate([policy], run))
    return policy.raised(brand * policy.brand_threshold, generic * (policy.generic_threshold - policy.gap))
