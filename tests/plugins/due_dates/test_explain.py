from fractions import Fraction

import pytest
from hypothesis import assume, given, settings

import makebuy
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


def test_too_little_time_is_said():
    problem = makebuy.generate("due-dates", {"jobs": 500})
    with pytest.raises(makebuy.InputError, match="time limit"):
        makebuy.explain(problem, time_limit=0)
