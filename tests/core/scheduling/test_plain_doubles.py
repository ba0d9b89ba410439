"""Nothing may depend on extended precision: on Windows and Apple silicon, np.longdouble is a plain double."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import makebuy
from makebuy.scheduling import running_total


@pytest.fixture(autouse=True)
def plain_doubles(monkeypatch):
    monkeypatch.setattr(np, "longdouble", np.float64)


def book(times, due, **columns):
    jobs = {"job": [f"J{at}" for at in range(len(times))], "processing_time": times}
    jobs |= {"due_date": np.broadcast_to(due, len(times)), "outsourcing_cost": np.full(len(times), 0.1)}
    return jobs | {name: [value] * len(times) for name, value in columns.items()}


@pytest.mark.parametrize("pin", ["", "make"])
@pytest.mark.parametrize(("count", "time", "due"), [(600, 0.1, 60), (6000, 0.7, 4200), (9000, 1 / 3, 3000)])
def test_decimal_jobs_fill_their_due_date_exactly(count, time, due, pin):
    result = makebuy.solve(makebuy.load(book([time] * count, due, pin=pin)))
    assert (result.status, result.objective) == ("optimal", 0)
    assert result.metrics["machine_time"] == due


@pytest.mark.parametrize("seed", range(3))
def test_a_book_with_standard_times_is_solved_and_its_plan_checks(seed):
    rng = np.random.default_rng(seed)
    times = rng.choice([0.1, 0.2, 0.3], 6000, p=[0.8, 0.1, 0.1])
    problem = makebuy.load(book(times, rng.integers(1, 9, 6000) * 60.0))
    result = makebuy.solve(problem)
    assert result.status == "optimal"
    without_times = {"jobs": {name: result.plan["jobs"][name] for name in ("job", "source")}}
    assert makebuy.check(problem, without_times).feasible


def test_late_jobs_that_just_fit_are_on_time():
    theirs = {"outsourcing_time": 99, "outsourcing_delivery_time": 0}
    problem = makebuy.load(book([0.1] * 600, 60, production_cost=0, delivery_time=0, **theirs), "late-jobs")
    result = makebuy.solve(problem)
    assert (result.status, result.objective) == ("optimal", 0)
    without_times = {"jobs": {name: result.plan["jobs"][name] for name in ("job", "source")}}
    assert makebuy.check(problem, without_times).metrics["late_jobs"] == 0


def test_a_chain_of_thirds_meets_its_project_deadline():
    problem = makebuy.load(book([1 / 3] * 9000, 0), settings={"project_deadline": 3000})
    assert problem.due[2::3] == pytest.approx(np.arange(1, 3001), rel=1e-12)
    assert makebuy.solve(problem).objective == 0


def test_times_that_no_scale_makes_whole_are_added_up_accurately():
    time = np.pi / 30
    result = makebuy.solve(makebuy.load(book([time] * 5000, 1000)))
    assert result.plan["jobs"]["finish"].max() == float(5000 * Fraction(time))


@given(st.lists(st.floats(0, 1e15), max_size=40))
def test_a_running_total_is_within_one_last_digit(numbers):
    exact = [float(total) for total in accumulate(map(Fraction, numbers))]
    assert running_total(np.array(numbers)) == pytest.approx(exact, rel=2.3e-16, abs=0)
