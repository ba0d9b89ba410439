"""The default solver's parts, each against the evaluator or brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.lagrangian.pricing import Duals, Pricer
from makebuy_network.solvers.lagrangian.subgradient import SubgradientMethod
from makebuy_network.solvers.primal.repair import repaired
from makebuy_network.solvers.primal.rounding import whole_deliveries
from makebuy_network.solvers.solutions.data import SolverData
from makebuy_network.solvers.solutions.solution import Solution
from tests.plugins.network.brute_force import best_profit
from tests.plugins.network.instances import case, networks

SEEDS = st.integers(0, 2**32)


@settings(max_examples=12)
@given(networks(firms=2, days=3, rate=3, levels=2, orders=3), SEEDS)
def test_any_duals_give_a_bound(problem, seed):
    data, rng = SolverData(problem), np.random.default_rng(seed)
    pricer, best = Pricer(data), best_profit(problem)
    value, weight = SubgradientMethod(pricer, data.trades).cold_start(100).duals
    for noise in 0, 0.01, 0.1, 1, 10:
        duals = Duals(value + rng.normal(0, noise, value.shape), weight + rng.normal(0, noise, weight.shape))
        assert pricer.bound(duals, data.trades)[0] >= best - 1e-6


def test_a_stopped_pricing_claims_nothing():
    data = SolverData(case("5x5"), stop_flag=np.ones(1, np.uint8))
    pricer = Pricer(data)
    assert pricer.bound(SubgradientMethod(pricer, data.trades).duals(), data.trades)[0] == np.inf


def careless_solution(problem, seed):
    data, rng = SolverData(problem), np.random.default_rng(seed)
    runs, trades = problem.reference.runs, data.trades
    rate = np.maximum(runs.rate, problem.network.max_rate[runs.firm] * rng.random(len(runs.rate)))
    share = rng.random(len(trades.most)) / np.bincount(trades.order)[trades.order]
    schedule = Schedule.of(runs._replace(rate=rate))
    return Solution(data, schedule, trades.deliveries(np.floor(share * trades.most)))


@given(networks(), SEEDS)
def test_a_solutions_accounts_are_the_evaluators(problem, seed):
    solution = careless_solution(problem, seed)
    evaluation = makebuy.check(problem, solution.plan())
    assert solution.valid == evaluation.feasible
    if not solution.short.any():
        assert solution.gain + problem.reference.profit == pytest.approx(evaluation.details["firms"]["profit"])


@given(networks(), SEEDS)
def test_any_solution_can_be_made_valid(problem, seed):
    solution = careless_solution(problem, seed)
    mended = repaired(solution, np.zeros_like(problem.network.demand), solution.data.reference_schedule)
    assert makebuy.check(problem, mended.plan()).feasible


def test_rounding_keeps_each_orders_total_and_each_sellers():
    data, rng = SolverData(case("5x5")), np.random.default_rng(1)
    trades = data.trades
    traded = rng.uniform(0.5, 10, len(trades.most))
    capacity = np.full_like(data.network.demand, 1e6)
    deliveries = whole_deliveries(data, trades, traded, capacity)
    whole = Solution(data, data.reference_schedule, deliveries).traded(trades)
    assert np.array_equal(whole, np.rint(whole))
    assert np.abs(np.bincount(trades.order, whole - traded)).max() < 1
    assert np.ptp(np.bincount(trades.seller, whole - traded)[trades.seller]) < 2
