"""Branch and bound on derived quotes, against the exact MIP."""

import numpy as np
import pytest

import makebuy
from benchmarks.network.hard import near_quotes
from makebuy_network.solvers.decomposition import branching, stages
from makebuy_network.solvers.solutions.data import SolverData
from makebuy_network.solvers.solutions.solution import Solution


def solved(problem, solver=None, **options):
    return makebuy.solve(problem, solver, options=options, time_limit=None, threads=1)


def priced_out(seed):
    """One day, on which selling more raises a quote past some buyers' reservation prices."""
    rng = np.random.default_rng(seed)
    usual = {"max_rate": 8, "shape": 1, "holding_cost": 0, "margin": 0.2}
    free_stops = {"maintenance_cost": 0, "repair_cost": 0, "scale": 1}
    tables = {"firms": [], "levels": [], "orders": []}
    for name in ("O1", "O2", "O3"):
        tables["firms"].append({"firm": name, "role": "outsourcer", "price": rng.uniform(1.2, 4), **usual})
        tables["levels"].append({"firm": name, "up_to": 1, "unit_cost": rng.uniform(2, 9), **free_stops})
        tables["orders"].append({"firm": name, "due_day": 1, "quantity": int(rng.integers(2, 7))})
    for name in ("S1", "S2"):
        tables["firms"].append({"firm": name, "role": "subcontractor", "price": 1, **usual})
        for up_to, unit_cost in ((0.25, 1), (1, rng.uniform(1.5, 3))):
            tables["levels"].append({"firm": name, "up_to": up_to, "unit_cost": unit_cost, **free_stops})
    return makebuy.load(tables, "network")


def test_branching_tightens_the_bound_and_never_cuts_off_the_optimum(monkeypatch):
    monkeypatch.setattr(stages, "SMALL_MIP", 0)
    monkeypatch.setattr(stages, "MOST_FOR_KERNEL", 0)
    monkeypatch.setattr(branching, "NARROW_GAP", 0)
    tightened = 0
    for seed in range(5):
        problem = priced_out(seed)
        optimum = solved(problem, "mip").objective
        root, tree = (solved(problem, iterations=count).bound for count in (0, 6))
        assert tree >= optimum - 1e-6 * abs(optimum)
        tightened += tree < root - 0.01
    assert tightened >= 2


def test_a_valid_plan_meets_the_terms_of_any_limits_around_its_quotes():
    problem = near_quotes(1, 3, 30, prices=(0.5, 1.5))
    data = SolverData(problem)
    solution = Solution.of(data, solved(problem, iterations=0).plan)
    for width in (0, 0.1, 10):
        trades = data.trades_between(
            np.maximum(solution.quote - width, data.network.least_quote), solution.quote + width
        )
        assert solution.traded(trades).sum() == solution.deliveries.quantity.sum() > 0
        assert not solution.deficit(trades).any()


def test_a_wide_gap_is_narrowed_and_reported_against_turnover():
    problem = near_quotes(1, 3, 90, prices=(0.5, 1.5))
    before, after = (solved(problem, iterations=count) for count in (0, 5))
    sections = (
        {one.name: one for one in problem.model.summary(problem, result).sections} for result in (before, after)
    )
    wide, narrow = (section["gap"].table["share_of_turnover"][0] for section in sections)
    assert narrow == pytest.approx((after.bound - after.objective) / after.details["firms"]["sales"].sum())
    assert narrow < 0.01 < wide
