"""Every solver and every bound against brute force, on tiny shops with every feature."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_ext.shop.branching import BranchAndBound
from makebuy_ext.shop.relaxation import Relaxation
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.solutions import Solution, plan_of
from makebuy_shop.solvers.lagrangian.bound import lower_bound
from makebuy_shop.solvers.lagrangian.subgradient import SubgradientMethod
from tests.plugins.shop.brute_force import optimum
from tests.plugins.shop.instances import tiny_shop, tiny_shops

CASES = Path(__file__).parents[2] / "cases"
RUNNING = np.zeros(1, np.uint8)

# A failed bounds check inside a function without the GIL is only printed.
pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


def assert_exact(data, solver):
    result = makebuy.solve(makebuy.load(data), solver, time_limit=60, threads=1)
    if (truth := optimum(data)) == math.inf:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(truth))


def duals_on_random_grid(packed, rng):
    """Slots of any length, which end anywhere, are as valid as the product's own."""
    scale = packed.shop.clock.day // packed.grain if packed.shop.clock.start else 3
    edges = np.unique([0, 1, *(rng.randint(0, 10 * scale) for _ in range(rng.choice([2, 10, 300])))])
    method = SubgradientMethod(packed, edges, 100.0, threads=1)
    with ThreadPoolExecutor(1) as pool:
        for done in range(30):
            method.iterate(done / 30, pool, RUNNING)
    return method.best


def solvable(data):
    problem = makebuy.load(data)
    assume(problem.shop.jobs and not list(problem.conflicts()))
    return problem, PackedShop(problem.shop)


@settings(max_examples=250)
@given(tiny_shops(most_steps=6))
def test_the_default_equals_brute_force(data):
    assert_exact(data, "local-search")


@pytest.mark.parametrize("solver", ["mip", "cp-sat"])
@settings(max_examples=60)
@given(tiny_shops())
def test_the_general_solvers_equal_brute_force(solver, data):
    assert_exact(data, solver)


@settings(max_examples=250)
@given(tiny_shops(), st.randoms(use_true_random=True))
def test_no_lagrangian_bound_exceeds_the_optimum(data, rng):
    _, packed = solvable(data)
    assert lower_bound(packed, duals_on_random_grid(packed, rng)) <= optimum(data) + 1e-9


@settings(max_examples=250)
@given(tiny_shops(most_steps=6), st.randoms(use_true_random=True))
def test_branch_and_bound_finds_the_optimum_without_an_incumbent(data, rng):
    problem, packed = solvable(data)
    duals = duals_on_random_grid(packed, rng)
    relaxation = Relaxation(packed.data, duals.edges, np.ascontiguousarray(packed.jobs["deadline"]))
    relaxation.set_multipliers(duals.multipliers, 0.0)
    tree = BranchAndBound(relaxation)
    assert tree.search(math.inf, 1e-9, 10**7, RUNNING)
    assert tree.best_cost == pytest.approx(optimum(data))
    if tree.best_cost < math.inf:
        evaluation = makebuy.check(problem, plan_of(packed, Solution(*tree.best())))
        assert (evaluation.violations, evaluation.objective) == ([], pytest.approx(tree.best_cost))


def test_the_random_shops_are_often_contested_and_sometimes_infeasible():
    optima = [optimum(tiny_shop(random.Random(seed))) for seed in range(100)]
    assert 3 < optima.count(math.inf) < 30
    assert len(set(optima)) > 40


@pytest.mark.parametrize("seed", range(4))
def test_the_default_and_cp_sat_prove_the_same_optimum_beyond_brute_force(seed):
    recipe = {"jobs": 4, "machines": 2, "load": 2, "due_dates": ("priced", "hard")[seed % 2]}
    problem = makebuy.generate("shop", recipe, seed=seed)
    ours, theirs = (makebuy.solve(problem, solver, time_limit=60, threads=1) for solver in ("local-search", "cp-sat"))
    assert (ours.status, theirs.status, ours.objective) == ("optimal", "optimal", theirs.objective)


@pytest.mark.parametrize("calendar", [{}, {"start": "2026-03-04", "hours_per_day": 7.5}])
@pytest.mark.parametrize("seed", range(3))
def test_one_machine_without_extras_gives_the_optimum_of_due_dates(seed, calendar):
    single = makebuy.generate("due-dates", {"jobs": 300, **calendar}, seed=seed)
    jobs = single.tables["jobs"]
    shop = {
        "operations": {name: jobs[name] for name in ("job", "processing_time")},
        "jobs": {name: jobs[name] for name in ("job", "due_date", "outsourcing_cost")},
    }
    result = makebuy.solve(makebuy.load(shop | calendar, "shop"))
    assert (result.status, result.objective) == ("optimal", makebuy.solve(single).objective)


@pytest.mark.parametrize("solver", ["local-search", "mip", "cp-sat"])
def test_the_calendar_case_is_proven(solver):
    result = makebuy.solve(makebuy.load(CASES / "shop-calendar.json"), solver, time_limit=60)
    assert (result.status, result.objective) == ("optimal", pytest.approx(990))
    assert [job["job"] for job in result.plan["jobs"] if job["source"] == "buy"] == ["A"]


def test_the_export_is_proven_seven_days_late():
    result = makebuy.solve(makebuy.load(CASES / "shop-export.csv", settings={"start": "2026-03-02"}), time_limit=60)
    assert (result.status, result.objective) == ("optimal", 7)
    assert (len(result.plan["jobs"]), len(result.plan["operations"])) == (3, 8)


def test_fifteen_jobs_reach_their_known_optimum():
    result = makebuy.solve(makebuy.load(CASES / "shop-15.json"), options={"iterations": 340}, time_limit=None)
    assert result.objective == 7454
    assert 0.9 * 7454 < result.bound <= 7454
