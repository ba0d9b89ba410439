from fractions import Fraction
from pathlib import Path

import numpy as np
from hypothesis import assume, given, settings

import makebuy
from makebuy_due_dates.explain import explain
from tests.plugins.due_dates.truth import PINS, least_cost, order_books, problem_of


@settings(max_examples=60)
@given(order_books(PINS, most=7))
def test_a_decision_flips_at_its_break_even_price(rows):
    assume(least_cost(rows) is not None)
    table = makebuy.explain(problem_of(rows)).sections[0].table

    def source_at(job, price):
        changed = [(*row[:2], Fraction(price), row[3]) if at == job else row for at, row in enumerate(rows)]
        return makebuy.solve(problem_of(changed)).plan["jobs"]["source"][job]

    for job, row in enumerate(table):
        if row["break_even"] is None:
            assert source_at(job, 0) == source_at(job, 10**6) == row["source"]
        else:
            assert source_at(job, row["break_even"] + 0.001) == "make"
            assert row["break_even"] == 0 or source_at(job, row["break_even"] - 0.001) == "buy"


def test_too_little_time_gives_intervals_around_the_exact_prices():
    problem = makebuy.generate("due-dates", {"jobs": 500})
    exact = makebuy.explain(problem).sections[0].table
    hurried = explain(problem, makebuy.solve(problem), 0)
    table = hurried.sections[0].table
    assert "break_even_at_least" not in exact
    assert "proven interval" in hurried.headline
    assert not (table["break_even_at_least"] > exact["break_even"]).any()
    assert not (table["break_even_at_most"] < exact["break_even"]).any()
    assert (np.isnan(table["break_even_at_most"]) == np.isnan(exact["break_even"])).all()


def test_prices_by_the_hour_are_explained():
    problem = makebuy.load(Path(__file__).parents[2] / "cases" / "hourly-rate-100.csv")
    table = makebuy.explain(problem, time_limit=2).sections[0].table
    low = table["break_even_at_least" if "break_even_at_least" in table else "break_even"]
    high = table["break_even_at_most" if "break_even_at_most" in table else "break_even"]
    made = table["source"] == "make"
    assert not (low[made] > table["price"][made]).any()
    assert not (high[~made] < table["price"][~made]).any()
    assert np.isfinite(high).sum() == np.count_nonzero(problem.times <= problem.due)
