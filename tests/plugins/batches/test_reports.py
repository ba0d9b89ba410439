"""The summary, `explain` and the charts."""

import io
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

import makebuy
from makebuy_batches import made_against_bought, supplier_calendar
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import drawn, farms, load, small, table


def explained(problem, result, seconds=30):
    return {section.name: section.table for section in problem.model.explain(problem, result, seconds).sections}


def test_the_summary_names_suppliers_never_used():
    problem = load(farms(unavailable=table("supplier first_period last_period", ("B", 1, 9))))
    summary = problem.model.summary(problem, makebuy.solve(problem))
    assert summary.headline == "Make 10 units in 1 batch at 1 of 2 suppliers, and buy 7 (41.2% of the demand)."
    assert summary.sections[1].text.startswith("Never used: B.")


@settings(max_examples=25)
@given(small())
def test_a_suppliers_worth_is_the_rise_in_the_optimum_without_it(data):
    assume((best := optimum(data)) < math.inf)
    problem = load(data)
    for row in explained(problem, makebuy.solve(problem, threads=1))["supplier_worth"]:
        rise = optimum(data, idle=row["supplier"]) - best
        assert [row["at_least"], row["worth"], row["at_most"]] == pytest.approx([rise] * 3, abs=1e-6)


@settings(max_examples=25)
@given(small())
def test_the_limits_on_worth_hold_for_a_poor_plan_and_no_time(data):
    assume((best := optimum(data)) < math.inf)
    problem = load(data)
    for row in explained(problem, makebuy.solve(problem, "two-step"), 0)["supplier_worth"]:
        assert row["at_least"] - 1e-6 <= optimum(data, idle=row["supplier"]) - best <= row["at_most"] + 1e-6


def test_marginal_cost_is_what_a_little_more_demand_adds():
    problem = drawn(6, 3, demand_scale=0.4)
    result, demand = makebuy.solve(problem), problem.tables["demand"]
    marginal = explained(problem, result, 0)["marginal_costs"]
    assert 0 < (marginal["marginal_cost"] < marginal["outsourcing_cost"]).sum() < len(marginal)
    for row in marginal:
        more = 0.01 * ((demand["period"] == row["period"]) & (demand["product"] == row["product"]))
        changed = problem.replace(tables={"demand": {**demand.columns, "quantity": demand["quantity"] + more}})
        assert makebuy.solve(changed).objective - result.objective == pytest.approx(0.01 * row["marginal_cost"])


def extents(ax, label):
    (boxes,) = [collection for collection in ax.collections if collection.get_label() == label]
    return np.array([path.get_extents().bounds for path in boxes.get_paths()])


def test_the_charts_show_the_plan():
    problem = load(farms(unavailable=table("supplier first_period last_period", ("B", 1, 2))))
    result = makebuy.solve(problem)
    assert result.objective == 111
    ax = made_against_bought(problem, result)
    assert extents(ax, "made")[:, 3].tolist() == [2, 8, 5]
    assert extents(ax, "bought")[:, 3].tolist() == [2, 0, 0]
    ((left, _, width, _),) = extents(supplier_calendar(problem, result), "goose")
    assert (math.ceil(left), math.floor(left + width)) == (1, 3)


@pytest.mark.parametrize("chart", [supplier_calendar, made_against_bought])
def test_charts_draw_many_products_and_suppliers(chart):
    problem = drawn(90, 20, products=12, demand_scale=0.3)
    ax = chart(problem, makebuy.solve(problem, "two-step"))
    ax.figure.savefig(io.BytesIO(), format="png", dpi=40)
    assert 2 <= len(ax.get_legend().get_texts()) <= 7
    assert len(ax.get_yticks()) <= 60
