import pytest

import makebuy
from tests.plugins.batches.instances import drawn, farms, load, table

DEMAND = "period product quantity outsourcing_cost"
COMMITTED = "supplier start product quantity"
CLOSED = "supplier first_period last_period"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"costs": table("supplier product production_cost", ("Z", "hen", 1))}, "row 1.*supplier.*'Z'"),
        ({"demand": table(DEMAND, (2, "duck", 1, 1))}, "row 1.*product.*'duck'"),
        ({"demand": table(DEMAND, (2, "hen", 1, 1), (2, "hen", 3, 1))}, "row 2.*row 1"),
        ({"demand": table(DEMAND, (2, "hen", -1, 1))}, "quantity.*-1"),
        ({"demand": table(DEMAND, (2.5, "hen", 1, 1))}, "period.*2.5"),
        ({"demand": table(DEMAND, (2, "hen", 1e200, 1))}, "quantity.*too large"),
        ({"products": table("product production_time", ("hen", 1.5), ("goose", 2))}, "production_time.*1.5"),
        ({"unavailable": table(CLOSED, ("A", 4, 2))}, "2 is before the first period, 4"),
    ],
)
def test_bad_input_names_its_place_and_cause(changes, words):
    with pytest.raises(makebuy.InputError, match=words):
        load(farms(**changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"committed": table(COMMITTED, ("B", 1, "goose", 1))}, ["B's committed batch of period 1", "goose"]),
        ({"committed": table(COMMITTED, ("A", 1, "goose", 8), ("A", 1, "hen", 4))}, ["holds 12", "capacity of 10"]),
        ({"committed": table(COMMITTED, ("A", 1, "goose", 8), ("A", 3, "hen", 5))}, ["period 1", "period 3 cannot"]),
        ({"committed": table(COMMITTED, ("A", 1, "hen", 3), ("B", 1, "hen", 3))}, ["A's", "B's", "demand is 4"]),
        (
            {"committed": table(COMMITTED, ("A", 1, "goose", 8)), "unavailable": table(CLOSED, ("A", 3, 3))},
            ["A's committed batch of period 1", "unavailable from period 3"],
        ),
    ],
)
def test_pins_that_cannot_hold_are_named(changes, words):
    result = makebuy.solve(load(farms(**changes)))
    (note,) = result.notes
    assert result.status == "infeasible"
    assert all(word in note for word in words)


def test_a_plan_rolls_forward_at_the_same_cost():
    problem, weeks = drawn(6, 9), 3
    whole = makebuy.solve(problem)
    running = [row | {"start": row["start"] - weeks} for row in whole.plan["batches"] if row["start"] <= weeks]
    demand = [row | {"period": row["period"] - weeks} for row in problem.tables["demand"]]
    rolled = makebuy.solve(problem.replace(tables={"demand": demand, "committed": running}))
    assert (rolled.status, rolled.objective) == ("optimal", whole.objective)


def test_demand_that_nobody_can_make_in_time_is_bought_with_a_note():
    demand = table(DEMAND, (1, "hen", 3, 9), (5, "goose", 2, 12))
    result = makebuy.solve(load(farms(demand=demand, costs=table("supplier product production_cost", ("A", "hen", 1)))))
    assert (result.status, result.objective) == ("optimal", 3 * 9 + 2 * 12)
    assert result.notes == (
        "No supplier can make goose, so 2 units are bought.",
        "3 units of hen are due too early for any batch (period 1), so they are bought.",
    )


def test_a_planners_folder_with_periods_across_the_top(tmp_path):
    files = {
        "products": "Item,Lead time (weeks)\nhen,1\ngoose,2\n",
        "suppliers": "Farm,Places,Fixed cost,Raw material cost\nA,10,7,1\nB,6,5,0\n",
        "costs": "Farm,Item,Unit cost,Freight\nA,hen,2,1\nA,goose,3,2\nB,hen,5,0\n",
        "demand": "Item,Market price,Week 2,Week 3,Week 4\nhen,9,4,,5\ngoose,12,,8,\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert makebuy.solve(makebuy.load(tmp_path)).plan == makebuy.solve(load(farms())).plan


@pytest.mark.parametrize(("setup", "least"), [("low", 2000), ("high", 3000)])
def test_the_generator_follows_the_paper(setup, least):
    tables = drawn(300, 200, setup=setup).tables

    def covers(values, low, high):
        return low <= values.min() <= low + (high - low) / 20 and high - (high - low) / 20 <= values.max() <= high

    assert covers(tables["suppliers"]["capacity"], 200, 400)
    assert covers(tables["suppliers"]["purchase_cost"], 300, 400)
    assert covers(tables["suppliers"]["setup_cost"], least, least + 500)
    for kind, product in enumerate(tables["products"]):
        costs, demand = (
            tables[name].take(tables[name]["product"] == product["product"]) for name in ("costs", "demand")
        )
        assert product["production_time"] == 3 + kind
        assert demand["period"].tolist() == list(range(4 + kind, 204 + kind))
        assert covers(demand["quantity"], 500, 800)
        assert covers(demand["outsourcing_cost"], 500 + 100 * kind, 600 + 100 * kind)
        assert covers(costs["production_cost"], 75 + 25 * kind, 100 + 25 * kind)
        assert covers(costs["transport_cost"], 25 + 25 * kind, 50 + 25 * kind)
