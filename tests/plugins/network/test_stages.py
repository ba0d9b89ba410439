"""The default solver's parts, each against the evaluator or brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.auction import Auction
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.pricing import Duals, Pricer
from makebuy_network.solvers.repair import made_valid
from makebuy_network.solvers.rounding import whole_deliveries
from makebuy_network.solvers.workspace import Workspace
from tests.plugins.network.brute_force import best_profit
from tests.plugins.network.instances import case, networks

SEEDS = st.integers(0, 2**32)


@settings(max_examples=12)
@given(networks(firms=2, days=3, rate=3, levels=2, orders=3), SEEDS)
def test_any_duals_give_a_bound(problem, seed):
    space, rng = Workspace(problem), np.random.default_rng(seed)
    pricer, best = Pricer(space), best_profit(problem)
    value, weight = Auction(pricer, space.trades).open(100).duals
    for noise in 0, 0.01, 0.1, 1, 10:
        duals = Duals(value + rng.normal(0, noise, value.shape), weight + rng.normal(0, noise, weight.shape))
        assert pricer.bound(duals, space.trades)[0] >= best - 1e-6


def test_a_stopped_pricing_claims_nothing():
    space = Workspace(case("5x5"), stop_flag=np.ones(1, np.uint8))
    pricer = Pricer(space)
    assert pricer.bound(Auction(pricer, space.trades).duals(), space.trades)[0] == np.inf


def careless_draft(problem, seed):
    space, rng = Workspace(problem), np.random.default_rng(seed)
    runs, trades = problem.reference.runs, space.trades
    rate = np.maximum(runs.rate, problem.network.max_rate[runs.firm] * rng.random(len(runs.rate)))
    share = rng.random(len(trades.most)) / np.bincount(trades.order)[trades.order]
    schedule = Schedule.of(problem.network, runs._replace(rate=rate))
    return Draft(space, schedule, trades.deliveries(np.floor(share * trades.most)))


@given(networks(), SEEDS)
def test_a_drafts_accounts_are_the_evaluators(problem, seed):
    draft = careless_draft(problem, seed)
    evaluation = makebuy.check(problem, draft.plan())
    assert draft.valid == evaluation.feasible
    if not draft.short.any():
        assert draft.gain + problem.reference.profit == pytest.approx(evaluation.details["firms"]["profit"])


@given(networks(), SEEDS)
def test_any_draft_can_be_made_valid(problem, seed):
    draft = careless_draft(problem, seed)
    mended = made_valid(draft, np.zeros_like(problem.network.demand), draft.space.reference_schedule)
    assert makebuy.check(problem, mended.plan()).feasible


def test_rounding_keeps_each_orders_total_and_each_sellers():
    space, rng = Workspace(case("5x5")), np.random.default_rng(1)
    trades = space.trades
    traded = rng.uniform(0.5, 10, len(trades.most))
    capacity = np.full_like(space.network.demand, 1e6)
    deliveries = whole_deliveries(space, trades, traded, capacity)
    whole = Draft(space, space.reference_schedule, deliveries).traded(trades)
    assert np.array_equal(whole, np.rint(whole))
    assert np.abs(np.bincount(trades.order, whole - traded)).max() < 1
    assert np.ptp(np.bincount(trades.seller, whole - traded)[trades.seller]) < 2
