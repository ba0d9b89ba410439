"""A valid plan within milliseconds, so that a solve that is stopped at once still has an answer."""

import numpy as np

from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.runs import stream_key, trial_run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.margin import with_safe_thresholds
from makebuy_hedging.thresholds.space import GAP, QUANTITY, RATE, DecisionSpace

GENEROUS = {RATE: 0.8, GAP: 0.5, QUANTITY: 0.5}
"""A point with so much subcontracting that shortfalls are short, and a small sample sees enough of them."""
EVENTS = 100_000
"""A tenth of the evaluator's sample, which makes the margin wide."""
BATCHES = 16
FEWEST_STOCK_OUTS = 4
"""If fewer batches than this ran out of stock, the sample cannot tell how much would be safe, and stock is doubled."""


def first_plan(problem: HedgingProblem, seed: int) -> Policy:
    """Return a policy of the simplest kind that can work, with generous subcontracting and stock."""
    space = DecisionSpace(problem, problem.policies[0])
    policy = space.policy([GENEROUS[axis] for axis in space.axes])
    run = trial_run(problem, stream_key(seed, "first plan"), EVENTS, BATCHES, busiest=policy)
    simulator = Simulator(problem)
    policy = with_safe_thresholds(simulator, policy, run)

    brand, generic = simulator.simulate([policy], run)
    brand_rise = generic_rise = 0.0
    if np.count_nonzero(brand.out_of_stock) < FEWEST_STOCK_OUTS:
        brand_rise = policy.brand_threshold
    if np.count_nonzero(generic.out_of_stock) < FEWEST_STOCK_OUTS:
        generic_rise = policy.generic_threshold - policy.reorder_gap
    return policy.raised(brand_rise, generic_rise)
