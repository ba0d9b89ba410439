from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import makebuy

FRIDAY = date(2026, 3, 6)


def problem(times, due, **settings):
    jobs = {"job": [f"J{at}" for at in range(len(due))], "processing_time": times, "due_date": due}
    return makebuy.load(jobs | {"outsourcing_cost": [1] * len(due)}, settings=settings)


@given(st.integers(0, 40), st.sets(st.integers(0, 6), min_size=1), st.sets(st.integers(0, 20)))
def test_hours_until_a_date_equal_a_count_of_days(ahead, weekdays, closed):
    days = [FRIDAY + timedelta(day) for day in range(41)]
    worked = sum(day.weekday() in weekdays and at not in closed for at, day in enumerate(days[: ahead + 1]))
    workdays = ", ".join(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][day] for day in weekdays)
    settings = {"start": FRIDAY, "hours_per_day": 7.5, "workdays": workdays, "holidays": [days[at] for at in closed]}
    assert problem([1], [days[ahead]], **settings).due[0] == 7.5 * worked


def test_the_plan_is_given_in_dates_and_skips_weekends_and_holidays():
    found = problem([8, 9, 1], ["2026-03-06", "2026-03-11", "2026-03-05"], start="2026-03-06", holidays="2026-03-09")
    first, second, overdue = makebuy.solve(found).plan["jobs"]
    assert (first["start_date"], first["finish_date"]) == (FRIDAY, FRIDAY)
    assert (second["start_date"], second["finish_date"]) == (date(2026, 3, 10), date(2026, 3, 11))
    assert overdue["source"] == "buy"


@pytest.mark.parametrize(
    ("workdays", "hours"), [("Monday to Saturday", 48), ("sun-thu", 40), ("1-7", 56), ("Mo We", 16)]
)
def test_workdays_as_people_write_them(workdays, hours):
    assert problem([1], ["2026-03-12"], start=FRIDAY, workdays=workdays).due[0] == hours


@pytest.mark.parametrize(
    ("due", "settings", "message"),
    [
        ("2026-03-12", {}, "--set start="),
        (20260231, {"start": FRIDAY}, "expected a date such as"),
        (5, {"workdays": "weekly"}, "workdays: expected days such as Mon-Fri"),
    ],
)
def test_a_calendar_that_cannot_be_used_is_explained(due, settings, message):
    with pytest.raises(makebuy.InputError, match=message):
        problem([1], [due], **settings)
