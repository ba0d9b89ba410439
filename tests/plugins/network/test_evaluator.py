import numpy as np
import pytest
from hypothesis import given

import makebuy
from tests.plugins.network.instances import CASES, case, document, networks


def test_tiny_reference_figures():
    reference = case("tiny").reference
    assert reference.operations.cost == pytest.approx([333, 38.25])
    assert reference.price == pytest.approx([8.325, 1.53])
    assert reference.profit == pytest.approx([-133.2, 7.65])


def test_tiny_plan_figures():
    evaluation = makebuy.check(case("tiny"), CASES / "network-tiny-plan.json")
    assert evaluation.feasible
    assert evaluation.details["firms"]["profit"] == pytest.approx([496.95, 31.95])
    assert evaluation.objective == pytest.approx(496.95 + 31.95)


def test_five_by_five_figures():
    problem = case("5x5")
    price = dict(zip(problem.network.names, problem.reference.price, strict=True))
    assert (price["O1"], price["S1"]) == pytest.approx((51.700435, 6.105251), abs=1e-6)
    assert makebuy.solve(problem, "separate").objective == pytest.approx(227_951.20, abs=0.005)
    evaluation = makebuy.check(problem, CASES / "network-5x5-plan.json")
    assert evaluation.feasible
    assert evaluation.objective == pytest.approx(1_829_938.97, abs=0.005)


@given(networks())
def test_the_reference_plan_is_valid_and_earns_the_reference_profit(problem):
    result = makebuy.solve(problem, "separate")
    assert result.details["firms"]["profit"] == pytest.approx(problem.reference.profit)
    assert result.metrics["units_delivered"] == 0


def test_a_subcontractor_makes_early_what_a_period_cannot_hold():
    orders = [("O1", 6, 90), ("S1", 4, 10), ("S1", 6, 70)]
    runs = makebuy.solve(tiny(orders=rows("firm due_day quantity", orders)), "separate").plan["runs"]
    assert [(run["end"], run["rate"]) for run in runs if run["firm"] == "S1"] == [(4, 10), (6, 20)]


def test_orders_of_one_day_add_up():
    split = tiny(orders=rows("firm due_day quantity", [("O1", 6, 50), ("S1", 6, 30), ("O1", 6, 40)]))
    assert np.array_equal(split.reference.profit, case("tiny").reference.profit)


@pytest.mark.parametrize(("rate", "unit_cost"), [(5, 3), (5 * (1 + 5e-10), 3), (5.0001, 5)])
def test_the_top_of_a_level_belongs_to_it(rate, unit_cost):
    firms = judged(runs=[("O1", 0, 6, rate), RUNS[1]]).details["firms"]
    assert firms["production"][0] == pytest.approx(unit_cost * rate * 6)


RUNS = [("O1", 0, 6, 5), ("S1", 0, 6, 15)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"runs": [*RUNS, ("X", 0, 6, 1)]}, "names an unknown firm"),
        ({"runs": [("O1", 0, 5, 5), RUNS[1]]}, "O1 has no run on day 6"),
        ({"runs": [*RUNS, ("O1", 2, 4, 1)]}, "runs of O1 overlap on 2 days"),
        ({"runs": [("O1", 0, 2.5, 5), ("O1", 2.5, 6, 5), RUNS[1]]}, "whole days"),
        ({"runs": [("O1", 0, 7, 5), RUNS[1]]}, "outside days 0 to 6"),
        ({"runs": [*RUNS, ("O1", 3, 3, 5)]}, "must end after it starts"),
        ({"runs": [("O1", 0, 6, 11), RUNS[1]]}, "above the max rate 10"),
        ({"runs": [("O1", 0, 6, -1), RUNS[1]]}, "negative rate"),
        ({"runs": []}, "S1 has no run"),
        ({"runs": [RUNS[0], ("S1", 0, 6, 14)]}, "S1 is 6 units short"),
        ({"deliveries": [("S1", "O1", 6, 59.5)]}, "not in whole units"),
        ({"deliveries": [("S1", "O1", 5, 10)]}, "not on a due day"),
        ({"deliveries": [("S1", "O1", 9, 10)]}, "whole day from 1 to 6"),
        ({"deliveries": [("S1", "O1", 6, -1)]}, "negative quantity"),
        ({"deliveries": [("O1", "O1", 6, 1)]}, "known subcontractor"),
        ({"deliveries": [("S1", "S1", 6, 1)]}, "known outsourcer"),
        ({"deliveries": [("S1", "O1", 6, 50)] * 2}, "more than that day's order of 90"),
        ({"deliveries": []}, "less than under its reference plan"),
        ({"quote": 0.5}, "S1 earns"),
        ({"quote": 10}, "O1 buys from S1 at 10 a unit, more than the 9.99"),
        ({"deliveries": [("S1", "O1", 6, 2)]}, "O1 buys from S1 at"),
    ],
)
def test_each_broken_rule_is_named(changes, words):
    assert any(words in violation for violation in judged(**changes).violations)


def rows(header, values):
    return [dict(zip(header.split(), row, strict=True)) for row in values]


def tiny(**tables):
    return makebuy.load(document("tiny") | tables)


def judged(runs=RUNS, deliveries=(("S1", "O1", 6, 60),), quote=None):
    outsourcer, subcontractor = document("tiny")["firms"]
    problem = tiny(firms=[outsourcer, subcontractor | {"quote": quote}])
    plan = {
        "runs": rows("firm start end rate", runs),
        "deliveries": rows("subcontractor outsourcer day quantity", deliveries),
    }
    return makebuy.check(problem, plan)


def test_a_price_that_covers_shortages_earns_the_margin_on_them_too():
    usual = makebuy.example("network")
    covered = usual.replace(settings={"price_covers_shortage": True})
    operations, margin = usual.reference.operations, usual.network.margin
    full_cost = operations.cost + usual.reference.lost_unit_cost * operations.lost
    # Initial stock is sold too, which the price was not spread over.
    extra = covered.reference.price * usual.network.initial_stock * usual.network.outsourcer
    assert covered.reference.profit == pytest.approx(margin * full_cost + extra)
    assert covered.reference.lost_unit_cost == pytest.approx(usual.reference.lost_unit_cost)
    assert covered.digest != usual.digest == usual.replace(settings={"price_covers_shortage": False}).digest
