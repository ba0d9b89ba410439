import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from tests.plugins.network.brute_force import best_profit
from tests.plugins.network.instances import CASES, QUOTES, case, drawn, networks

TINY = {"firms": 2, "days": 3, "rate": 3, "levels": 2, "orders": 3}
BRIEFLY = {"column-generation": {"iterations": 0}, "ga": {"iterations": 5}, "mip": {"nodes": 1}}


def solve(problem, solver="column-generation", **arguments):
    return makebuy.solve(problem, solver, **{"options": BRIEFLY.get(solver), "time_limit": None, **arguments})


def assert_obeys_the_rules(problem, result):
    """Participation and reservation prices read off the result, and whole units."""
    firms, deliveries = result.details["firms"], result.plan["deliveries"]
    assert (firms["profit"] >= problem.reference.profit - 1e-6).all()
    quote = dict(zip(firms["firm"], firms["quote"], strict=True))
    limit = dict(zip(firms["firm"], firms["price"] * (1 + problem.tables["firms"]["shortage_premium"]), strict=True))
    for row in deliveries:
        assert quote[row["subcontractor"]] <= limit[row["outsourcer"]] + 1e-6
        assert row["quantity"] == int(row["quantity"]) > 0


@pytest.mark.parametrize("quotes", ["derived", "given"])
@pytest.mark.parametrize("solver", ["column-generation", "ga", "alone", "separate", "mip"])
@settings(max_examples=4)
@given(data=st.data())
def test_every_solver_obeys_the_rules(solver, quotes, data):
    problem = data.draw(networks(quotes, **({"firms": 2, "days": 5} if solver == "mip" else {})))
    assert_obeys_the_rules(problem, solve(problem, solver))


@pytest.mark.parametrize("quotes", QUOTES)
@settings(max_examples=5)
@given(data=st.data())
def test_mip_and_the_default_solver_equal_brute_force(quotes, data):
    problem = data.draw(networks(quotes, **TINY))
    best = best_profit(problem)
    for result in solve(problem, "mip", options={}), solve(problem, options={}):
        assert (result.objective, result.bound) == pytest.approx((best, best), abs=1e-5)
        assert all(step.bound >= best - 1e-5 for step in result.history if step.bound is not None)


def test_both_back_ends_agree():
    cbc, highs = (solve(case("tiny"), "mip", options={"backend": backend}) for backend in ("cbc", "highs"))
    assert cbc.status == highs.status == "optimal"
    assert cbc.objective == pytest.approx(highs.objective)


def test_a_derived_quote_that_binds_is_handled_exactly():
    """Making all four units would raise the quote above the 2.4 that the second outsourcer can pay."""
    firm = {"max_rate": 4, "shape": 1, "holding_cost": 0, "margin": 0, "price": 10}
    level = {"up_to": 1, "maintenance_cost": 0, "repair_cost": 0, "scale": 1}
    problem = makebuy.load(
        {
            "model": "network",
            "firms": [
                firm | {"firm": "rich", "role": "outsourcer"},
                firm | {"firm": "poor", "role": "outsourcer", "price": 2.4},
                firm | {"firm": "seller", "role": "subcontractor"},
            ],
            "levels": [
                level | {"firm": "rich", "unit_cost": 9},
                level | {"firm": "poor", "unit_cost": 9},
                level | {"firm": "seller", "unit_cost": 1, "up_to": 0.75},
                level | {"firm": "seller", "unit_cost": 2.5},
            ],
            "orders": [{"firm": name, "due_day": 1, "quantity": 2} for name in ("rich", "poor")],
        }
    )
    for result in solve(problem, "mip", options={}), solve(problem, options={}):
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best_profit(problem))
        assert result.metrics["units_delivered"] == 3


def test_alone_gains_nearly_all_that_brute_force_does_without_trade():
    problems = [drawn(seed, **TINY) for seed in range(15)]
    reference = sum(problem.reference.profit.sum() for problem in problems)
    best = sum(best_profit(problem, trade=False) for problem in problems)
    assert (
        0.95 < (sum(solve(problem, "alone").objective for problem in problems) - reference) / (best - reference) < 1.001
    )


def test_alone_is_close_to_the_bound_without_trade():
    problem = makebuy.generate("network", {"printed": True, "quote": 1000})
    assert solve(problem, "alone").objective > 0.99 * solve(problem).bound


def test_prices_far_above_costs_are_reached_without_an_lp():
    problem = makebuy.generate("network", {"outsourcers": 60, "subcontractors": 16, "days": 60})
    firms = dict(problem.tables["firms"].columns)
    assert solve(problem.replace(tables={"firms": firms | {"price": np.full(76, 1e4)}})).gap < 0.01


@pytest.fixture(scope="module")
def five_by_five():
    return solve(case("5x5"), options={"iterations": 2}, threads=1)


def test_the_five_by_five_case(five_by_five):
    assert 1_829_938.97 < five_by_five.objective <= five_by_five.bound <= 1_832_169 * (1 + 1e-5)
    assert five_by_five.gap < 0.0005
    assert five_by_five.objective > solve(case("5x5"), "ga", options={}).objective


def test_the_papers_largest_size_is_within_a_fifth_of_a_percent():
    problem = makebuy.generate("network", {"outsourcers": 15, "subcontractors": 15, "shortage": "high"}, seed=7)
    assert solve(problem).gap < 0.002


def test_a_network_too_large_for_an_lp_is_within_two_percent_though_participation_binds():
    problem = makebuy.generate("network", {"outsourcers": 32, "subcontractors": 32, "days": 60, "quote": 1})
    result = solve(problem, options={"iterations": 1})
    assert result.gap < 0.02
    assert_obeys_the_rules(problem, result)


def test_nobody_trades_when_every_quote_is_above_the_lost_unit_cost():
    problem = makebuy.generate("network", {"quote": 1000})
    assert solve(problem).metrics["units_delivered"] == solve(problem, "ga").metrics["units_delivered"] == 0


@settings(max_examples=5)
@given(networks())
def test_together_is_never_below_alone(problem):
    assert solve(problem).objective >= solve(problem, "alone").objective - 1e-9


def test_the_plan_does_not_depend_on_the_threads(five_by_five):
    assert solve(case("5x5"), options={"iterations": 2}, threads=3).plan == five_by_five.plan


@pytest.mark.parametrize("solver", ["column-generation", "ga", "separate", "alone"])
def test_a_start_is_never_made_worse(solver, five_by_five):
    assert solve(case("5x5"), solver, start=five_by_five).objective >= five_by_five.objective


def test_a_start_is_improved():
    assert solve(case("5x5"), start=CASES / "network-5x5-plan.json").objective > 1_829_938.97 + 1


@pytest.mark.parametrize("improvements", range(1, 8))
def test_the_bound_holds_whenever_the_solve_is_cancelled(improvements, five_by_five):
    cancel, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if len(seen) == improvements:
            cancel.set()

    result = solve(case("5x5"), options={}, cancel=cancel, progress=watch)
    assert result.stopped == "cancelled"
    assert result.objective >= 227_951
    assert result.bound is None or result.bound >= five_by_five.objective


@pytest.mark.parametrize("role", ["outsourcer", "subcontractor"])
def test_a_network_of_one_role(role):
    whole = drawn(5)
    names = whole.tables["firms"]["firm"][whole.tables["firms"]["role"] == role]
    problem = whole.replace(
        tables={name: table.take(np.isin(table["firm"], names)) for name, table in whole.tables.items()}
    )
    assert solve(problem).objective >= solve(problem, "ga").objective >= problem.reference.profit.sum() - 1e-9


def test_mip_declines_a_large_network():
    with pytest.raises(makebuy.InputError, match="use 'column-generation'"):
        solve(makebuy.generate("network", {"days": 365}), "mip")
