"""The longest-path, stock-value and beam-search kernels, through the thin code that feeds them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_ext.network.stock_values import ship_stock, value_stock
from makebuy_network.firms.operations import operate
from makebuy_network.firms.plans import NO_DELIVERIES
from makebuy_network.solvers.lagrangian.pricing import Pricer
from makebuy_network.solvers.lagrangian.subgradient import Destinations
from makebuy_network.solvers.primal.beam_search import replanned
from makebuy_network.solvers.solutions.data import SolverData
from makebuy_network.solvers.solutions.solution import Solution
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
    schedule, profit = Pricer(SolverData(problem)).paths(value)
    assert profit == pytest.approx([longest_path(network, f, value[f]) for f in range(network.size)], abs=1e-5)
    operations = operate(network, schedule.runs(), NO_DELIVERIES)
    worth = (value * schedule.rate).sum(axis=1)
    assert profit == pytest.approx(worth - operations.production - operations.maintenance, abs=1e-5)


@settings(max_examples=40)
@given(networks(firms=2, days=4, levels=2))
def test_replanning_lies_between_the_reference_and_brute_force(problem):
    data = SolverData(problem)
    before = Solution(data, data.reference_schedule, NO_DELIVERIES)
    after = replanned(before, np.zeros_like(problem.network.demand))
    least = np.array([cheapest_runs(problem, firm, row[1:])[0] for firm, row in enumerate(problem.network.demand)])
    assert (after.total_cost <= before.total_cost).all()
    assert (after.total_cost >= least - 1e-6).all()


def test_replanning_improves_every_subcontractor_of_a_real_network_on_any_threads():
    solutions = []
    for threads in 1, 3:
        data = SolverData(case("5x5"), threads)
        before = Solution(data, data.reference_schedule, NO_DELIVERIES)
        solutions.append(replanned(before, np.zeros_like(data.network.demand)))
    assert (solutions[0].total_cost < before.total_cost)[~data.network.outsourcer].all()
    assert np.array_equal(solutions[0].schedule.rate, solutions[1].schedule.rate)


def test_stock_goes_to_the_best_order_and_is_split_between_ties():
    # One firm with 4 in stock, making 1 a day: an order on day 1 pays 5, and two on day 3 pay 8.
    destinations = Destinations(np.array([0, 3]), np.array([1, 3, 3]), np.array([1.0]), np.array([4.0]))
    value, share, flow = np.empty((1, 5)), np.empty(3), np.empty(3)
    price, temperature = np.array([5.0, 8, 8]), np.array([1e-6])
    value_stock(destinations, price=price, temperature=temperature, value=value, share=share, firms=slice(0, 1))
    ship_stock(destinations, rate=np.array([[0.0, 1, 1, 1, 1]]), share=share, flow=flow, firms=slice(0, 1))
    assert value[0] == pytest.approx([5, 6, 7, 8, 0], abs=1e-5)
    assert flow == pytest.approx([0, 3.5, 3.5])
