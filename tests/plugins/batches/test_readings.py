"""The two options of the paper's knapsack heuristics."""

import math

import pytest
from hypothesis import assume, given, settings

import makebuy
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, farms, load, small, table

STRONGEST = {"release": "actual", "weighted": True}


def batches(data, **options):
    plan = makebuy.solve(load(data), "two-step", options=options).plan
    return [(row["supplier"], row["start"]) for row in plan["batches"]]


def test_a_supplier_of_quick_products_is_free_when_they_arrive():
    """A batch of hens that starts in period 1 ends in 2. One of geese would end in 3."""
    rows = [(2, "hen", 10, 9), (4, "hen", 10, 9), (9, "goose", 1, 1)]
    data = farms(demand=table("period product quantity outsourcing_cost", *rows))
    data["costs"] = data["costs"][:2]
    assert batches(data) == [("A", 1)]
    assert batches(data, release="actual") == [("A", 1), ("A", 3)]


def test_weighting_prefers_one_large_cheap_supplier_to_two_small_dear_ones():
    data = farms(
        suppliers=table("supplier capacity setup_cost", ("A", 10, 0), ("B", 5, 0), ("C", 5, 0)),
        costs=table("supplier product production_cost", ("A", "hen", 2), ("B", "hen", 3), ("C", "hen", 3)),
        demand=table("period product quantity outsourcing_cost", (2, "hen", 10, 9)),
    )
    assert batches(data) == [("B", 1), ("C", 1)]
    assert batches(data, weighted=True) == [("A", 1)]


@settings(max_examples=40)
@given(small())
def test_the_strongest_reading_gives_valid_plans(data):
    assume((best := optimum(data)) < math.inf)
    problem = load(data)
    annealing = {"initial": "perturbation", "iterations": 300, "temperature": 20}
    for solver, options in (("iterative", {}), ("perturbation", {"iterations": 3}), ("annealing", annealing)):
        result = makebuy.solve(problem, solver, options=options | STRONGEST, threads=1)
        assert makebuy.check(problem, result).objective == pytest.approx(result.objective)
        assert result.objective >= best


def test_annealing_moves_batches_of_every_pattern_without_overlaps():
    problem = drawn(20, 24)
    options = {"initial": "perturbation", "release": "actual", "temperature": 3000, "iterations": 20_000}
    assert makebuy.check(problem, makebuy.solve(problem, "annealing", options=options, threads=1)).feasible
