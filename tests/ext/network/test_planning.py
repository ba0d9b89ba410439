"""The pricing, market and replanning kernels, through the thin code that feeds them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_ext.network.market import appraise, ship
from makebuy_network.network import NO_DELIVERIES
from makebuy_network.operations import operate
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.pricing import Pricer
from makebuy_network.solvers.replanning import replanned
from makebuy_network.solvers.workspace import Workspace
from tests.plugins.network.brute_force import cheapest_runs, rate_limits, run_cost
from tests.plugins.network.instances import case, networks


def longest_path(network, firm, value):
    """Over every run, at both ends of every level: nothing is pruned."""
    best = [0.0]
    for end in range(1, network.horizon + 1):
        best.append(
            max(
                best[start] + rate * value[start + 1 : end + 1].sum() - run_cost(network, firm, start, end, level, rate)
                for start in range(end)
                for level in range(network.level_count[firm])
                for rate in rate_limits(network, firm, level)
            )
        )
    return best[-1]


@settings(max_examples=40)
@given(networks(firms=2), st.integers(0, 999))
def test_pricing_finds_the_longest_path(problem, seed):
    network = problem.network
    value = np.random.default_rng(seed).uniform(-2, 8, network.demand.shape)
    schedule, profit = Pricer(Workspace(problem)).paths(value)
    assert profit == pytest.approx([longest_path(network, f, value[f]) for f in range(network.size)], abs=1e-5)
    operations = operate(network, schedule.runs(), NO_DELIVERIES)
    worth = (value * schedule.rate).sum(axis=1)
    assert profit == pytest.approx(worth - operations.production - operations.maintenance, abs=1e-5)


@settings(max_examples=40)
@given(networks(firms=2, days=4, levels=2))
def test_replanning_lies_between_the_reference_and_brute_force(problem):
    space = Workspace(problem)
    before = Draft(space, space.reference_schedule, NO_DELIVERIES)
    after = replanned(before, np.zeros_like(problem.network.demand))
    least = np.array([cheapest_runs(problem, firm, row[1:])[0] for firm, row in enumerate(problem.network.demand)])
    assert (after.burden <= before.burden).all()
    assert (after.burden >= least - 1e-6).all()


def test_replanning_improves_every_subcontractor_of_a_real_network_on_any_threads():
    drafts = []
    for threads in 1, 3:
        space = Workspace(case("5x5"), threads)
        before = Draft(space, space.reference_schedule, NO_DELIVERIES)
        drafts.append(replanned(before, np.zeros_like(space.network.demand)))
    assert (drafts[0].burden < before.burden)[~space.network.outsourcer].all()
    assert np.array_equal(drafts[0].schedule.rate, drafts[1].schedule.rate)


def test_stock_goes_to_the_best_order_and_is_split_between_ties():
    # One firm with 4 in stock, making 1 a day: an order on day 1 pays 5, and two on day 3 pay 8.
    outlets = np.array([0, 3]), np.array([1, 3, 3]), np.array([1.0]), np.array([4.0])
    value, share, flow = np.empty((1, 5)), np.empty(3), np.empty(3)
    appraise(outlets, np.array([5.0, 8, 8]), np.array([1e-6]), value, share, slice(0, 1))
    ship(outlets, np.array([[0.0, 1, 1, 1, 1]]), share, flow, slice(0, 1))
    assert value[0] == pytest.approx([5, 6, 7, 8, 0], abs=1e-5)
    assert flow == pytest.approx([0, 3.5, 3.5])
