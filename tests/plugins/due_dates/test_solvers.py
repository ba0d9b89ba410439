from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_due_dates import lp_bound
from makebuy_due_dates.solvers import formulations
from tests.plugins.due_dates.truth import PINS, fits, least_cost, order_books, problem_of, textbook_cost

CASES = Path(__file__).parents[2] / "cases"
FORMULATIONS = ("running-load", "so", "mso", "mso-cuts")


def assert_optimal(result, expected):
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.objective == pytest.approx(float(expected), rel=1e-12, abs=0)


@settings(max_examples=300)
@given(order_books())
@example([])
@example([(0, -1, 5, "")])
@example([(Fraction(1, 10), Fraction(3, 10), 1, ""), (Fraction(2, 10), Fraction(3, 10), 1, "")])
def test_dp_equals_brute_force(rows):
    assert_optimal(makebuy.solve(problem_of(rows), "dp"), least_cost(rows))


@pytest.mark.parametrize("backend", ["cbc", "highs"])
@settings(max_examples=60)
@given(rows=order_books(), formulation=st.sampled_from(FORMULATIONS))
@example(rows=[], formulation="so")
@example(rows=[(2, 3, 5, "")], formulation="mso-cuts")
def test_mip_equals_brute_force(backend, rows, formulation):
    result = makebuy.solve(problem_of(rows), "mip", options={"formulation": formulation, "backend": backend})
    assert_optimal(result, least_cost(rows))


@settings(max_examples=150)
@given(order_books(PINS), st.sampled_from(["dp", "dp", "mip"]))
def test_pins_against_brute_force(rows, solver):
    result, expected = makebuy.solve(problem_of(rows), solver), least_cost(rows)
    if expected is None:
        assert result.status == "infeasible"
        named = [row for at, row in enumerate(rows) if f"J{at}" in result.notes[0]]
        assert all(row[3] == "make" for row in named)
        assert not fits(named)
    else:
        assert_optimal(result, expected)


def test_known_case():
    assert_optimal(makebuy.solve(makebuy.load(CASES / "due-dates-14.csv")), 12)


@pytest.mark.parametrize(("jobs", "optimum"), [(200, 56_733.27), (1000, 259_693.70)])
def test_prices_by_the_hour(jobs, optimum):
    """The textbook table gives both optima, in some seconds."""
    assert_optimal(makebuy.solve(makebuy.load(CASES / f"hourly-rate-{jobs}.csv")), optimum)


@pytest.mark.parametrize("recipe", [{}, {"max_time": 100, "cost_offset": 20}, {"max_time": 3000, "max_cost": 900}])
@pytest.mark.parametrize("seed", range(12))
def test_dp_equals_the_textbook_table(recipe, seed):
    sdd, tf = np.random.default_rng(seed).choice([0, 0.2, 0.4, 0.6, 0.8, 1], 2)
    jobs = 120 if recipe.get("max_time") == 3000 else 700
    problem = makebuy.generate("due-dates", {"jobs": jobs, "sdd": sdd, "tf": tf, **recipe}, seed=seed)
    assert_optimal(makebuy.solve(problem), textbook_cost(problem))


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(0, 10**12), st.integers(0, 3 * 10**12), st.integers(0, 2**53)), max_size=8),
    st.sampled_from([1, 2**10, 2**900]),
)
def test_huge_times_and_costs(rows, unit):
    rows = [(time, due, cost * unit, "") for time, due, cost in rows]
    assert_optimal(makebuy.solve(problem_of(rows)), least_cost(rows))


@pytest.mark.parametrize("solver", ["dp", "mip"])
def test_one_unit_in_billions_decides(solver):
    rows = [(3 * 10**9, 6 * 10**9, 10, ""), (3 * 10**9 + 1, 6 * 10**9, 11, ""), (5, 10**10, 1, "")]
    result = makebuy.solve(problem_of(rows), solver)
    assert result.objective >= 10
    assert result.status == "feasible" or result.objective == 10
    assert solver == "mip" or result.status == "optimal"


def test_a_giant_price_does_not_drown_small_ones():
    rows = [(1, 1, 1e300, ""), (2, 4, 3, ""), (2, 4, 2, ""), (1, 4, 2, ""), (3, 4, 4, "")]
    assert_optimal(makebuy.solve(problem_of(rows)), 6)


@settings(max_examples=100)
@given(st.lists(st.tuples(st.floats(0, 9), st.floats(0, 25), st.floats(0, 30)), max_size=7))
def test_times_that_no_scale_makes_whole(rows):
    exact = [(*map(Fraction, row), "") for row in rows]
    result = makebuy.solve(problem_of(exact))
    # The evaluator forgives an overrun of a rounding error, so the plan may be cheaper than exact arithmetic allows.
    forgiven = least_cost([(p, d * (1 + Fraction(1, 10**13)), o, pin) for p, d, o, pin in exact])
    assert result.objective >= forgiven * (1 - 1e-9)
    assert result.bound <= least_cost(exact) * (1 + 1e-9) + 1e-300


def test_the_memory_cap_gives_a_valid_plan_with_its_gap():
    recipe = {"jobs": 150, "sdd": 0, "tf": 0.5, "min_time": 10**9, "max_time": 10**10, "cost_offset": 10**9}
    problem = makebuy.generate("due-dates", recipe)
    result = makebuy.solve(problem, options={"memory_mb": 1})
    assert result.status == "feasible"
    assert 0 < result.gap < 0.02
    assert "memory_mb" in result.notes[0]


def test_a_project_deadline_chains_the_due_dates():
    jobs = {"job": list("ABC"), "processing_time": [0.1, 0.2, 0.4], "outsourcing_cost": [5, 1, 9]}
    problem = makebuy.load(jobs, settings={"project_deadline": 0.7})
    assert problem.due.tolist() == [0.1, 0.3, 0.7]
    assert_optimal(makebuy.solve(problem), 0)
    assert_optimal(makebuy.solve(problem.replace(settings={"project_deadline": 0.6})), 5)


@pytest.mark.parametrize("seed", range(5))
def test_lp_bounds_tighten_in_the_papers_order(seed, monkeypatch):
    problem = makebuy.generate("due-dates", {"jobs": 40, "sdd": 0.8, "tf": 0.6}, seed=seed)
    load, so, mso, cuts = bounds = [lp_bound(problem, formulation) for formulation in FORMULATIONS]
    assert so < mso <= cuts + 1e-6 <= textbook_cost(problem) + 2e-6
    assert load <= mso + 1e-6
    monkeypatch.setattr(formulations, "WRITTEN_OUT", 0)
    assert [lp_bound(problem, formulation) for formulation in FORMULATIONS] == pytest.approx(bounds)


def test_lp_bounds_by_hand():
    # Two jobs of 2 due at 3. SO: 2·x₁ + x₂ ≤ 2, so x = (½, 1). MSO adds 2·x₁ + 2·x₂ ≤ 3, and the cuts x₁ + x₂ ≤ 1.
    problem = problem_of([(2, 3, 4, ""), (2, 3, 6, "")])
    assert [lp_bound(problem, name) for name in FORMULATIONS] == pytest.approx([2, 2, 2, 4])
