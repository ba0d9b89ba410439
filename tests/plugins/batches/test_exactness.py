"""Every solver against brute force, and the exact ones against each other on larger instances."""

import math
from pathlib import Path

import pytest
from hypothesis import assume, given, settings

import makebuy
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, load, small

CASE = Path(__file__).parents[2] / "cases" / "batches-6x9.json"
HEURISTICS = [
    ("two-step", {}),
    ("iterative", {}),
    ("perturbation", {"iterations": 3}),
    ("annealing", {"iterations": 300}),
    ("annealing", {"iterations": 300, "initial": "perturbation"}),
]


def solve(problem, solver=None, **options):
    return makebuy.solve(problem, solver, options=options, time_limit=60, threads=1)


@settings(max_examples=200)
@given(small())
def test_default_solver_proves_the_optimum_or_that_the_pins_conflict(data):
    result, best = solve(load(data)), optimum(data)
    if best == math.inf:
        assert result.status == "infeasible"
        assert "committed batch" in result.notes[0]
    else:
        assert (result.status, result.objective) == ("optimal", best)
        assert all(quantity == int(quantity) > 0 for table in result.plan.values() for quantity in table["quantity"])


@pytest.mark.parametrize("formulation", ["pattern", "published"])
@pytest.mark.parametrize("backend", ["highs", "cbc"])
@settings(max_examples=30)
@given(data=small())
def test_formulations_agree_with_brute_force(formulation, backend, data):
    assume((best := optimum(data)) < math.inf)
    options = {"formulation": formulation, "backend": backend}
    result = solve(load(data), "mip", **options)
    assert (result.status, result.objective) == ("optimal", best)
    assert solve(load(data), "mip", relax=True, **options).bound <= best + 1e-6


@settings(max_examples=30)
@given(small())
def test_the_papers_methods_give_valid_plans(data):
    assume((best := optimum(data)) < math.inf)
    problem = load(data)
    for solver, options in HEURISTICS:
        result = solve(problem, solver, **options)
        assert makebuy.check(problem, result).feasible
        assert result.objective >= best
        assert result.bound in (None, best)


@pytest.mark.parametrize(("quantities", "money"), [(0.1, 1), (1 / 3, 0.07), (1e6, 1e-6), (1e-3, 1e9)])
@settings(max_examples=20)
@given(data=small())
def test_the_units_of_quantity_and_money_do_not_matter(quantities, money, data):
    assume((best := optimum(data)) < math.inf)
    factors = {"quantity": quantities, "capacity": quantities, "setup_cost": money}
    factors |= dict.fromkeys(
        ("purchase_cost", "production_cost", "transport_cost", "outsourcing_cost"), money / quantities
    )
    scaled = {
        name: [{column: value * factors.get(column, 1) for column, value in row.items()} for row in rows]
        for name, rows in data.items()
    }
    result = solve(load(scaled))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best * money, rel=1e-9)


@pytest.mark.parametrize("solver", ["lagrangian-search", "mip"])
def test_the_known_case_is_proven(solver):
    result = solve(makebuy.load(CASE), solver)
    assert (result.status, result.objective) == ("optimal", 10_963_427)


@pytest.mark.parametrize(
    "size",
    [
        {"suppliers": 8, "periods": 8},
        {"suppliers": 6, "periods": 7, "products": 5, "demand_scale": 0.15},
        {"suppliers": 6, "periods": 14, "products": 1, "setup": "high", "demand_scale": 0.5},
        {"suppliers": 14, "periods": 1, "products": 12, "demand_scale": 0.2},
    ],
)
def test_default_solver_agrees_with_the_mip(size):
    problem = drawn(**size)
    ours, theirs = solve(problem, iterations=500), solve(problem, "mip")
    assert (ours.status, ours.objective) == (theirs.status, theirs.objective)
    assert ours.status == "optimal"
