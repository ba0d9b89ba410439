"""The payments, and the claim about groups against solving every group."""

from itertools import combinations

import numpy as np
import pytest

import makebuy
from makebuy_network.sharing.allocation import settle
from tests.plugins.network.instances import QUOTES, drawn


def explained(problem, result):
    summary = makebuy.explain(problem, result, time_limit=None)
    return {section.name: section.table for section in summary.sections}


def best_of_group(problem, names):
    """An empty order keeps the horizon, and given prices stay those of the whole network."""
    tables = {name: [row for row in table if row["firm"] in names] for name, table in problem.tables.items()}
    prices = dict(zip(problem.network.names, problem.reference.price, strict=True))
    tables["firms"] = [{**row, "price": prices[row["firm"]]} for row in tables["firms"]]
    tables["orders"].append({"firm": names[0], "due_day": problem.network.horizon, "quantity": 0})
    result = makebuy.solve(problem.replace(tables=tables), "mip", time_limit=None, threads=1)
    assert result.bound == pytest.approx(result.objective, abs=1e-4)
    return result.objective


@pytest.mark.parametrize("seed", range(9))
def test_no_group_gains_more_than_is_claimed(seed):
    problem = drawn(seed, QUOTES[seed % 3], firms=2, days=4, rate=6, levels=2, orders=2)
    result = makebuy.solve(problem, time_limit=None, threads=1)
    tables = explained(problem, result)
    firms, most_gain = tables["firms"], tables["groups"]["most_gain"][0]
    assert firms["receives"].sum() == pytest.approx(0, abs=1e-6)
    assert firms["after_payments"].sum() == pytest.approx(result.objective)
    assert (firms["after_payments"] >= firms["alone"] - 1e-6).all()
    for size in range(1, len(firms) + 1):
        for group in map(list, combinations(range(len(firms)), size)):
            best = best_of_group(problem, firms["firm"][group].tolist())
            assert best - firms["after_payments"][group].sum() <= most_gain + 1e-5
            if size == 1:
                assert firms["alone"][group[0]] - 1e-5 <= best <= firms["alone_at_most"][group[0]] + 1e-5


def test_every_firm_of_the_example_would_sign():
    problem = makebuy.example("network")
    tables = explained(problem, makebuy.solve(problem, gap=0.002, time_limit=None, threads=1))
    firms = tables["firms"]
    assert (firms["in_the_plan"] < firms["alone"]).any()
    assert (firms["after_payments"] >= firms["alone_at_most"]).all()
    assert tables["groups"]["share_of_profit"][0] < 0.003
    profits = dict(zip(firms["firm"], firms["in_the_plan"], strict=True))
    for payment in tables["payments"]:
        profits[payment["payer"]] -= payment["amount"]
        profits[payment["payee"]] += payment["amount"]
    assert list(profits.values()) == pytest.approx(firms["after_payments"])


def test_a_plan_that_is_worse_than_going_alone_has_no_payments():
    problem = makebuy.generate("network", {"outsourcers": 1, "subcontractors": 1, "days": 40})
    assert makebuy.explain(problem, makebuy.solve(problem, "separate")).headline.startswith("No payments can")


def test_without_time_it_says_so():
    problem = makebuy.example("network")
    assert "no time" in makebuy.explain(problem, makebuy.solve(problem, "separate"), time_limit=1e-6).headline


@pytest.mark.parametrize("received", [[0, 0], [5, -5], [3, -1, 0, -4, 2], [2, 2, -2, -2]])
def test_payments_settle_the_net_amounts(received):
    payer, payee, amount = settle(np.array(received, float), 1e-9)
    size = len(received)
    assert (np.bincount(payee, amount, size) - np.bincount(payer, amount, size)).tolist() == received
    assert len(amount) < size
