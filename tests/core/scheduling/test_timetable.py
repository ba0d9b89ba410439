import pytest

import makebuy

JOBS = {"job": list("ABC"), "processing_time": [2, 3, 4], "due_date": [2, 6, 9], "outsourcing_cost": [10, 20, 30]}


def check(*rows, **columns):
    plan = [dict(zip(("job", "source", "start", "finish"), row, strict=False)) for row in rows]
    return makebuy.check(makebuy.load(JOBS | columns), {"jobs": plan})


def test_a_plan_with_idle_time_in_any_row_order_is_valid():
    evaluation = check(("C", "buy"), ("B", "make", 3, 6), ("A", "make", 0, 2))
    assert (evaluation.violations, evaluation.objective) == ([], 30)


def test_a_plan_without_times_runs_in_due_date_order():
    evaluation = check(("C", "make"), ("B", "make"), ("A", "make"))
    assert evaluation.feasible
    assert evaluation.plan["jobs"]["finish"].tolist() == [2, 5, 9]


@pytest.mark.parametrize(
    ("rows", "violation"),
    [
        ([("A", "make", 1, 3), ("B", "buy"), ("C", "buy")], "job A finishes at 3, after it is due at 2"),
        ([("A", "make", 0, 2), ("B", "make", 1, 4), ("C", "buy")], "job B starts at 1, while job A is on the machine"),
        ([("A", "make", 0, 1), ("B", "buy"), ("C", "buy")], "job A takes 2, but is given from 0 to 1"),
        ([("A", "make", -1, 1), ("B", "buy"), ("C", "buy")], "job A starts at -1, before time 0"),
        ([("A", "buy"), ("B", "buy")], "job C is missing"),
        ([("A", "buy"), ("B", "buy"), ("C", "buy"), ("C", "buy")], "job C is in the plan 2 times"),
        ([("A", "buy"), ("B", "buy"), ("C", "buy"), ("Z", "buy")], "job Z is not in the instance"),
    ],
)
def test_each_broken_rule_is_named(rows, violation):
    (found,) = check(*rows).violations
    assert found.startswith(violation)


def test_pins_are_rules():
    evaluation = check(("A", "buy"), ("B", "make"), ("C", "buy"), pin=["make", "buy", ""])
    assert evaluation.violations == ["job A is bought, but is pinned to make", "job B is made, but is pinned to buy"]


def test_one_unit_late_in_a_quadrillion_is_late():
    rows = [("A", "make"), ("B", "buy"), ("C", "buy")]
    assert not check(*rows, processing_time=[10**15 + 1, 1, 1], due_date=[10**15, 1, 1]).feasible
    assert check(*rows, processing_time=[10**15, 1, 1], due_date=[10**15, 1, 1]).feasible


def test_costs_that_cannot_be_added_up_are_bad_input():
    with pytest.raises(makebuy.InputError, match="row 1, column outsourcing_cost: the column adds up to more"):
        makebuy.load(JOBS | {"outsourcing_cost": [1e308] * 3})
