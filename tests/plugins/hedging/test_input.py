"""Bad input, and plants that cannot keep up."""

import pytest

import makebuy
from makebuy_hedging.example import example
from makebuy_hedging.plant.distributions import parse
from tests.plugins.hedging.plants import case, paper_plant


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weibul(1, 2)", r"did you mean weibull\(shape, scale\)"),
        ("poisson(3)", r"unknown distribution 'poisson'"),
        ("weibull(2)", "but it has 1 number"),
        ("weibull(1.5, 200", "expected a distribution"),
        ("weibull(0, 2)", "above 0"),
        ("lognormal(0, 2)", "a mean above 0"),
        ("exponential(-1)", "numbers from 0"),
        ("exponential(nan)", "numbers from 0"),
        ("exponential(2 * 3)", "plain numbers"),
        ("empirical()", "plain numbers"),
        ("triangular(1, 9, 4)", "low ≤ mode ≤ high"),
        ("weibull(0.01, 5)", "too skewed"),
    ],
)
def test_a_malformed_distribution_is_named_with_its_place(text, message):
    with pytest.raises(makebuy.InputError, match=rf"facilities, row 2, column time_to_repair: .*{message}"):
        paper_plant(facilities={"time_to_repair": text})


@pytest.mark.parametrize("text", [" Weibull ( 1.5 , 200 ) ", "WEIBULL(1.5,2e2)", "weibull(1,5; 200)"])
def test_a_distribution_may_be_typed_loosely(text):
    assert parse(text) == parse("weibull(1.5, 200)")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"service_level": 99.5}, "write 0.995"),
        ({"policy": "urgent", "urgent_cost": None}, "needs the setting urgent_cost"),
        ({"horizon": 1e13}, "setting horizon: .* 110,000,000,000 events"),
        (
            {"facilities": {"time_to_failure": "exponential(0.0001)", "time_to_repair": "constant(0)"}},
            "column time_to_failure: this facility fails every 0.0001 days",
        ),
        ({"facilities": {"time_to_failure": "constant(0)"}}, "a facility that never fails"),
        ({"facilities": {"generic_rate": None}}, "generic_rate: missing or empty"),
        ({"products": {"kind": "brand"}}, "row 2, column kind: a second brand product"),
    ],
)
def test_other_bad_input_says_what_to_do(changes, message):
    with pytest.raises(makebuy.InputError, match=message):
        paper_plant(**changes)


def test_a_service_level_may_be_a_percentage():
    assert paper_plant(service_level="99.5%").settings["service_level"] == 0.995


def test_planners_headers_are_understood():
    names = {
        "time_to_failure": "MTBF",
        "time_to_repair": "Repair time",
        "facility": "Machine",
        "demand": "Daily demand",
    }
    data = example()
    for table in ("products", "facilities"):
        data[table] = [{names.get(column, column): value for column, value in row.items()} for row in data[table]]
    assert makebuy.load(data).digest == makebuy.example("hedging").digest


def test_the_stated_plant_needs_the_papers_771_tons_a_day():
    assert case("stated").mean_deficit == pytest.approx(771, abs=1)
    assert case("stated").nominal_deficit == 550


@pytest.mark.parametrize(
    ("changes", "shortfall"),
    [
        ({"products": {"demand": 4650}}, "54.74"),
        ({"policy": "regular", "max_regular_rate": 500}, "154.74"),
        ({"policy": "failure-triggered", "max_regular_rate": 500}, "50"),
        ({"regular_cost": None, "urgent_cost": None}, "654.74"),
    ],
)
def test_a_plant_that_cannot_keep_up_is_infeasible_with_its_shortfall(changes, shortfall):
    result = makebuy.solve(paper_plant(**changes))
    assert result.status == "infeasible"
    assert f" {shortfall} units a day" in result.notes[0]


def test_policies_that_cannot_keep_up_are_left_out_of_the_comparison():
    problem = paper_plant(max_regular_rate=500)
    assert problem.policies == ("urgent", "general")
    assert [note.split()[1] for note in problem.notes()] == ["regular", "failure-triggered"]
