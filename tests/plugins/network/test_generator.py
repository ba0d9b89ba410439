from itertools import product

import numpy as np
import pytest

import makebuy
from tests.plugins.network.instances import case


@pytest.mark.parametrize(("demand", "days"), list(product(["low", "medium", "high"], [1, 7, 180])))
def test_drawn_subcontractors_can_serve_their_orders(demand, days):
    for seed in range(5):
        problem = makebuy.generate("network", {"demand": demand, "days": days}, seed=seed)
        assert problem.network.horizon == days
        assert not list(problem.conflicts())


def test_draws_keep_to_the_papers_ranges():
    network = makebuy.generate("network", {"outsourcers": 40, "subcontractors": 40, "shortage": "high"}).network
    buying = network.outsourcer
    for values, low, high in [
        (network.max_rate[buying], 40, 75),
        (network.max_rate[~buying], 50, 120),
        (network.shortage_premium[buying], 0.35, 0.38),
        (network.unit_cost[buying], [2, 3.75, 4.75, 7], [3.5, 4.5, 6.75, 8]),
        (network.unit_cost[~buying], [0.25, 0.8, 1.1, 1.8], [0.75, 1, 1.6, 2.6]),
        (network.maintenance_cost, [10, 16, 22, 28], [14, 20, 26, 32]),
        (network.repair_cost, [18, 25, 32, 39], [23, 30, 37, 44]),
        (network.due.sum(axis=1), 6, 12),
    ]:
        assert ((low <= values) & (values <= high)).all()


@pytest.mark.parametrize(
    ("setting", "raised"), [("shortage", "shortage_premium"), ("production", "unit_cost"), ("demand", "demand")]
)
def test_a_grade_raises_one_thing_and_leaves_the_draw(setting, raised):
    low, high = (makebuy.generate("network", {setting: grade}, seed=3).network for grade in ("low", "high"))
    assert getattr(high, raised).sum() > getattr(low, raised).sum()
    assert np.array_equal(low.due, high.due)
    assert np.array_equal(low.repair_cost, high.repair_cost)


def test_the_example_and_printed_draws_have_the_papers_rates_and_orders():
    printed = case("5x5").network
    for problem in makebuy.example("network"), makebuy.generate("network", {"printed": True}):
        assert np.array_equal(problem.network.demand, printed.demand)
        assert np.array_equal(problem.network.max_rate, printed.max_rate)


def test_printed_orders_exist_only_at_the_papers_size():
    with pytest.raises(makebuy.InputError, match="only for 5 outsourcers"):
        makebuy.generate("network", {"printed": True, "outsourcers": 6})
