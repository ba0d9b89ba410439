"""The kernels that choose batches, against trying every choice."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_ext.batches import crew, lineups
from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.knapsack import Selection
from makebuy_ext.batches.ledger import Ledger
from makebuy_ext.batches.pricing import Pricing
from makebuy_ext.batches.search import improve
from tests.ext.batches.grids import NEVER, lp_cost, random_arrays

SEEDS = st.integers(0, 10**6)


def cuts_at_random_prices(arrays, count):
    net, base = np.empty((*arrays.shape, count)), np.empty((arrays.shape[0], count))
    for cut in range(count):
        prices = arrays.price * arrays.rng.uniform(0.5, 1, arrays.price.shape)
        Pricing(arrays.grid, np.ones(arrays.shape, bool)).net_costs(prices, net[..., cut])
        base[:, cut] = (prices * arrays.demand).sum(axis=1)
    return net, base


def own_calendars(arrays, period=0):
    """Every sequence of patterns that one supplier could start."""
    if period == arrays.shape[0]:
        return [()]
    return [
        (pattern, *[0] * (free - period - 1), *rest)
        for pattern, free in enumerate(arrays.follows[period])
        for rest in own_calendars(arrays, free)
    ]


def costs(ledger, calendar):
    ledger.load(np.ascontiguousarray(calendar, np.int16))
    return ledger.costs


@settings(max_examples=20)
@given(SEEDS)
def test_a_supplier_answers_prices_with_its_most_profitable_calendar(seed):
    arrays = random_arrays(seed, periods=5, suppliers=1)
    buying = (arrays.price * arrays.demand).sum(axis=1)
    net = np.array([[lp_cost(arrays, t, np.array([p])) for p in range(3)] for t in range(5)]) - buying[:, None]
    calendar, profit, supply = np.zeros((5, 1), np.int16), np.zeros(1), np.zeros(arrays.demand.shape)
    Pricing(arrays.grid, np.ones(arrays.shape, bool)).respond(arrays.price, 0, 1, calendar, profit, supply)
    assert -profit[0] == pytest.approx(min(net[range(5), own].sum() for own in own_calendars(arrays)))
    assert -profit[0] == pytest.approx(net[range(5), calendar[:, 0]].sum())
    margins = supply[supply > 0] @ (arrays.price - arrays.unit_cost)[supply > 0]
    assert profit[0] == pytest.approx(margins - arrays.setup_cost[0] * np.count_nonzero(calendar))


@settings(max_examples=40)
@given(SEEDS)
def test_the_knapsack_packs_the_most_value(seed):
    arrays = random_arrays(seed, periods=1, suppliers=9)
    value, free = arrays.rng.random(9), (arrays.rng.random((1, 9)) < 0.8).view(np.uint8)
    chosen = Selection(arrays.grid, 1024).select(value, free, 0, NEVER)[0] > 0
    subsets = np.array(list(product((0, 1), repeat=9))) * free
    assert value[chosen].sum() == pytest.approx(
        (subsets @ value)[subsets @ arrays.capacity <= arrays.demand.sum()].max()
    )
    assert arrays.capacity[chosen].sum() <= arrays.demand.sum()


@settings(max_examples=40)
@given(SEEDS)
def test_the_cheapest_line_up_is_found_in_any_order_of_options(seed):
    arrays = random_arrays(seed, periods=1)
    ledger, rent = Ledger(arrays.grid), arrays.rng.uniform(0, 10, (5, 3)) * [0, 1, 1]
    totals = [costs(ledger, [row])[0] + rent[range(5), row].sum() for row in product(range(3), repeat=5)]
    search = lineups.Lineups(arrays.grid, *cuts_at_random_prices(arrays, lineups.CUT_COUNT), NEVER, 5)
    limits = {"known": max(totals), "slack": 0.5, "budget": 10**9}
    least, found, cost = search.search(0, rent, arrays.rng.permutation(15), **limits)
    assert least == pytest.approx(min(totals))
    _, known = lineups.cheapest_known(np.zeros(len(cost), np.intc), found, cost, rent.reshape(1, -1))
    assert known[0] == pytest.approx(least)


@settings(max_examples=20)
@given(SEEDS)
def test_a_sweep_is_exact_at_any_prices(seed):
    arrays = random_arrays(seed, periods=4, suppliers=2)
    ledger = Ledger(arrays.grid)
    best = min(costs(ledger, np.transpose(pair)).sum() for pair in product(own_calendars(arrays), repeat=2))
    everyone = crew.Crew(ledger, Beam(2, 50, 1000), *cuts_at_random_prices(arrays, crew.CUT_COUNT), NEVER, 4)
    assert everyone.sweep(np.arange(2, dtype=np.intc), 10**9)
    assert ledger.costs.sum() == pytest.approx(best)


@settings(max_examples=20)
@given(SEEDS)
def test_a_descent_keeps_calendars_valid_and_never_raises_the_cost(seed):
    arrays = random_arrays(seed, periods=9, suppliers=6)
    ledger = Ledger(arrays.grid)
    searcher = crew.Crew(ledger, Beam(3, 4, 100), *cuts_at_random_prices(arrays, crew.CUT_COUNT), NEVER, 4)
    crews = {"nearest": 3, "farthest": 6}
    moves = {"size": 3, "window": 4, "width": 4, "noise": 0, "weights": np.ones(9), "allowance": 30, "budget": 20_000}
    for round_seed in range(5):
        before = ledger.costs.sum()
        improve(searcher, np.arange(6, dtype=np.intc), seed=round_seed, **crews, **moves)
        assert ledger.costs.sum() <= before + 1e-9
    assert ledger.calendar.any()
    assert set(map(tuple, ledger.calendar.T.tolist())) <= set(own_calendars(arrays))
