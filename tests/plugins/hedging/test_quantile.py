import threading
from itertools import product

import numpy as np
import pytest

import makebuy
from benchmarks.hedging.references import BieleckiKumar
from makebuy_hedging.plant.policy import GENERAL, REGULAR, Policy
from makebuy_hedging.simulation.costs import product_costs
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.quantiles import estimate
from tests.plugins.hedging.plants import case, paper_plant, plan, short_plant


def solve(problem, **arguments):
    return makebuy.solve(problem, **{"time_limit": None, "threads": 1, **arguments})


def assert_served(result, level=0.995):
    assert result.status == "feasible"
    assert result.bound is None
    for kind in ("brand", "generic"):
        assert result.metrics[f"{kind}_service"] + result.metrics[f"{kind}_service_half_width"] >= level - 1e-9


@pytest.fixture(scope="module")
def published():
    return solve(case("published"))


@pytest.mark.parametrize("kind", ["brand", "generic"])
def test_it_finds_the_optimal_threshold_of_bielecki_and_kumar(kind):
    plant = BieleckiKumar()
    best = plant.threshold(plant.holding_cost / (plant.holding_cost + plant.backlog_cost))
    result = solve(plant.problem(kind, service_level=0))
    assert result.plan["policy"][0][f"{kind}_threshold"] == pytest.approx(best, rel=0.01)
    assert result.objective == pytest.approx(plant.cost(best), rel=0.01)


def test_a_binding_service_level_sets_that_threshold_with_a_small_margin():
    plant = BieleckiKumar()
    found = solve(plant.problem(service_level=0.995)).plan["policy"][0]["brand_threshold"]
    assert 1 < found / plant.threshold(0.005) < 1.03


@pytest.mark.parametrize("service", [0.9, 0.995])
@pytest.mark.parametrize(
    "rule", [Policy(REGULAR, regular_rate=1500), Policy(GENERAL, 0, 3000, 700, 0, 4500)], ids=lambda rule: rule.name
)
def test_thresholds_from_quantiles_are_the_best_of_a_fine_ladder(rule, service):
    problem, run = paper_plant(service_level=service), Run(1, 100_000.0, 2)
    found, predicted = estimate(Simulator(problem), [rule], run).best()
    policies = [found, *(rule.raised(rung, rung) for rung in np.arange(99.5, 40_000, 100).tolist())]
    averages = Simulator(problem).simulate(policies, run)
    costs = product_costs(problem, policies, averages).mean(axis=1)
    out = np.array([figures.out_of_stock.mean(axis=0) for figures in averages])
    assert costs[:, 0].sum() == pytest.approx(predicted, rel=1e-4)
    assert (out[:, 0] <= 1.005 * (1 - service)).all()
    assert (costs[:, 0] <= 1.0001 * np.where(out <= 1 - service, costs, np.inf)[:, 1:].min(axis=1)).all()


def test_the_regular_policy_reaches_the_best_known_cost():
    result = solve(case("published", policy="regular"))
    assert_served(result)
    assert result.objective <= 251_800 * 1.002


def test_the_best_policy_reaches_the_best_known_cost(published):
    assert_served(published)
    assert published.objective <= 236_400 * 1.002
    assert makebuy.check(case("published"), published, seed=12345).feasible


def test_four_policies_are_compared_with_paired_intervals(published):
    comparison, differences = published.details["comparison"], published.details["differences"]
    assert comparison["policy"].tolist() == ["failure-triggered", "general", "regular", "urgent"]
    costs = dict(zip(comparison["policy"], comparison["cost"], strict=True))
    assert len(differences) == 6
    for row in differences:
        assert row["extra_cost"] == pytest.approx(costs[row["policy"]] - costs[row["against"]])
        assert 0 < row["low"] < row["extra_cost"] < row["high"]
    # Common failures are what makes a difference more exact than either cost.
    assert differences[0]["high"] - differences[0]["extra_cost"] < comparison["cost_half_width"].min()


def test_the_curve_is_what_solving_for_another_service_level_costs(published):
    curve = published.details["curve"]
    assert (np.diff(curve["cost"]) >= 0).all()
    other = solve(case("published", policy="failure-triggered", service_level=0.999))
    assert curve["cost"][-1] == pytest.approx(other.objective, rel=0.005)


def test_the_search_matches_a_grid_over_the_general_policy():
    problem = case("stated", policy="general")
    row = solve(problem).plan["policy"][0]
    gap = row["generic_threshold"] - row["reorder_point"]
    grid = product((0, 400, 550, 700, 1200, 1800, 2400), (0, 500, 4000, 15_000), (1000, 4000, 20_000))
    rules = [Policy(GENERAL, 0, g, u, 0, q) for u, g, q in [(row["regular_rate"], gap, row["order_quantity"]), *grid]]
    costs = np.array([priced.cost for priced in estimate(Simulator(problem), rules, Run(99, 100_000.0, 4)).optimised()])
    assert costs[0] < 1.002 * costs[1:].min()


def test_twenty_facilities_work():
    result = solve(makebuy.generate("hedging", {"facilities": 20, "horizon": 5000}))
    assert_served(result)
    assert len(result.details["comparison"]) == 4


@pytest.mark.parametrize(
    "changes",
    [
        {"only": "brand", "policy": "general"},
        {"only": "generic"},
        {"products": {"demand": 0}},
        {"products": {"holding_cost": 0, "backlog_cost": 0}, "storage_step_cost": 0},
        {"facilities": {"time_to_failure": "constant(100)", "time_to_repair": "constant(5)"}},
        {"facilities": {"time_to_repair": "lognormal(8, 30)"}, "policy": "regular"},
        {"regular_cost": None},
        {"max_regular_rate": 700},
        {"horizon": 1},
    ],
    ids=str,
)
def test_odd_plants_get_a_plan_that_passes_the_fresh_check(changes):
    assert_served(solve(paper_plant(**{"horizon": 600, **changes})))


def test_a_plant_that_never_fails_needs_no_stock():
    result = solve(paper_plant(facilities={"time_to_repair": "constant(0)"}, policy="regular", horizon=1000))
    assert list(result.plan["policy"][0].values())[:4] == ["regular", 0, 0, 550]
    assert result.objective == pytest.approx(30 * 4700 + 60 * 550 + 2 * 1400)


def test_stock_that_piles_up_is_pointed_out():
    result = solve(short_plant(products={"demand": 10}, policy="failure-triggered"))
    assert "piles up by about 9" in result.notes[0]


def test_the_same_seed_gives_the_same_plan_at_any_thread_count():
    problem = paper_plant(horizon=400)
    one, three = (solve(problem, options={"iterations": 2}, seed=5, threads=threads) for threads in (1, 3))
    assert (one.plan, one.objective, one.details) == (three.plan, three.objective, three.details)


@pytest.mark.parametrize("solver", ["quantile", "rsm"])
def test_a_cancelled_solve_still_has_a_valid_plan(solver):
    cancel = threading.Event()
    cancel.set()
    result = solve(paper_plant(), solver=solver, cancel=cancel)
    assert_served(result)
    assert "no time to optimise" in result.notes[0]


@pytest.mark.parametrize("seed", range(5))
def test_the_first_plan_holds_for_a_service_level_finer_than_its_sample(seed):
    settings = {"availability": 0.7, "brand_load": 0.9, "horizon": 200, "service_level": 0.9999}
    assert_served(solve(makebuy.generate("hedging", settings, seed=seed), time_limit=0), 0.9999)


def test_a_valid_start_is_never_made_worse(published):
    result = makebuy.solve(case("published"), start=published, time_limit=0)
    assert (result.plan, result.objective) == (published.plan, published.objective)


def test_the_search_begins_at_a_start_that_beats_its_grid():
    problem = paper_plant(policy="urgent")
    start = plan("urgent", brand_threshold=30_000, reorder_point=60_000, order_quantity=5500)
    cold, warm = (solve(problem, options={"iterations": 0}, start=given) for given in (None, start))
    assert warm.plan["policy"][0]["order_quantity"] == 5500
    assert warm.objective < cold.objective
