"""The summary, the charts and the explanation."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import makebuy
from makebuy_hedging import cost_against_service, policy_comparison, stock_over_time
from makebuy_hedging.model import MODEL
from tests.plugins.hedging.plants import paper_plant, short_plant

PLANT = short_plant()


def solve(problem):
    return makebuy.solve(problem, time_limit=None, threads=1)


@pytest.fixture(scope="module")
def result():
    return solve(PLANT)


@pytest.fixture(scope="module")
def explained(result):
    return {section.name: section.table for section in MODEL.explain(PLANT, result, 600).sections}


def test_the_summary_gives_the_decision_in_a_sentence(result):
    summary, row = MODEL.summary(PLANT, result), result.plan["policy"][0]
    assert f"{row['brand_threshold']:,.0f} units of Brand medicine" in summary.headline
    assert "buy 550 a day" in summary.headline
    assert [section.name for section in summary.sections] == ["products", "comparison", "differences", "curve"]


def test_a_product_that_is_not_made_is_not_reported():
    problem = paper_plant(only="brand", horizon=2000)
    result = solve(problem)
    summary = MODEL.summary(problem, result)
    assert summary.headline.endswith("and buy nothing.")
    assert not [name for section in summary.sections for name in section.table.columns if "generic" in name]
    assert policy_comparison(problem, result) is None


def test_the_stretch_of_stock_is_a_path_of_the_plan(result):
    stock, row = result.details["stock"], result.plan["policy"][0]
    assert (np.diff(stock["day"]) >= 0).all()
    assert stock["brand_stock"].max() == stock["brand_stock"][0] == row["brand_threshold"]
    assert stock["generic_stock"].min() < row["generic_threshold"]
    falls = np.diff(stock["brand_stock"]) < 0
    assert falls.any()
    assert (stock["facilities_down"][:-1][falls] > 0).all()


def test_charts_draw_the_results_own_figures(result):
    figure = Figure()
    axes = figure.subplots(3)
    for chart, ax in zip((stock_over_time, cost_against_service, policy_comparison), axes, strict=True):
        assert chart(PLANT, result, ax) is ax
    assert (axes[0].lines[0].get_ydata() == result.details["stock"]["brand_stock"]).all()
    assert (axes[1].lines[0].get_ydata() == result.details["curve"]["cost"]).all()
    costs = result.details["comparison"]["cost"]
    assert [bar.get_width() for bar in axes[2].patches] == pytest.approx(costs - costs[0])
    figure.savefig(io.BytesIO(), format="svg")


def test_a_result_without_a_plan_has_no_charts():
    problem = paper_plant(products={"demand": 9000})
    assert [chart(problem, solve(problem)) for chart in MODEL.charts] == [None] * 4


def test_a_facilitys_breakdowns_cost_what_solving_without_them_saves(result, explained):
    facilities = PLANT.tables["facilities"]
    repairs = ["constant(0)", facilities["time_to_repair"][1]]
    mended = PLANT.replace(
        settings={"policy": "failure-triggered"},
        tables={"facilities": {**facilities.columns, "time_to_repair": repairs}},
    )
    worst = explained["breakdowns"][0]
    assert worst["facility"] == "Main plant"
    assert worst["saving"] == pytest.approx(result.objective - solve(mended).objective, rel=0.04)


@pytest.mark.parametrize(("factor", "pays"), [(0.95, True), (1.05, False)])
def test_the_cheaper_policy_flips_at_the_break_even_urgent_cost(explained, factor, pays):
    row = explained["urgent_prices"][0]
    price = factor * row["break_even_urgent_cost"]
    urgent, regular = (solve(short_plant(urgent_cost=price, policy=name)) for name in (row["policy"], "regular"))
    assert (urgent.objective < regular.objective) == pays


def test_an_explanation_without_time_says_what_it_left_out(result):
    summary = MODEL.explain(PLANT, result, 0)
    assert "no time for 2 of the facilities" in summary.sections[0].text
