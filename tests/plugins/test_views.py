"""An optimum worked out from the view alone equals that of brute force in exact fractions, on random order books."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

import makebuy
from tests.plugins.due_dates import truth as due_dates
from tests.plugins.late_jobs import truth as late_jobs
from tests.plugins.test_features import fits, subsets


@settings(max_examples=60)
@given(due_dates.order_books(due_dates.PINS, most=6))
def test_due_dates(rows):
    book = due_dates.problem_of(rows).view
    pinned = (made for made in subsets(len(rows)) if not (book.must_make & ~made | book.must_buy & made).any())
    found = min((book.prices[~made].sum() for made in pinned if fits(book, made)), default=math.inf)
    truth = due_dates.least_cost(rows)
    assert found == pytest.approx(math.inf if truth is None else float(truth))


@settings(max_examples=60)
@given(late_jobs.order_books(due_dates.PINS, most=4), late_jobs.WEIGHTS)
def test_late_jobs(jobs, weight):
    problem = late_jobs.problem_of(jobs, weight)
    book = problem.view

    def cost(on_time):
        return np.where(on_time, book.on_time_cost, np.minimum(book.late_cost, book.bought_cost)).sum()

    best = min((on_time for on_time in subsets(len(jobs)) if fits(book, on_time)), key=cost)
    judged = makebuy.check(problem, book.plan(best))
    assert judged.feasible
    assert cost(best) == pytest.approx(judged.objective) == pytest.approx(float(late_jobs.least(jobs, weight)))


@pytest.mark.parametrize("model", makebuy.models())
def test_a_view_cannot_be_changed(model):
    view = makebuy.example(model).view
    assert not [name for name, value in vars(view).items() if isinstance(value, np.ndarray) and value.flags.writeable]
    with pytest.raises(AttributeError):
        view.plan = None
