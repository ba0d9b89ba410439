"""A starting plan that no longer holds is repaired, changes little, and its changes are listed."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_shop.changes import changes
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.previous import PreviousPlan
from makebuy_shop.schedules.solutions import Solution, plan_of, solution_of
from tests.plugins.shop.instances import tiny_shops

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


def solved(data, **arguments):
    return makebuy.solve(makebuy.load(data), options={"iterations": 40}, threads=1, **arguments)


def listed(result, *kinds):
    return [tuple(row.values()) for row in result.details["changes"] if not kinds or row["change"] in kinds]


def two_machines(jobs, **tables):
    """Jobs of one two-hour step on A or B, given as name and due date."""
    operations = [
        {"job": job, "step": "10", "alternative": machine, "machine": machine, "processing_time": 2}
        for job in jobs
        for machine in "AB"
    ]
    rows = [{"job": job, "due_date": due, "tardiness_cost": 10} for job, due in jobs.items()]
    return {"model": "shop", "jobs": rows, "operations": operations, **tables}


def plan_with(**sequences):
    steps = [(job, machine, 2 * place) for machine, jobs in sequences.items() for place, job in enumerate(jobs)]
    return {
        "jobs": [{"job": job, "source": "make"} for job, _, _ in steps],
        "operations": [{"job": job, "step": "10", "machine": machine, "start": start} for job, machine, start in steps],
    }


@pytest.mark.parametrize("solver", ["local-search", "dispatch", "mip"])
def test_a_new_job_that_fits_changes_no_decision(solver):
    today = makebuy.load(two_machines(dict.fromkeys("pqrstn", 20)))
    result = makebuy.solve(today, solver, start=plan_with(A="tsr", B="gqp"))
    assert (result.objective, listed(result)) == (0, [("new", "n", "", "", "make"), ("gone", "g", "", "make", "")])
    assert any("began by repairing it" in note for note in result.notes)


def test_a_rush_job_goes_first_and_the_others_keep_their_machines_and_order():
    result = solved(two_machines(dict.fromkeys("pqrstu", 20) | {"n": 2}), start=plan_with(A="uts", B="rqp"))
    assert (result.objective, listed(result)) == (0, [("new", "n", "", "", "make")])


def test_a_machine_that_is_down_loses_only_the_job_that_would_be_late():
    jobs = dict.fromkeys("pqrstu", 40) | {"u": 8}
    today = two_machines(jobs, downtime=[{"machine": "A", "from": 0, "to": 10}])
    result = solved(today, start=plan_with(A="uts", B="rqp"))
    assert (result.objective, listed(result)) == (0, [("place", "u", "10", "A unit 1", "B unit 1 (B)")])


def test_of_two_equal_jobs_the_one_that_was_bought_stays_bought():
    def shop(jobs):
        rows = [{"job": job, "due_date": 4, "outsourcing_cost": price} for job, price in jobs.items()]
        steps = [{"job": job, "step": "10", "machine": "A", "processing_time": 2} for job in jobs]
        return {"model": "shop", "jobs": rows, "operations": steps}

    for made, bought in ("pq", "qp"):
        start = plan_with(A=[made, "r"])
        start["jobs"].append({"job": bought, "source": "buy"})
        result = solved(shop({"p": 5, "q": 5, "r": 1, "n": 9}), start=start)
        assert (result.objective, listed(result, "make or buy")) == (6, [("make or buy", "r", "", "make", "buy")])


def test_a_changed_shop_changes_fewer_decisions_than_a_fresh_solve():
    tables = makebuy.generate("shop", {"jobs": 30, "load": 0.7}, seed=3).tables
    whole = {"model": "shop"} | {name: list(table) for name, table in tables.items() if len(table)}
    known = {name: [row for row in whole[name] if row["job"] != "J1"] for name in ("jobs", "operations")}
    yesterday = makebuy.solve(makebuy.load(whole | known), options={"iterations": 150}).plan
    calm, fresh = solved(whole, start=yesterday), solved(whole, seed=1)
    assert calm.objective <= 1.05 * fresh.objective
    assert len(calm.details["changes"]) < 0.7 * len(changes(yesterday, fresh.plan))


def test_the_report_lists_the_changes_and_a_stored_result_keeps_them():
    problem = makebuy.load(two_machines({"p": 2, "q": 2}))
    result = makebuy.Result.from_dict(makebuy.solve(problem, start=plan_with(A="pq")).to_dict())
    section = problem.model.summary(problem, result).sections[0]
    assert section.text.startswith("1 step on another machine, unit or supplier.")
    assert section.table["change"].tolist() == ["place"]


def test_the_fewest_steps_are_listed_as_moved_in_the_order():
    problem = makebuy.load(two_machines(dict.fromkeys("pqrstuv", 99)))
    before = makebuy.check(problem, plan_with(A="pqrstuv")).plan
    rng = np.random.default_rng(1)
    for order in ("".join(rng.permutation(list("pqrstuv"))) for _ in range(20)):
        in_order = max(size for size in range(8) for kept in combinations(order, size) if list(kept) == sorted(kept))
        after = makebuy.check(problem, plan_with(A=order)).plan
        assert Counter(changes(before, after)["change"])["order"] == 7 - in_order


@settings(max_examples=60)
@given(tiny_shops(most_steps=20), tiny_shops(most_steps=20), st.integers(0, 2**32))
def test_any_other_shops_plan_is_repaired_and_calmed_to_what_the_evaluator_finds(yesterday, today, seed):
    start = makebuy.solve(makebuy.load(yesterday), "dispatch").plan
    problem = makebuy.load(today)
    fresh = makebuy.solve(problem, "dispatch")
    assume(start and fresh.plan and problem.shop.jobs)
    packed = PackedShop(problem.shop)
    previous = PreviousPlan(packed, start)
    calmed = previous.calmed(solution_of(packed, fresh.plan), seed)
    for schedule in (previous.repaired(), calmed):
        evaluation = makebuy.check(problem, plan_of(packed, Solution(*schedule.solution())))
        assert (schedule.cost, schedule.valid) == (pytest.approx(evaluation.objective), evaluation.feasible)
    assert calmed.valid
    assert calmed.cost <= fresh.objective + 1e-7


def test_a_search_that_the_clock_ends_says_so_however_long_calming_takes():
    problem = makebuy.generate("shop", {"jobs": 40}, seed=1)
    start = makebuy.solve(problem, "dispatch").plan
    assert makebuy.solve(problem, time_limit=0.5, start=start).stopped == "time-limit"
