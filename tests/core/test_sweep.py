"""Sweeps vary what was asked for, and report only real changes."""

import pytest

import makebuy


def jobs(due=(3, 3, 9), costs=(10, 4, 7), times=(2, 2, 1), **settings):
    columns = {"job": list("ABC"), "processing_time": times, "due_date": due, "outsourcing_cost": costs}
    return makebuy.load(columns, "due-dates", settings=settings)


@pytest.mark.parametrize("due", [(20260302, 20260303, 20260304), ("2026-03-02", "2026-03-03", "2026-03-04")])
def test_dates_are_not_scaled(due):
    with pytest.raises(makebuy.InputError, match="due_date holds calendar dates"):
        makebuy.sweep(jobs(due, start="2026-03-02"), {"due_date": [1, "-10%"]})


def test_due_dates_that_are_times_are_scaled():
    assert makebuy.sweep(jobs(), {"due_date": [1, 2]}).table["objective"].tolist() == [4, 0]


@pytest.mark.parametrize(
    "names", [("outsourcing_cost", "jobs.outsourcing_cost"), ("hours_per_day", "Hours per day")], ids=str
)
def test_two_names_for_one_thing_are_refused(names):
    with pytest.raises(makebuy.InputError, match="both mean"):
        makebuy.sweep(jobs(), dict(zip(names, ([1, 2], [3, 4]), strict=True)))


@pytest.mark.parametrize("value", ["12", 12])
def test_a_lone_value_is_one_point(value):
    assert makebuy.sweep(jobs(), {"outsourcing_cost": value}).table["objective"].tolist() == [48]


def test_what_has_no_effect_is_named():
    found = makebuy.sweep(jobs(), {"hours_per_day": [7, 8], "outsourcing_cost": [1, 2]})
    assert found.notes == ("Varying hours_per_day had no effect on the objective or on any decision.",)


@pytest.mark.parametrize("seed", range(15, 25))
def test_a_tie_is_no_changed_decision_when_times_are_scaled(seed):
    problem = makebuy.generate("due-dates", {"jobs": 20, "max_cost": 3}, seed=seed)
    found = makebuy.sweep(problem, {"processing_time": [1, 0.98]})
    before, after = found.table["objective"]
    assert (len(found.changes) > 0) == (after < before)


def test_a_tie_is_no_changed_decision_when_only_rounding_parts_two_plans():
    answers = iter([["buy", "buy", "make"], ["make", "make", "buy"]])

    class Fickle(makebuy.Solver):
        name = "fickle"

        def solve(self, problem, context):
            context.bound(context.offer({"jobs": {"job": list("ABC"), "source": next(answers)}}))

    problem = jobs(due=(2, 2, 2), times=(1, 1, 2), costs=(0.1, 0.2, 0.3))
    found = makebuy.sweep(problem, {"hours_per_day": [7, 8]}, Fickle())
    assert len(found.changes) == 0
    assert [(result.status, result.gap) for result in found.results] == [("optimal", 0)] * 2
