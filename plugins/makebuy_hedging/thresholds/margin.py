"""Thresholds with a safety margin, so that a plan meets its service level again on replications it has never seen."""

from __future__ import annotations

import math

from makebuy_hedging.plant.averages import Plant
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.intervals import NORMAL_95, student
from makebuy_hedging.simulation.runs import Run, judging_run, stream_key
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.quantiles import estimate

SAFETY = 4.0
"""The standard deviations between what the evaluator is expected to find and a violation: about 1 in 30,000."""
MOST_BATCHES = 32
"""Enough batches to estimate a standard error. Each holds a survival function, so more would only take memory."""


def threshold_run(plant: Plant, policy: Policy, seed: int, effort: int = 1) -> Run:
    """Return the run on which the final thresholds are set.

    It has twice the evaluator's replications for each unit of effort. They are as long as the evaluator's, because a
    shortfall may grow up to the horizon.
    """
    judging = judging_run(plant, policy)
    replications = 2 * judging.replications
    batches = min(MOST_BATCHES, replications)
    return Run(stream_key(seed, "sizing"), judging.days, effort * batches, batch_size=round(replications / batches))


def service_margin(plant: Plant, policy: Policy, run: Run) -> float:
    """Return the margin to keep below the allowed time out of stock, in standard errors of this run.

    If this run's error is s and the evaluator's e, their estimates differ by sqrt(s² + e²) times a normal deviate,
    and the evaluator forgives 1.96 e of that.
    """
    judging = judging_run(plant, policy)
    error_ratio = math.sqrt(run.days * run.replications / (judging.days * judging.replications))
    return student(SAFETY, run.batches - 1) * math.hypot(1, error_ratio) - NORMAL_95 * error_ratio


def with_safe_thresholds(simulator: Simulator, policy: Policy, run: Run) -> Policy:
    """Return the policy with the cheapest thresholds that this run shows to meet the service level safely."""
    margin = service_margin(simulator.plant, policy, run)
    return estimate(simulator, [policy], run, margin).best().policy
