import io
from dataclasses import replace

import numpy as np
import pytest

import makebuy
from makebuy_network import flows_between_firms, profit_by_firm, rates_and_stops
from tests.plugins.network.instances import CASES, case, document


def summary(problem, result):
    made = problem.model.summary(problem, result)
    return made.headline, {section.name: section for section in made.sections}


@pytest.fixture(scope="module")
def tiny():
    problem = case("tiny")
    return problem, makebuy.solve(problem, "separate", start=CASES / "network-tiny-plan.json")


@pytest.fixture(scope="module")
def example():
    problem = makebuy.example("network")
    return problem, makebuy.solve(problem, options={"iterations": 0}, time_limit=None)


def test_three_totals(example):
    problem, result = example
    totals = [makebuy.solve(problem, solver).objective for solver in ("separate", "alone")]
    for variant in result, replace(result, details={"firms": result.details["firms"]}):
        assert summary(problem, variant)[1]["totals"].table["total"] == pytest.approx([*totals, result.objective])


def test_changes_and_contracts(tiny):
    headline, sections = summary(*tiny)
    assert headline.startswith("Buy 60 units from 1 subcontractor for 1 outsourcer: the network earns 528.90")
    changes = sections["changes"].table
    assert changes["profit_change"] == pytest.approx([(496.95 + 133.2) / 133.2, (31.95 - 7.65) / 7.65])
    assert changes["production_change"] == pytest.approx([90 / 300 - 1, 135 / 30 - 1])
    assert changes["shortage_change"] == pytest.approx([-1, np.nan], nan_ok=True)
    (contract,) = sections["contracts"].table
    assert (contract["subcontractor"], contract["outsourcer"], contract["units"]) == ("S1", "O1", 60)
    assert contract["quote"] == pytest.approx(1.2 * (159.75 - 38.25) / 60)


def test_maintenance_days():
    problem = case("tiny")
    table = summary(problem, makebuy.solve(problem, "separate"))[1]["maintenance"].table
    assert table["after_days"].tolist() == ["4", ""]


def test_firms_better_off_alone_are_flagged(example):
    problem, result = example
    alone = makebuy.solve(problem, "alone").details["firms"]
    expected = alone["firm"][alone["profit"] > result.details["firms"]["profit"]].tolist()
    flagged = summary(problem, result)[1]["better_alone"]
    assert flagged.table["firm"].tolist() == expected
    assert expected[0] in flagged.text


def test_cooperation_gets_no_credit_without_trade():
    problem = makebuy.generate("network", {"quote": 1000})
    result = makebuy.solve(problem, options={"iterations": 1}, time_limit=None)
    headline, sections = summary(problem, result)
    assert headline.startswith("No firm buys from another")
    assert sections["totals"].table["step"][-1] == pytest.approx(0, abs=1e-6)
    assert not {"contracts", "better_alone"} & set(sections)
    assert flows_between_firms(problem, result) is None


def test_a_large_network_is_not_planned_alone_for_a_summary():
    problem = makebuy.generate("network", {"outsourcers": 30, "subcontractors": 30, "days": 365})
    result = makebuy.solve(problem, "ga", options={"iterations": 0, "population": 4})
    assert len(summary(problem, result)[1]["totals"].table) == 2
    grid = flows_between_firms(problem, result).images[0].get_array()
    assert grid.sum() == result.metrics["units_delivered"]


def test_charts_show_the_plan(tiny):
    assert [bar.get_width() for bar in profit_by_firm(*tiny).patches] == pytest.approx([496.95, 31.95])
    assert [text.get_text() for text in flows_between_firms(*tiny).texts] == ["S1: 60", "O1: 60"]
    assert rates_and_stops(*tiny).images[0].get_array().tolist() == [[0.5] * 6, [0.75] * 6]


def test_charts_draw_any_name():
    data = document("tiny")
    for table in "firms", "levels", "orders":
        for row in data[table]:
            row["firm"] = rf"_$\{row['firm']}^$"
    problem = makebuy.load(data)
    result = makebuy.solve(problem)
    for chart in problem.model.charts:
        image = io.BytesIO()
        chart(problem, result).figure.savefig(image, format="svg")
        assert b"O1^" in image.getvalue()
