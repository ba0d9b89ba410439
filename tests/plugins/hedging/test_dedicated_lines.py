"""The brand takes no share of a facility that cannot make it."""

import pytest

import makebuy
from makebuy_hedging.plant.policy import REGULAR, Policy
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator
from tests.plugins.hedging.plants import case, plan

NEVER_FAILS = {"time_to_failure": "constant(9)", "time_to_repair": "constant(0)"}
FAILS = {"time_to_failure": "exponential(40)", "time_to_repair": "exponential(5)"}


def plant(facilities, brand=10, generic=15, **settings):
    products = [
        {"product": kind, "kind": kind, "demand": demand, "holding_cost": 1, "backlog_cost": 5}
        for kind, demand in (("brand", brand), ("generic", generic))
    ]
    rows = [{"facility": str(number), **row} for number, row in enumerate(facilities)]
    return makebuy.load({"products": products, "facilities": rows, "horizon": 1000, **settings}, "hedging")


@pytest.mark.parametrize("solver", ["quantile", "rsm"])
def test_a_line_for_each_product_needs_no_stock(solver):
    result = makebuy.solve(case("dedicated-lines", horizon=1000), solver, time_limit=None, threads=1)
    assert (result.status, result.objective) == ("feasible", 0)


def test_a_flexible_line_and_a_generic_one_each_give_what_they_have_left():
    """The brand takes half of the first line. The generic takes 5 at a cost of 2 there, and 20 at 7 on the other."""
    flexible = {"brand_rate": 20, "generic_rate": 10, "generic_cost": 2, **NEVER_FAILS}
    dedicated = {"generic_rate": 20, "generic_cost": 7, **NEVER_FAILS}
    problem = plant([flexible, dedicated], generic=28, regular_cost=100, urgent_cost=200)
    assert problem.nominal_deficit == problem.mean_deficit == 3
    found = makebuy.check(problem, plan("failure-triggered", brand_threshold=0, generic_threshold=0))
    assert found.feasible
    assert found.objective == pytest.approx(5 * 2 + 20 * 7 + 3 * 100)


def test_the_generics_own_line_does_not_notice_the_brands_breakdowns():
    lines = [{"brand_rate": 20, **FAILS}, {"generic_rate": 20, **FAILS}]
    policy, run = Policy(REGULAR, 50, 50), Run(1, 20_000.0, 2)
    busy, idle = (Simulator(plant(lines, brand=demand)).simulate([policy], run).generic for demand in (17, 0))
    assert idle.backlog.min() > 0
    assert busy.backlog == pytest.approx(idle.backlog)


@pytest.mark.parametrize("flexible", [2, 20])
def test_the_mean_deficit_is_what_simulation_finds(flexible):
    lines = [{"brand_rate": 20, "generic_rate": 10, **FAILS}] * flexible + [{"generic_rate": 30, **FAILS}] * 2
    problem = plant(lines, brand=12 * flexible, generic=1000)
    made = Simulator(problem).simulate([Policy(REGULAR)], Run(1, 40_000.0, 8)).generic.made.mean()
    assert 1000 - problem.mean_deficit == pytest.approx(made, rel=0.005)
