"""The default solver's bounds and proofs, each on its own, where no good plan can hide a mistake."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

import makebuy
from makebuy_batches.horizon import Horizon
from makebuy_batches.solvers.lagrangian.decomposition import Decomposition
from makebuy_batches.solvers.lagrangian.relaxation import Relaxation
from makebuy_batches.solvers.lagrangian.search import Search
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, load, small

NEVER = np.zeros(1, np.uint8)
PLENTY = 10**7


def relaxed(horizon):
    relaxation = Relaxation(horizon, np.random.default_rng(0), 1)
    while not relaxation.converged:
        relaxation.step()
    return relaxation


def guided(horizon, relaxation):
    search = Search(horizon, NEVER, 1)
    search.guide(relaxation.prices, relaxation.bound, [])
    return search


@settings(max_examples=60)
@given(small())
def test_no_bound_passes_the_optimum_and_a_sweep_finds_it_from_an_empty_calendar(data):
    assume((best := optimum(data)) < math.inf)
    horizon = Horizon(load(data))
    assume(not horizon.settled)
    best -= horizon.fixed_cost
    relaxation = relaxed(horizon)
    assert relaxation.bound <= best + 1e-9

    decomposition = Decomposition(horizon, relaxation.prices, horizon.empty_calendar(), NEVER, 1)
    for _ in range(3):
        assert decomposition.step(PLENTY, 20.0)[0]
        assert relaxation.bound - 1e-9 <= decomposition.bound <= best + 1e-9
    for losses in (None, decomposition.losses()):
        search = guided(horizon, relaxation)
        assert search.sweep(search.contenders(), PLENTY, losses)
        assert search.best_cost == pytest.approx(best)


@pytest.mark.parametrize(
    "size", [{"suppliers": 30, "periods": 16}, {"suppliers": 12, "periods": 8, "products": 7, "demand_scale": 0.1}]
)
def test_the_prices_reach_the_pattern_lp(size):
    problem = drawn(**size)
    horizon = Horizon(problem)
    lp = makebuy.solve(problem, "mip", options={"relax": True}, time_limit=60, threads=1).bound
    bound, plan = relaxed(horizon).bound + horizon.fixed_cost, makebuy.solve(problem, options={"iterations": 5})
    assert lp * (1 - 1e-4) <= bound <= plan.objective


def test_line_ups_close_most_of_what_the_lp_leaves():
    problem = drawn(10, 10, seed=3, demand_scale=0.6)
    horizon = Horizon(problem)
    relaxation = relaxed(horizon)
    best = makebuy.solve(problem, options={"iterations": 500}, time_limit=None)
    assert best.status == "optimal"
    gap = best.objective - relaxation.bound
    decomposition = Decomposition(horizon, relaxation.prices, relaxation.calendar, NEVER, 2)
    while not decomposition.converged:
        assert decomposition.step(10 * PLENTY, 2 * gap)[0]
    assert relaxation.bound + gap / 2 < decomposition.bound <= best.objective * (1 + 1e-12)


def test_a_sweep_that_runs_out_of_effort_claims_nothing():
    horizon = Horizon(drawn(20, 12))
    search = guided(horizon, relaxed(horizon))
    assert not search.sweep(search.contenders(), 100_000, None)
