"""The kernels that choose batches, against trying every choice."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_batches.horizon import BEAM_CUT_COUNT
from makebuy_ext.batches import beam_search, period_subproblem
from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.knapsack import SupplierKnapsacks
from makebuy_ext.batches.labels import Labels
from makebuy_ext.batches.neighbourhoods import search_neighbourhoods
from makebuy_ext.batches.supplier_subproblem import SupplierSubproblems
from tests.ext.batches.arrays import NEVER, lp_cost, random_arrays

SEEDS = st.integers(0, 10**6)


def cuts_at_random_multipliers(arrays, count):
    coefficient, constant = np.empty((*arrays.shape, count)), np.empty((arrays.shape[0], count))
    for cut in range(count):
        multipliers = arrays.outsourcing_cost * arrays.rng.uniform(0.5, 1, arrays.outsourcing_cost.shape)
        SupplierSubproblems(arrays.instance, np.ones(arrays.shape, bool)).lagrangian_costs(
            multipliers, coefficient[..., cut]
        )
        constant[:, cut] = (multipliers * arrays.demand).sum(axis=1)
    return coefficient, constant


def own_calendars(arrays, period=0):
    """Every sequence of patterns that one supplier could start."""
    if period == arrays.shape[0]:
        return [()]
    return [
        (pattern, *[0] * (free - period - 1), *rest)
        for pattern, free in enumerate(arrays.next_free[period])
        for rest in own_calendars(arrays, free)
    ]


def costs(costed, calendar):
    costed.load(np.ascontiguousarray(calendar, np.int16))
    return costed.costs


@settings(max_examples=20)
@given(SEEDS)
def test_a_supplier_answers_multipliers_with_its_most_profitable_calendar(seed):
    arrays = random_arrays(seed, periods=5, suppliers=1)
    buying = (arrays.outsourcing_cost * arrays.demand).sum(axis=1)
    coefficient = np.array([[lp_cost(arrays, t, np.array([p])) for p in range(3)] for t in range(5)]) - buying[:, None]
    calendar, profit, supply = np.zeros((5, 1), np.int16), np.zeros(1), np.zeros(arrays.demand.shape)
    SupplierSubproblems(arrays.instance, np.ones(arrays.shape, bool)).solve(
        arrays.outsourcing_cost, 0, 1, calendar, profit, supply
    )
    assert -profit[0] == pytest.approx(min(coefficient[range(5), own].sum() for own in own_calendars(arrays)))
    assert -profit[0] == pytest.approx(coefficient[range(5), calendar[:, 0]].sum())
    margins = supply[supply > 0] @ (arrays.outsourcing_cost - arrays.unit_cost)[supply > 0]
    assert profit[0] == pytest.approx(margins - arrays.setup_cost[0] * np.count_nonzero(calendar))


@settings(max_examples=40)
@given(SEEDS)
def test_the_knapsack_packs_the_most_value(seed):
    arrays = random_arrays(seed, periods=1, suppliers=9)
    value, free = arrays.rng.random(9), (arrays.rng.random((1, 9)) < 0.8).view(np.uint8)
    chosen = SupplierKnapsacks(arrays.instance, 1024).select(value, free, 0, NEVER)[0] > 0
    subsets = np.array(list(product((0, 1), repeat=9))) * free
    assert value[chosen].sum() == pytest.approx(
        (subsets @ value)[subsets @ arrays.capacity <= arrays.demand.sum()].max()
    )
    assert arrays.capacity[chosen].sum() <= arrays.demand.sum()


@settings(max_examples=40)
@given(SEEDS)
def test_the_cheapest_configuration_is_found_in_any_order_of_options(seed):
    arrays = random_arrays(seed, periods=1)
    costed, penalty = CostedCalendar(arrays.instance), arrays.rng.uniform(0, 10, (5, 3)) * [0, 1, 1]
    totals = [costs(costed, [row])[0] + penalty[range(5), row].sum() for row in product(range(3), repeat=5)]
    search = period_subproblem.PeriodSubproblems(
        arrays.instance, *cuts_at_random_multipliers(arrays, period_subproblem.CUT_COUNT), NEVER, 5
    )
    limits = {"upper_bound": max(totals), "slack": 0.5, "budget": 10**9}
    least, found, cost = search.solve(0, penalty, arrays.rng.permutation(15), **limits)
    assert least == pytest.approx(min(totals))
    _, known = period_subproblem.cheapest_in_pool(np.zeros(len(cost), np.intc), found, cost, penalty.reshape(1, -1))
    assert known[0] == pytest.approx(least)


@settings(max_examples=20)
@given(SEEDS)
def test_the_dynamic_programme_is_exact_at_any_multipliers(seed):
    arrays = random_arrays(seed, periods=4, suppliers=2)
    costed = CostedCalendar(arrays.instance)
    best = min(costs(costed, np.transpose(pair)).sum() for pair in product(own_calendars(arrays), repeat=2))
    everyone = beam_search.BeamSearch(
        costed, Labels(2, 50, 1000), *cuts_at_random_multipliers(arrays, beam_search.CUT_COUNT), NEVER, 4
    )
    assert everyone.solve_exactly(np.arange(2, dtype=np.intc), 10**9)
    assert costed.costs.sum() == pytest.approx(best)


@settings(max_examples=20)
@given(SEEDS)
def test_a_descent_keeps_calendars_valid_and_never_raises_the_cost(seed):
    arrays = random_arrays(seed, periods=9, suppliers=6)
    costed = CostedCalendar(arrays.instance)
    searcher = beam_search.BeamSearch(
        costed, Labels(3, 4, 100), *cuts_at_random_multipliers(arrays, beam_search.CUT_COUNT), NEVER, 4
    )
    pools = {"min_pool": 3, "max_pool": 6}
    moves = {
        "members": 3,
        "window": 4,
        "width": 4,
        "noise": 0,
        "gap_weights": np.ones(9),
        "threshold": 30,
        "budget": 20_000,
    }
    for round_seed in range(5):
        before = costed.costs.sum()
        search_neighbourhoods(searcher, np.arange(6, dtype=np.intc), seed=round_seed, **pools, **moves)
        assert costed.costs.sum() <= before + 1e-9
    assert costed.calendar.any()
    assert set(map(tuple, costed.calendar.T.tolist())) <= set(own_calendars(arrays))


def test_the_estimate_of_memory_counts_the_beam_searchs_cuts():
    assert BEAM_CUT_COUNT == beam_search.CUT_COUNT
