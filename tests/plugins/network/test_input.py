import numpy as np
import pytest

import makebuy
from tests.plugins.network.instances import case, document


def refusal(data):
    with pytest.raises(makebuy.InputError) as caught:
        makebuy.load(data)
    return str(caught.value)


def test_levels_must_reach_the_max_rate():
    data = document("tiny")
    data["levels"][3]["up_to"] = 0.9
    assert "the levels of firm S1 end at 0.9" in refusal(data)
    del data["levels"][2:]
    assert "firm S1 has no levels" in refusal(data)


def test_an_order_for_an_unknown_firm_names_it():
    data = document("tiny")
    data["orders"][0]["firm"] = "Nobody"
    assert "Nobody" in refusal(data)


def test_a_firm_without_orders_needs_a_price():
    data = document("tiny")
    del data["orders"][1]
    assert "firm S1 needs a price: it has no orders" in refusal(data)
    data["firms"][1]["price"] = 2
    assert makebuy.solve(makebuy.load(data)).metrics["units_delivered"] > 0


def test_there_must_be_orders():
    assert "orders" in refusal(document("tiny") | {"orders": []})


@pytest.mark.parametrize("solver", ["column-generation", "mip", "separate", "alone", "ga"])
def test_an_overloaded_subcontractor_makes_the_instance_infeasible(solver):
    data = document("tiny")
    data["orders"].append({"firm": "S1", "due_day": 2, "quantity": 41})
    result = makebuy.solve(makebuy.load(data), solver)
    assert result.status == "infeasible"
    assert "S1 cannot serve its own orders: 41 units are due by day 2" in result.notes[0]


def test_an_instance_too_large_to_hold_is_refused():
    problem = makebuy.generate("network", {"outsourcers": 30, "subcontractors": 30})
    orders = dict(problem.tables["orders"].columns)
    with pytest.raises(makebuy.InputError, match="over the limit"):
        problem.replace(tables={"orders": orders | {"due_day": orders["due_day"] * 500}})


def test_a_planners_folder_with_days_across_the_top(tmp_path):
    (tmp_path / "firms.csv").write_text(
        "Company,Type,Daily capacity,Weibull shape,Storage cost,Markup,Shortage penalty\n"
        "O1,Outsourcer,10,2,0.1,50%,20%\nS1,Subcontractor,20,2,0.05,20%,\n"
    )
    (tmp_path / "levels.csv").write_text(
        "Company,Up to,Production cost,PM cost,Breakdown cost,Weibull scale\n"
        "O1,100%,5,8,8,4\nO1,50%,3,8,8,4\nS1,50%,1,8,8,4\nS1,100%,1.5,8,8,4\n"
    )
    (tmp_path / "orders.csv").write_text("Company,Day 3,Day 6\nO1,,90\nS1,,30\n")
    problem = makebuy.load(tmp_path)
    assert np.array_equal(problem.network.due, case("tiny").network.due)
    assert problem.reference.profit == pytest.approx([-133.2, 7.65])
