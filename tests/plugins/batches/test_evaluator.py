import pytest

import makebuy
from tests.plugins.batches.instances import farms, load, table

BATCHES = [("A", 1, "hen", 2), ("A", 1, "goose", 8), ("B", 3, "hen", 5)]
PURCHASES = [(2, "hen", 2)]


def check(batches=BATCHES, purchases=PURCHASES, **changes):
    plan = {
        "batches": table("supplier start product quantity", *batches),
        "purchases": table("period product quantity", *purchases),
    }
    return makebuy.check(load(farms(**changes)), plan)


def committed(*rows):
    return table("supplier start product quantity", *rows)


def test_cost_by_part_and_shares():
    evaluation = check()
    assert evaluation.feasible
    assert evaluation.parts == {"setup": 12, "purchase": 10, "production": 53, "transport": 18, "outsourcing": 18}
    assert evaluation.objective == 111
    assert evaluation.details["by_product"]["share_bought"].tolist() == [2 / 9, 0]
    assert evaluation.details["by_supplier"]["fill"].tolist() == [1, 5 / 6]
    assert evaluation.details["by_supplier"]["utilisation"].tolist() == [3 / 4, 2 / 4]


def test_only_the_products_actually_in_a_batch_keep_its_supplier_busy():
    batches = [("A", 1, "hen", 4), ("A", 1, "goose", 0), ("A", 3, "hen", 5)]
    assert check(batches, [(3, "goose", 8)]).feasible


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"batches": [("A", 1, "hen", 4), *BATCHES[1:]], "purchases": []}, "holds 12, over its capacity of 10"),
        ({"batches": [*BATCHES[:2], ("A", 3, "hen", 5)]}, "busy until the end of period 3"),
        ({"purchases": [(2, "hen", 1)]}, "1 too few"),
        ({"purchases": [*PURCHASES, (9, "hen", 3)]}, "3 too many"),
        ({"purchases": [(2, "hen", 1), (2, "hen", 1)]}, "more than once"),
        ({"purchases": [*PURCHASES, (2, "duck", 1)]}, "is not a product"),
        ({"purchases": [*PURCHASES, (4, "hen", -1)]}, "negative"),
        ({"batches": [*BATCHES, ("C", 1, "hen", 1)]}, "not a supplier"),
        ({"batches": [*BATCHES, ("B", 1, "goose", 1)]}, "cannot make"),
        ({"batches": [*BATCHES, ("B", -5, "hen", 1)]}, "starts before period 1"),
        ({"unavailable": table("supplier first_period last_period", ("A", 3, 9))}, "unavailable from period 3 to 9"),
        ({"committed": committed(("B", 3, "hen", 4))}, "committed to 4 of hen, not 5"),
        ({"committed": committed(("A", 1, "goose", 8))}, "committed to 0 of hen, not 2"),
        ({"committed": committed(("B", 1, "hen", 2))}, "batch of period 1 is missing"),
    ],
)
def test_each_broken_rule_is_named(changes, words):
    (violation,) = check(**changes).violations
    assert words in violation
