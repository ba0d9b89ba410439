"""The default solver's bounds and proofs, each on its own, where no good plan can hide a mistake."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

import makebuy
from makebuy_batches.horizon import Horizon
from makebuy_batches.solvers.lagrangian.demand_relaxation import DemandRelaxation
from makebuy_batches.solvers.lagrangian.period_relaxation import PeriodRelaxation
from makebuy_batches.solvers.lagrangian.primal import PrimalSearch
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, load, small

NEVER = np.zeros(1, np.uint8)
PLENTY = 10**7


def relaxed(horizon):
    relaxation = DemandRelaxation(horizon, np.random.default_rng(0), 1)
    while not relaxation.converged:
        relaxation.step()
    return relaxation


def guided(horizon, relaxation):
    search = PrimalSearch(horizon, NEVER, 1)
    search.guide(relaxation.multipliers, relaxation.bound, [])
    return search


@settings(max_examples=60)
@given(small())
def test_no_bound_passes_the_optimum_and_the_dynamic_programme_finds_it_from_an_empty_calendar(data):
    assume((best := optimum(data)) < math.inf)
    horizon = Horizon(load(data))
    assume(not horizon.buying_is_optimal)
    best -= horizon.fixed_cost
    relaxation = relaxed(horizon)
    assert relaxation.bound <= best + 1e-9

    by_period = PeriodRelaxation(horizon, relaxation.multipliers, horizon.empty_calendar(), NEVER, 1)
    for _ in range(3):
        assert by_period.step(PLENTY, 20.0).finished
        assert relaxation.bound - 1e-9 <= by_period.bound <= best + 1e-9
    for stronger in (None, by_period.reduced_costs()):
        search = guided(horizon, relaxation)
        assert search.solve_exactly(search.unfixed_suppliers(), PLENTY, stronger)
        assert search.best_cost == pytest.approx(best)


@pytest.mark.parametrize(
    "size", [{"suppliers": 30, "periods": 16}, {"suppliers": 12, "periods": 8, "products": 7, "demand_scale": 0.1}]
)
def test_the_demand_relaxation_reaches_the_pattern_lp(size):
    problem = drawn(**size)
    horizon = Horizon(problem)
    lp = makebuy.solve(problem, "mip", options={"relax": True}, time_limit=60, threads=1).bound
    bound, plan = relaxed(horizon).bound + horizon.fixed_cost, makebuy.solve(problem, options={"iterations": 5})
    assert lp * (1 - 1e-4) <= bound <= plan.objective


def test_the_period_relaxation_closes_most_of_what_the_lp_leaves():
    problem = drawn(10, 10, seed=3, demand_scale=0.6)
    horizon = Horizon(problem)
    relaxation = relaxed(horizon)
    best = makebuy.solve(problem, options={"iterations": 500}, time_limit=None)
    assert best.status == "optimal"
    gap = best.objective - relaxation.bound
    by_period = PeriodRelaxation(horizon, relaxation.multipliers, relaxation.calendar, NEVER, 2)
    while not by_period.converged:
        assert by_period.step(10 * PLENTY, 2 * gap).finished
    assert relaxation.bound + gap / 2 < by_period.bound <= best.objective * (1 + 1e-12)


def test_a_dynamic_programme_that_runs_out_of_effort_claims_nothing():
    horizon = Horizon(drawn(20, 12))
    search = guided(horizon, relaxed(horizon))
    assert not search.solve_exactly(search.unfixed_suppliers(), 100_000, None)
