import threading

import pytest

import makebuy
from makebuy_batches.horizon import Horizon
from makebuy_batches.solvers.heuristics.knapsacks import profitability
from tests.plugins.batches.instances import drawn, farms, load, table

WORK = {
    "lagrangian-search": {"iterations": 12},
    "two-step": {},
    "iterative": {},
    "perturbation": {"iterations": 6},
    "annealing": {"iterations": 5000},
}


def solve(problem, solver, **limits):
    return makebuy.solve(problem, solver, options=WORK[solver], time_limit=None, **limits)


@pytest.mark.parametrize("solver", WORK)
@pytest.mark.parametrize("periods", [10, 100])
def test_a_seed_and_a_work_limit_give_one_plan_on_any_number_of_threads(solver, periods):
    problem = drawn(20, periods)
    one, three = (solve(problem, solver, seed=5, threads=threads) for threads in (1, 3))
    assert (one.plan, one.bound) == (three.plan, three.bound)


def test_each_of_the_papers_methods_improves_on_the_last_and_ours_on_all():
    problem = drawn(20, 24)
    names = ("two-step", "iterative", "perturbation", "lagrangian-search")
    two_step, iterative, perturbation, ours = (solve(problem, name) for name in names)
    assert two_step.objective >= iterative.objective > perturbation.objective > ours.objective
    assert ours.gap < 0.006


def test_iterating_helps_a_peak_that_earlier_periods_would_starve():
    demand = table("period product quantity outsourcing_cost", (3, "goose", 10, 8), (4, "goose", 16, 50))
    problem = load(farms(demand=demand))
    assert solve(problem, "two-step").plan["batches"]["start"].tolist() == [1]
    assert solve(problem, "iterative").plan["batches"]["start"].tolist() == [2]


def test_annealing_improves_on_its_start():
    problem = drawn(40, 12)
    unmoved = makebuy.solve(problem, "annealing", options={"iterations": 0})
    assert solve(problem, "annealing").objective < unmoved.objective


def test_profitability_is_units_for_money_at_the_mean_unit_cost():
    assert profitability(Horizon(load(farms()))) == pytest.approx([10 / (7 + 5 * 10), 6 / (5 + 5 * 6)])


@pytest.mark.parametrize("solver", [*WORK, "mip"])
def test_a_starting_plan_is_never_made_worse(solver):
    problem = drawn(20, 12)
    start = solve(problem, "lagrangian-search")
    options = WORK.get(solver, {"nodes": 1, "backend": "cbc"})
    assert makebuy.solve(problem, solver, options=options, start=start, time_limit=1).objective <= start.objective


def test_the_default_solver_goes_on_from_a_starting_plan():
    problem = drawn(40, 24)
    good = makebuy.solve(problem, options={"iterations": 40}, time_limit=None)
    rows = [row for row in good.plan["batches"] if row["start"] != 12]
    arrivals = {"small": 15, "medium": 16, "large": 17}
    bought = [row for row in good.plan["purchases"] if arrivals[row["product"]] != row["period"]]
    bought += [row for row in problem.tables["demand"] if arrivals[row["product"]] == row["period"]]
    damaged = {"batches": rows, "purchases": bought}
    fresh, mended = (makebuy.solve(problem, options={"iterations": 3}, start=start) for start in (None, damaged))
    assert mended.objective < fresh.objective < makebuy.check(problem, damaged).objective


@pytest.mark.parametrize("solver", ["lagrangian-search", "perturbation", "annealing"])
def test_cancelling_ends_a_solve_that_has_no_limit(solver):
    cancel, plans = threading.Event(), set()

    def watch(progress):
        plans.add(progress.objective)
        if len(plans) > 1:
            cancel.set()

    options = {"iterations": 10**8} | ({"final_temperature": 0, "cooling": 1} if solver == "annealing" else {})
    result = makebuy.solve(drawn(60, 48), solver, options=options, time_limit=None, cancel=cancel, progress=watch)
    assert (result.status, result.stopped, result.notes) == ("feasible", "cancelled", ())


def test_periods_far_apart_cost_nothing():
    demand = table("period product quantity outsourcing_cost", (3, "goose", 8, 12), (10**12, "goose", 8, 12))
    result = makebuy.solve(load(farms(demand=demand)))
    assert (result.status, result.objective) == ("optimal", 2 * (7 + 8 * 6))
    assert result.plan["batches"]["start"].tolist() == [1, 10**12 - 2]


def test_identical_suppliers_do_not_prevent_a_proof():
    names = [f"F{number}" for number in range(6)]
    data = farms(
        suppliers=table("supplier capacity setup_cost", *((name, 10, 20) for name in names)),
        costs=table("supplier product production_cost", *((name, "hen", 1) for name in names)),
        demand=table("period product quantity outsourcing_cost", *((period, "hen", 25, 9) for period in range(2, 12))),
    )
    result = makebuy.solve(load(data), options={"iterations": 200})
    assert (result.status, result.objective) == ("optimal", 10 * (3 * 20 + 25))
