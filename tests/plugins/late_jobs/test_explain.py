from fractions import Fraction

import pytest
from hypothesis import given, settings

import makebuy
from makebuy_late_jobs.explain import explain
from tests.plugins.due_dates.truth import PINS
from tests.plugins.late_jobs.truth import WEIGHTS, order_books, outcomes, problem_of


@settings(max_examples=60)
@given(order_books(PINS), WEIGHTS.filter(lambda weight: weight != 1))
def test_a_decision_flips_at_its_break_even_price(jobs, weight):
    def source_at(at, price):
        changed = [*jobs[:at], jobs[at]._replace(outsourcing_cost=Fraction(price)), *jobs[at + 1 :]]
        return makebuy.solve(problem_of(changed, weight)).plan["jobs"]["source"][at]

    for at, row in enumerate(makebuy.explain(problem_of(jobs, weight)).sections[0].table):
        if row["break_even"] is None:
            assert source_at(at, 0) == source_at(at, 10**6) == row["source"]
        else:
            assert source_at(at, row["break_even"] + 0.001) == "make"
            assert row["break_even"] < 0.001 or source_at(at, row["break_even"] - 0.001) == "buy"


@settings(max_examples=80)
@given(order_books(PINS))
def test_the_trade_off_equals_brute_force(jobs):
    frontier = {}
    for count, cost in sorted((len(late), cost) for cost, late in outcomes(jobs)):
        if all(cost < cheapest for cheapest in frontier.values()):
            frontier[count] = cost
    table = makebuy.explain(problem_of(jobs, None)).sections[1].table
    assert table["late_jobs"].tolist() == list(frontier)
    assert table["cost"].tolist() == pytest.approx(list(map(float, frontier.values())))


def test_too_little_time_gives_intervals_around_the_exact_prices():
    problem = makebuy.generate("late-jobs", {"jobs": 60, "max_penalty": 30})
    exact = makebuy.explain(problem).sections[0].table["break_even"]
    prices, trade_off = explain(problem, makebuy.solve(problem), 0).sections
    assert not (prices.table["break_even_at_least"] > exact).any()
    assert not (prices.table["break_even_at_most"] < exact).any()
    assert "time limit" in trade_off.text
