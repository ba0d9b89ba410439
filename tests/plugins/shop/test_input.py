"""Bad input, and instances that have no plan."""

import numpy as np
import pytest

import makebuy
from makebuy_shop.instance import faults
from makebuy_shop.instance.shifts import parse_shifts

STEP = {"job": "A", "step": 1, "machine": "Mill", "processing_time": 2}
DATED = {"start": "2026-03-02"}


def load(**tables):
    return makebuy.load({"model": "shop", "operations": [STEP]} | tables)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"downtime": [{"machine": "Mil", "from": 1, "to": 2}]}, "downtime, row 1, column machine: .*'Mill'"),
        ({"changeovers": [{"machine": "X", "from_family": "a", "to_family": "b"}]}, "changeovers, row 1, column mach"),
        ({"downtime": [{"machine": "Mill", "from": 5, "to": 2}]}, "row 1, column to: .*before it begins"),
        ({"machines": [{"machine": "Mill", "shifts": "days"}]}, "machines, row 1, column shifts: expected days and"),
        ({"machines": [{"machine": "Mill", "shifts": "Mon 08:00-08:00"}]}, "column shifts: .*never open"),
        (DATED | {"downtime": [{"machine": "Mill", "from": "2026-01-01", "to": "2099-12-30"}]}, "column to: .*never"),
        ({"operations": [STEP, STEP | {"step": 2, "machine": None}]}, "row 2, column machine: .*no way to be done"),
        ({"operations": [STEP, STEP | {"step": None, "processing_time": 3}]}, "row 2, column step: .*no place"),
        ({"jobs": [{"job": "A", "outsourcing_cost": 1}, {"job": "A", "outsourcing_cost": 2}]}, "jobs, row 2"),
        ({"jobs": [{"job": "A", "pin": "buy"}]}, "row 1, column pin: .*has no price"),
        ({"jobs": [{"job": "A", "deadline": "2026-03-09"}]}, "column deadline: .*--set start=2026-03-02"),
        ({"jobs": [{"job": "A", "late_penalty": 1e16}]}, "column late_penalty: .*larger unit"),
        ({"operations": [STEP | {"processing_time": 1e300}]}, "row 1, column processing_time: .*plans up to"),
        (DATED | {"operations": [STEP | {"processing_time": 1e6}]}, "processing_time: .*horizon of 50 years"),
        (DATED | {"jobs": [{"job": "A", "release_date": "2090-01-01"}]}, "column release_date: .*50 years"),
        (DATED | {"jobs": [{"job": "A", "buy_lead_time": 1e5}]}, "column buy_lead_time: .*50 years"),
    ],
)
def test_bad_input_names_its_cell(tables, message):
    with pytest.raises(makebuy.InputError, match=message):
        load(**tables)


def test_too_many_operations_are_refused(monkeypatch):
    monkeypatch.setattr(faults, "MOST_ROWS", 2)
    with pytest.raises(makebuy.InputError, match="3 operations are more than the 2"):
        load(operations=[STEP | {"step": step} for step in range(3)])


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon-Tue 06:00-22:00; Sat 06:00-12:00", [(6, 22), (30, 46), (126, 132)]),
        ("Sun 22:00-06:00", [(166, 174)]),
        ("mon 7:30-12, 13 to 16.30", [(7.5, 12), (13, 16.5)]),
        ("Mon, Wed 9am-5pm", [(9, 17), (57, 65)]),
        ("00:00-24:00", [(24 * day, 24 * day + 24) for day in range(5)]),
        ("24/7", [(0, 168)]),
        ("Mon 2-10pm", [(14, 22)]),
        ("Mon 8-5pm", [(8, 17)]),
        ("Mon 9am-5", [(9, 17)]),
        ("Mon 10-6am", [(22, 30)]),
        ("Mon 6-6pm", [(6, 18)]),
        ("Mon 4pm-12", [(16, 24)]),
        ("Mon 06:00-10pm", [(6, 22)]),
        ("Mon 8am-12pm, 1-5pm", [(8, 12), (13, 17)]),
    ],
)
def test_shifts_are_read(text, hours):
    assert (np.array(parse_shifts(text)) / 60).tolist() == [list(span) for span in hours]


@pytest.mark.parametrize("text", ["Mon", "Mon 9-5", "Mon 06:00-25:00", "Mon 06:00-14:00 x", "Moo 06:00-14:00", "2"])
def test_unclear_shifts_are_refused(text):
    with pytest.raises(ValueError, match=r"expected|could|no time of day"):
        parse_shifts(text)


def solve(jobs, operations, **more):
    """A quoted job is added, so that the others' due dates are hard."""
    jobs = [*jobs, {"job": "Q", "outsourcing_cost": 9}]
    return makebuy.solve(load(jobs=jobs, operations=[*operations, STEP | {"job": "Q"}], **more))


@pytest.mark.parametrize(
    ("jobs", "operations", "named"),
    [
        ([{"job": "A", "due_date": 1}], [STEP], "Job A cannot be bought, and even alone"),
        ([{"job": j, "due_date": 3} for j in "AB"], [STEP, STEP | {"job": "B"}], "Jobs A and B cannot be bought"),
        (
            [{"job": j, "release_date": 5, "due_date": 8} for j in "AB"],
            [STEP, STEP | {"job": "B"}],
            "these jobs end too late",
        ),
    ],
)
def test_due_dates_that_cannot_be_met_name_the_jobs_and_the_setting(jobs, operations, named):
    result = solve(jobs, operations)
    assert result.status == "infeasible"
    assert named in " ".join(result.notes)
    assert "--set tardiness_cost=" in " ".join(result.notes)
    assert solve(jobs, operations, tardiness_cost=1).status == "optimal"


def test_an_overdue_job_is_named_with_its_date():
    result = solve([{"job": "A", "due_date": "2026-02-20"}], [STEP], **DATED)
    assert "already overdue: it was due by the end of 2026-02-20" in result.notes[0]


def test_a_budget_below_what_must_be_bought_is_named():
    result = solve([{"job": "A", "due_date": 1, "outsourcing_cost": 50}], [STEP], budget=40)
    assert (result.status, "costs at least 50, but the budget is 40" in result.notes[0]) == ("infeasible", True)


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        ({"jobs": [{"job": "Z"}]}, "Not in the table jobs"),
        ({"machines": [{"machine": "Mill.", "count": 2}]}, "differ only in spelling: Mill. / Mill"),
        ({"machines": [{"machine": "Mill", "shifts": "Mon 08:00-12:00"}]}, "Shifts and holidays are not applied"),
        ({"operations": [STEP | {"supplier": "S", "lead_time": 1}]}, "no step_price: A step 1"),
        ({"operations": [STEP | {"step_price": 3}]}, "no lead_time: A step 1"),
        ({"operations": [STEP, STEP | {"step": 2, "processing_time": None}]}, "taking no time, as they have none"),
        ({"jobs": [{"job": "A", "total_time": 9}]}, "total_time is not used"),
        ({"changeovers": [{"from_family": "a", "to_family": "b"}]}, "that no step has: a and b"),
    ],
)
def test_what_is_assumed_is_said(tables, note):
    assert any(note in text for text in makebuy.solve(load(**tables)).notes)


@pytest.mark.parametrize("solver", ["local-search", "dispatch", "cp-sat", "mip"])
def test_a_shop_without_open_work_costs_nothing(solver):
    problem = load(operations=[STEP | {"status": "done"}])
    result = makebuy.solve(problem, solver)
    assert (result.objective, len(result.plan["jobs"])) == (0, 0)
    assert problem.model.summary(problem, result).headline == "There is no open work to plan."
