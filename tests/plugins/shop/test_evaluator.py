"""Costs worked out by hand, and each way in which a plan can be broken."""

from pathlib import Path

import pytest

import makebuy

CASES = Path(__file__).parents[2] / "cases"

SHOP = {
    "model": "shop",
    "budget": 100,
    "makespan_cost": 0.5,
    "jobs": [
        {"job": "A", "quantity": 4, "release_date": 1, "due_date": 9, "tardiness_cost": 3, "deadline": 30},
        {"job": "B", "due_date": 5, "late_penalty": 7, "outsourcing_cost": 95},
        {"job": "C", "due_date": 40, "outsourcing_cost": 10, "buy_lead_time": 2, "pin": "buy"},
        {"job": "D", "due_date": 40, "outsourcing_cost": 1},
    ],
    "operations": [
        {"job": "A", "step": 1, "machine": "Mill", "setup_time": 1, "unit_time": 0.5, "family": "steel", "cost": 2},
        {"job": "A", "step": 2, "machine": "Saw", "processing_time": 4, "supplier": "S", "step_price": 20},
        {"job": "B", "step": 1, "alternative": "slow", "machine": "Mill", "processing_time": 6},
        {"job": "B", "step": 1, "alternative": "fast", "machine": "Mill", "processing_time": 2, "cost": 5},
        {"job": "C", "step": 1, "machine": "Saw", "processing_time": 1},
        {"job": "D", "step": 1, "machine": "Saw", "processing_time": 1, "status": "done"},
        {"job": "D", "step": 2, "machine": "Saw", "processing_time": 1},
    ],
    "machines": [{"machine": "Mill", "hourly_cost": 10, "family": "brass"}, {"machine": "Saw", "count": 2}],
    "changeovers": [{"from_family": "brass", "to_family": "steel", "time": 2, "cost": 6}],
    "downtime": [{"machine": "Mill", "from": 4, "to": 7}],
}
SOURCES = {"A": "make", "B": "make", "C": "buy", "D": "make"}
STEPS = {
    "B1": {"job": "B", "step": 1, "alternative": "fast", "machine": "Mill", "start": 0},
    "A1": {"job": "A", "step": 1, "machine": "Mill", "start": 2},
    "A2": {"job": "A", "step": 2, "machine": "Saw", "unit": 1, "start": 10},
    "D2": {"job": "D", "step": 2, "machine": "Saw", "unit": 2, "start": 10},
}


def check(sources=(), settings=(), **changes):
    """Check the plan above with some sources and steps changed. None takes one out."""
    jobs = [{"job": job, "source": source} for job, source in (SOURCES | dict(sources)).items() if source]
    steps = [STEPS.get(name, {}) | change for name, change in (STEPS | changes).items() if change is not None]
    return makebuy.check(makebuy.load(SHOP | dict(settings)), {"jobs": jobs, "operations": steps})


def test_each_part_of_the_cost():
    # A's first step changes over from 2 to 4, pauses until 7 and ends at 10. A ends at 14, five after it is due.
    evaluation = check()
    assert evaluation.violations == []
    parts = {"production": 5 + 20 + 2 + 50, "outsourcing": 10, "changeovers": 6, "lateness": 15, "makespan": 7}
    assert evaluation.parts == pytest.approx(parts)
    assert evaluation.plan["operations"]["finish"].tolist() == [10, 14, 2, 11]
    assert evaluation.plan["jobs"]["late"].tolist() == [True, False, False, False]


def test_a_step_that_is_sent_out_costs_its_price_and_needs_no_machine():
    evaluation = check(A2={"machine": None, "unit": None}, D2={"unit": 1})
    assert (evaluation.violations, evaluation.parts["outsourcing"]) == ([], 30)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"sources": {"B": None}}, "job B is missing from the plan"),
        ({"sources": {"Z": "buy"}}, "job Z is not in the instance"),
        ({"sources": {"A": "buy"}, "A1": None, "A2": None}, "job A is bought, but has no price"),
        ({"sources": {"D": "buy"}, "D2": None}, "job D is bought, but work on it has begun"),
        ({"sources": {"C": "make"}}, "job C is made, but is pinned to buy"),
        ({"sources": {"B": "buy"}}, "job B step 1 is planned, but its job is bought"),
        ({"sources": {"B": "buy"}, "B1": None}, "outsourcing costs 105, more than the budget of 100"),
        ({"A2": None}, "job A step 2 is missing"),
        ({"again": STEPS["A2"]}, "job A step 2 is in the plan more than once"),
        ({"D1": STEPS["D2"] | {"step": 1}}, "job D step 1 is not in the instance, or is done"),
        ({"A1": {"machine": "Saw"}}, "its ways are: on Mill"),
        ({"A1": {"machine": None}}, "its ways are: on Mill"),
        ({"A2": {"machine": None, "supplier": "T"}}, "its ways are: on Saw and outside at S"),
        ({"B1": {"alternative": None}}, "needs its alternative: slow and fast"),
        ({"B1": {"alternative": "other"}}, "cannot be done in the way"),
        ({"A2": {"unit": 3}}, "is on unit 3, but its machine has 2"),
        ({"A2": {"unit": None}}, "needs a unit, from 1 to 2"),
        ({"A2": {"start": None}}, "job A step 2 has no start"),
        ({"A2": {"start": 9.5}}, "starts at 9.50, before step 1 ends at 10"),
        ({"A1": {"start": 0}, "B1": {"start": 20}}, "before its release at 1"),
        ({"D2": {"start": -1}}, "before its release at 0"),
        ({"A1": {"start": 1}}, "while job B step 1 is on Mill until 2"),
        ({"D2": {"unit": 1, "start": 12}}, "while job A step 2 is on Saw until 14"),
        ({"A1": {"finish": 7}}, "is said to finish at 7, but from its start it finishes at 10"),
        ({"D2": {"start": 40}}, "job D finishes at 41, after it is due at 40"),
        ({"A2": {"start": 27}}, "job A finishes at 31, after its deadline at 30"),
    ],
)
def test_check_catches(changes, complaint):
    assert any(complaint in violation for violation in check(**changes).violations)


def test_an_early_changeover_may_begin_before_the_job_is_there_but_not_end_before():
    jobs = [SHOP["jobs"][0] | {"release_date": 3}, *SHOP["jobs"][1:]]
    settings = {"early_changeover": True, "jobs": jobs}
    assert check(settings=settings, A1={"start": 1}, B1={"start": 20}).violations == []
    assert "before its release" in check(settings=settings, A1={"start": 0}, B1={"start": 20}).violations[0]


def test_a_rounded_start_is_moved_onto_the_true_one_and_gains_nothing():
    assert check(A2={"start": 9.9999996}).objective == check().objective
    assert check(A2={"start": 9.9999996}).feasible


def test_an_edited_date_is_not_lost_in_silence():
    problem = makebuy.load(CASES / "shop-calendar.json")
    plan = makebuy.solve(problem).plan
    operations = list(plan["operations"])
    operations[0]["start_at"] = "2026-02-02 08:00"
    (violation,) = makebuy.check(problem, {"jobs": plan["jobs"], "operations": operations}).violations
    assert "change start, and clear the dates" in violation


def dated(operations, job=(), **more):
    """Solve one job from Friday, 9 January 2026."""
    rows = [{"job": "A"} | row for row in operations]
    jobs = [{"job": "A", "due_date": "2026-01-09", "tardiness_cost": 1} | dict(job)]
    result = makebuy.solve(
        makebuy.load({"model": "shop", "start": "2026-01-09", "operations": rows, "jobs": jobs} | more)
    )
    return result.objective, str(result.plan["operations"]["finish_at"][-1])[:16]


def test_shares_of_a_total_that_fills_the_day_end_with_the_day():
    assert dated([{"step": step} for step in range(7)], {"total_time": 8}) == (0, "2026-01-09T16:00")
    assert dated([{"step": step, "processing_time": 0.1} for step in range(80)]) == (0, "2026-01-09T16:00")


def test_a_minute_more_goes_on_after_the_weekend_and_each_day_begun_counts():
    assert dated([{"processing_time": 8 + 1 / 60}]) == (3, "2026-01-12T08:01")


def test_a_done_step_takes_its_share_of_the_total_and_a_cancelled_one_does_not():
    steps = [{"step": 1, "status": "done"}, {"step": 2, "status": "cancelled"}, {"step": 3}]
    assert dated(steps, {"total_time": 6}) == (0, "2026-01-09T11:00")


def test_a_long_default_day_begins_earlier_and_may_end_at_midnight():
    assert dated([{"processing_time": 20}], hours_per_day=20) == (0, "2026-01-10T00:00")
    assert dated([{"processing_time": 20}], {"due_date": "2026-01-09 24:00"}, hours_per_day=20)[0] == 0


def test_a_due_date_that_is_a_number_is_working_hours():
    assert dated([{"processing_time": 12}], {"due_date": 12}) == (0, "2026-01-12T12:00")
    assert dated([{"processing_time": 12}], {"due_date": 11})[0] == 1


def test_the_night_shift_that_began_before_the_start_is_worked():
    machines = [{"machine": "M", "shifts": "Mon-Fri 22:00-06:00"}]
    assert dated([{"machine": "M", "processing_time": 7}], machines=machines) == (0, "2026-01-09T23:00")


def test_steps_run_in_natural_order_and_repeated_numbers_are_told_apart():
    rows = [{"job": "A", "step": step, "processing_time": at} for at, step in enumerate(("Op10", "Op2", "Op2"), 1)]
    result = makebuy.solve(makebuy.load({"model": "shop", "operations": rows}))
    assert [(row["step"], row["finish"]) for row in result.plan["operations"]] == [
        ("Op2", 2),
        ("Op2 (2)", 5),
        ("Op10", 6),
    ]
    assert any("share a step number" in note for note in result.notes)
