"""Searching through aggregates gives good plans, and leaves plans and bounds valid."""

import math

import pytest
from hypothesis import assume, given, settings

import makebuy
from makebuy_batches.solvers.lagrangian import aggregation, stages
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, load, small, table


def solve(problem, iterations, threads=1):
    return makebuy.solve(problem, options={"iterations": iterations}, time_limit=None, threads=threads)


@pytest.mark.parametrize("exact", [True, False])
@settings(max_examples=40)
@given(data=small())
def test_plans_and_bounds_hold_when_everything_is_merged(exact, data):
    assume((best := optimum(data)) < math.inf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(aggregation, "SUPPLIER_GROUPS", 1)
        patch.setattr(aggregation, "MANY_CELLS", 0)
        patch.setattr(aggregation, "MANY_PRODUCTS_PER_PATTERN", 1)
        if not exact:
            patch.setattr(stages, "EXACT_MAX_SUPPLIERS", -1)
            patch.setattr(stages, "EXACT_MAX_CELLS", -1)
        result = solve(load(data), 100 if exact else 3)
    assert result.bound - 1e-9 <= best <= result.objective
    assert result.status == "optimal" or not exact


def test_many_products_agree_with_the_mip():
    problem = drawn(6, 5, products=12, demand_scale=0.06)
    ours, theirs = solve(problem, 200), makebuy.solve(problem, "mip", time_limit=None, threads=1)
    assert (ours.status, ours.objective) == ("optimal", theirs.objective)


def test_many_products_get_a_good_plan_on_any_number_of_threads():
    problem = drawn(40, 12, products=60, demand_scale=0.05)
    one, two = (solve(problem, 30, threads) for threads in (1, 2))
    assert (one.plan, one.bound) == (two.plan, two.bound)
    assert one.gap < 0.01


def test_many_suppliers_get_a_good_plan_that_keeps_to_the_pins():
    closed = table("supplier first_period last_period", *((f"F{number:04}", 10, 60) for number in range(1, 20)))
    problem = drawn(1000, 100, demand_scale=17).replace(tables={"unavailable": closed})
    assert solve(problem, 30).gap < 0.02
