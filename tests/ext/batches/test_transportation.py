import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.transportation import best_quantities, calendar_cost, marginal_costs
from tests.ext.batches.arrays import lp_cost, random_arrays

SEEDS = st.integers(0, 10**6)


def random_calendar(arrays):
    return arrays.rng.integers(arrays.shape[2], size=arrays.shape[:2]).astype(np.int16)


@settings(max_examples=80)
@given(SEEDS, st.integers(1, 12), st.integers(2, 9))
def test_quantities_are_those_of_an_lp(seed, suppliers, products):
    arrays = random_arrays(seed, periods=2, suppliers=suppliers, products=products)
    calendar = random_calendar(arrays)
    period, supplier = np.nonzero(calendar)
    made, bought = best_quantities(arrays.instance, calendar)
    for start in range(2):
        assert made[period == start].sum(axis=0) + bought[start] == pytest.approx(arrays.demand[start])
    assert (made.sum(axis=1) <= arrays.capacity[supplier] + 1e-9).all()
    assert min(made.min(initial=0), bought.min()) >= 0

    variable = made[made > 0] @ arrays.unit_cost[supplier][made > 0] + (bought * arrays.outsourcing_cost).sum()
    expected = sum(lp_cost(arrays, start, calendar[start]) for start in range(2))
    assert variable + arrays.setup_cost[supplier].sum() == pytest.approx(expected)
    paid = arrays.setup_cost[supplier[made.any(axis=1)]].sum()
    assert calendar_cost(arrays.instance, calendar)[0] == pytest.approx(variable + paid)


@settings(max_examples=30)
@given(SEEDS)
def test_a_costed_calendar_stays_exact_through_many_warm_starts(seed):
    arrays = random_arrays(seed, suppliers=8)
    costed = CostedCalendar(arrays.instance)
    for _ in range(100):
        calendar = np.where(arrays.rng.random(arrays.shape[:2]) < 0.3, random_calendar(arrays), costed.calendar)
        costed.load(calendar)
    assert costed.costs == pytest.approx([lp_cost(arrays, period, row) for period, row in enumerate(calendar)])


@settings(max_examples=30)
@given(SEEDS)
def test_marginal_costs_are_slopes_to_the_right_even_at_a_kink(seed):
    arrays = random_arrays(2 * seed, periods=1)
    calendar = random_calendar(arrays)
    more = [lp_cost(arrays, 0, calendar[0], arrays.demand[0] + step) for step in 0.5 * np.eye(5)[1:]]
    slopes = 2 * (np.array(more) - lp_cost(arrays, 0, calendar[0]))
    assert marginal_costs(arrays.instance, calendar)[0, 1:] == pytest.approx(slopes)
