import pytest
from scipy import stats

import makebuy
from benchmarks.hedging.references import GIVEN_ESTIMATES
from benchmarks.hedging.simpy_plant import Plant
from makebuy_hedging.plant.policy import DECISIONS, Policy
from makebuy_hedging.simulation.intervals import NORMAL_95, student
from tests.plugins.hedging.plants import case, paper_plant, plan, short_plant

STOCKS = {"brand_threshold": 30_000, "generic_threshold": 60_000}


@pytest.mark.parametrize(("name", "policy", "figures", "stocks", "services", "cost"), GIVEN_ESTIMATES)
def test_the_reference_table_is_reproduced(name, policy, figures, stocks, services, cost):
    found = makebuy.check(case(name), plan(policy, **dict(zip(DECISIONS[policy], figures, strict=True))))
    metrics = found.metrics
    assert metrics["cost_half_width"] < 0.001 * cost
    assert found.objective == pytest.approx(cost, abs=2 * metrics["cost_half_width"] + 5)
    for kind, stock, service in zip(("brand", "generic"), stocks, services, strict=True):
        assert metrics[f"{kind}_stock"] == pytest.approx(stock, rel=0.001)
        error = 2 * metrics[f"{kind}_service_half_width"] + 0.00005
        assert metrics[f"{kind}_service"] == pytest.approx(service / 100, abs=error)


def test_every_part_of_the_cost_on_a_plant_worked_by_hand():
    """Both facilities stop for 10 days in every 110. The brand loses 27,100 and makes it up at 1,990 a day."""
    problem = paper_plant(
        facilities={"time_to_failure": "constant(100)", "time_to_repair": "constant(10)"}, service_level=0.9
    )
    found = makebuy.check(problem, plan("regular", brand_threshold=20_000, generic_threshold=999, regular_rate=2540))
    share_per_unit = (1 / 2710 + 1 / 1990) / 110
    backlog = 7100**2 / 2 * share_per_unit
    stock = 20_000 - 27_100**2 / 2 * share_per_unit + backlog
    parts = {
        "holding": stock + 999,
        "backlog": 80 * backlog,
        "production": 30 * 2710,
        "regular": 60 * 2540,
        "urgent": 0,
        "storage": 2 * 1400 + 20 * 350,
    }
    assert found.feasible
    assert found.parts == pytest.approx(parts, rel=5e-4)
    assert found.objective == pytest.approx(sum(found.parts.values()))
    assert found.metrics["brand_service"] == pytest.approx(1 - 7100 * share_per_unit, rel=1e-4)
    assert found.metrics["utilisation"] == pytest.approx(2710 / (4700 * 100 / 110), rel=1e-4)


def test_the_simpy_model_of_the_benchmark_agrees():
    problem, policy = paper_plant(), Policy("regular", 12_365, 10_922, 1924)
    peer = Plant(problem, policy, seed=1)
    peer.run()
    metrics = makebuy.check(problem, policy.plan()).metrics
    for kind, tank in (("brand", peer.brand), ("generic", peer.generic)):
        assert tank.stock / 600_000 == pytest.approx(metrics[f"{kind}_stock"], rel=0.005)
        assert 1 - tank.days_out / 600_000 == pytest.approx(metrics[f"{kind}_service"], abs=0.001)


def test_storage_holds_the_larger_of_the_threshold_and_a_delivery_at_the_reorder_point():
    figures = {"brand_threshold": 999, "generic_threshold": 5000, "regular_rate": 1000, "reorder_point": 4000}
    for quantity, steps in ((500, 5), (3000, 7), (0, 5)):
        found = makebuy.check(short_plant(), plan("general", **figures, order_quantity=quantity))
        assert found.parts["storage"] == 2 * 1400 + steps * 350


def test_what_a_policy_implies_is_filled_in():
    triggered = makebuy.check(short_plant(), plan("failure-triggered", **STOCKS))
    assert triggered.plan["policy"][0]["regular_rate"] == 550
    urgent = plan("urgent", brand_threshold=30_000, reorder_point=50_000, order_quantity=20_000)
    assert makebuy.check(short_plant(), urgent).plan["policy"][0]["generic_threshold"] == 70_000


@pytest.mark.parametrize(
    ("changes", "policy", "figures", "message"),
    [
        ({}, "regular", {"regular_rate": 2000, "brand_threshold": 9000}, "Brand medicine is in stock 99."),
        ({}, "regular", {}, "needs a value for regular_rate"),
        ({}, "regular", {"regular_rate": 2000, "brand_threshold": -1}, "cannot be below 0"),
        ({}, "regular", {"regular_rate": 600}, "falls short of demand by 54.74"),
        ({}, "regular", {"regular_rate": 2600}, "above the demand"),
        ({"max_regular_rate": 1745}, "regular", {"regular_rate": 1924}, "above the max_regular_rate"),
        ({"regular_cost": None}, "regular", {"regular_rate": 2000}, "no regular_cost"),
        ({"urgent_cost": None}, "failure-triggered", {}, "no urgent_cost"),
        ({}, "failure-triggered", {"regular_rate": 800}, "the regular_rate is 550, not 800"),
        ({}, "general", {"regular_rate": 0, "reorder_point": 5, "order_quantity": 1e-6}, "too many to simulate"),
        ({"only": "brand"}, "regular", {}, "makes no generic product"),
    ],
)
def test_a_broken_rule_is_put_in_words(changes, policy, figures, message):
    found = makebuy.check(short_plant(**changes), plan(policy, **STOCKS | figures))
    assert any(message in violation for violation in found.violations)


def test_a_plan_needs_exactly_one_row():
    twice = {"policy": ["failure-triggered"] * 2, **{name: [value] * 2 for name, value in STOCKS.items()}}
    assert makebuy.check(short_plant(), {"policy": twice}).violations == [
        "The plan has 2 policies; it needs exactly one."
    ]


def test_a_miss_within_the_half_width_is_no_violation():
    policy = plan("regular", brand_threshold=12_000, generic_threshold=0, regular_rate=2540)
    metrics = makebuy.check(short_plant(), policy).metrics
    for widths, feasible in ((0.9, True), (1.1, False)):
        level = metrics["brand_service"] + widths * metrics["brand_service_half_width"]
        assert makebuy.check(short_plant(service_level=level), policy).feasible == feasible


def test_the_seed_decides_the_draws_and_threads_do_not():
    costs = [
        makebuy.check(short_plant(), plan("failure-triggered", **STOCKS), seed=seed, threads=threads).objective
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    ]
    assert costs[0] == costs[1] != costs[2]


def test_a_very_long_horizon_is_cut_and_says_so():
    metrics = makebuy.check(paper_plant(horizon=1e10), plan("failure-triggered", **STOCKS)).metrics
    assert 600_000 < metrics["days_per_replication"] < 1e8


@pytest.mark.parametrize("freedom", [9, 19, 150])
def test_students_t_is_scipys(freedom):
    assert student(NORMAL_95, freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-4)
