"""Periods may be dates, ISO weeks or months, and the plan uses the same labels."""

import pytest

import makebuy

TABLES = {
    "products": "product,production_time\nBird,2\nDuck,1\n",
    "suppliers": "supplier,capacity,setup_cost\nNorth,100,10\nSouth,100,10\nEast,100,10\n",
    "costs": "supplier,product,production_cost\nNorth,Bird,1\nSouth,Bird,1\nEast,Bird,1\n",
}


@pytest.fixture
def load(tmp_path):
    def load_with(demand, settings=None, **more):
        folder = tmp_path / "instance"
        folder.mkdir(exist_ok=True)
        for name, text in {**TABLES, "demand": demand, **more}.items():
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return makebuy.load(folder, settings=settings)

    return load_with


def long(*labels, header="Period"):
    return f"{header},Product,Qty,Buy Price\n" + "".join(f"{label},Bird,100,5\n" for label in labels)


def wide(*labels):
    return f"Product,{','.join(labels)},Buy Price\nBird,{'100,' * len(labels)}5\n"


def starts(problem):
    result = makebuy.solve(problem, threads=1)
    assert makebuy.check(problem, result).objective == result.objective
    return result.plan["batches"]["start"].tolist(), result.objective


CONSECUTIVE = [
    (("2026-W52", "2026-W53", "2027-W01"), ["2026-W50", "2026-W51", "2026-W52"]),
    (("2025W52", "2026W01", "2026W02"), ["2025W50", "2025W51", "2025W52"]),
    (("202552", "202601", "202602"), [202550, 202551, 202552]),
    (("202620", "202621", "202622"), [202618, 202619, 202620]),
    (("KW 52/2025", "KW 1/2026", "KW 2/2026"), ["KW 50/2025", "KW 51/2025", "KW 52/2025"]),
    (("2026-12-21", "2026-12-28", "2027-01-04"), ["2026-12-07", "2026-12-14", "2026-12-21"]),
    (("w/c 09/03/2026", "w/c 16/03/2026", "w/c 23/03/2026"), ["2026-02-23", "2026-03-02", "2026-03-09"]),
    (("46090", "46097", "46104"), ["2026-02-23", "2026-03-02", "2026-03-09"]),
    (("2026-03-02", "2026-03-03", "2026-03-04"), ["2026-02-28", "2026-03-01", "2026-03-02"]),
    (("2026-01-31", "2026-02-28", "2026-03-31"), ["2025-11-30", "2025-12-31", "2026-01-31"]),
    (("Dec 28", "Jan 4", "Jan 11"), ["Dec 14", "Dec 21", "Dec 28"]),
    (("2-Mar", "9-Mar", "16-Mar"), ["16-Feb", "23-Feb", "2-Mar"]),
    (("2026-11", "2026-12", "2027-01"), ["2026-09", "2026-10", "2026-11"]),
    (("202611", "202612", "202701"), [202609, 202610, 202611]),
    (("Nov-26", "Dec-26", "Jan-27"), ["Sep-26", "Oct-26", "Nov-26"]),
    (("January 2026", "February 2026", "March 2026"), ["November 2025", "December 2025", "January 2026"]),
    (("Dec", "Jan", "Feb"), ["Oct", "Nov", "Dec"]),
]


@pytest.mark.parametrize("layout", [long, wide])
@pytest.mark.parametrize(("labels", "expected"), CONSECUTIVE, ids=lambda labels: str(labels[0]))
def test_consecutive_periods(load, layout, labels, expected):
    assert starts(load(layout(*labels))) == (expected, 330)


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ""])
@pytest.mark.parametrize("labels", [CONSECUTIVE[row][0] for row in (0, 2, 5, 10, 16)], ids=lambda labels: labels[0])
def test_the_instance_and_its_plan_are_saved_and_read_again(load, tmp_path, labels, suffix):
    problem = load(long(*labels))
    result = makebuy.solve(problem, threads=1)
    makebuy.save(problem, tmp_path / f"saved{suffix}")
    makebuy.save(result, tmp_path / f"plan{suffix}", problem=problem)
    again = makebuy.load(tmp_path / f"saved{suffix}")
    assert (again.digest, again.settings) == (problem.digest, problem.settings)
    assert makebuy.check(again, tmp_path / f"plan{suffix}").feasible
    assert makebuy.solve(again, start=tmp_path / f"plan{suffix}", threads=1).objective == 330


@pytest.mark.parametrize(
    ("demand", "start", "first"),
    [
        (long("2026-W52", "2026-W53", "2027-W01"), "2026-W51", "2026-W51"),
        (long("2026-W52", "2026-W53", "2027-W01"), "2026-12-16", "2026-W51"),
        (wide("2026-03-16", "2026-03-23", "2026-03-30"), "2026-03-09", "2026-03-09"),
        (wide("Mar 2", "Mar 9", "Mar 16"), "2026-02-23", "Feb 23"),
        (long(52, 53, 1, header="Week"), "2026-W51", "2026-W51"),
        (long(12, 13, 14, header="Week"), "11", "W11"),
        (wide("W0", "W1", "W2", "W3").replace("Bird,100", "Bird,"), "W0", "W0"),
    ],
)
def test_no_batch_starts_before_the_start(load, demand, start, first):
    problem = load(demand, {"start": start})
    planned, cost = starts(problem)
    assert (planned[0], cost, problem.warnings) == (first, 220 + 500, ())


def test_periods_from_zero(load):
    assert starts(load(wide("W0", "W1", "W2"))) == (["W0"], 110 + 1000)


def test_a_whole_year_of_months_tells_last_december_from_this(load):
    problem = load(wide(*["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]))
    planned, cost = starts(problem)
    assert (planned[:3], cost) == (["Nov (year before)", "Dec (year before)", "Jan"], 12 * 110)


def test_pins_and_violations_use_the_labels(load):
    closed = "supplier,from,to\nNorth,2026-W50,2027-W05\nSouth,2026-12-07,2027-01-11\n"
    problem = load(long("2026-W52", "2026-W53"), unavailable=closed)
    assert starts(problem)[1] == 110 + 500
    plan = {"batches": [{"supplier": "North", "start": "2026-W50", "product": "Bird", "quantity": 100}]}
    assert "unavailable from period 2026-W50 to 2027-W05" in makebuy.check(problem, plan).violations[0]


def test_weeks_within_one_year_keep_the_hash_of_their_numbers(load):
    digest = load(long(10, 11)).digest
    assert load(wide("2026-W10", "2026-W11")).digest == digest
    assert load(long("2026,10", "2026,11", header="Year,Week")).digest == digest


@pytest.mark.parametrize(
    "demand",
    [
        "Week,Bird,Duck,Total,Buy Price\n3,100,,100,5\n4,100,0,100,5\n",
        "Product,Region,W3,W4,Buy Price\nBird,Home,60,100,5\nbird,Export,40,-,5\nDuck,Home,,0,5\nTotal,,100,100,\n",
        "Product,Week,,Buy\n,3,4,Price\nBird,100,100,5\nDuck,,0,5\n",
        "Week,Product,Qty,Buy Price,Status\n3,Bird,100,5,Open\n4,Bird,100,5,\n4,Duck,0,5,\n4,Bird,70,5,Cancelled\n",
    ],
)
def test_other_layouts_of_demand(load, demand):
    assert (
        load(demand).digest
        == load("period,product,quantity,outsourcing_cost\n3,Bird,100,5\n4,Bird,100,5\n4,Duck,0,5\n").digest
    )


def test_a_price_may_stand_with_its_product(load):
    problem = load("Week,Bird\n3,100\n4,100\n", products="product,production_time,Buy Price\nBird,2,5\nDuck,1,9\n")
    assert problem.digest == load(long(3, 4)).digest


@pytest.mark.parametrize(
    ("demand", "settings", "message"),
    [
        (long(1, 2, 51, 52, header="Week"), {}, "seem to start again after 52"),
        (long(11, 12, 1, header="Month"), {}, "start again after 12"),
        (wide("Dec", "Jan", "Dec"), {}, "'Dec' stands twice"),
        (long("2025-W53"), {}, "the calendar has no week '2025-W53'"),
        (long("2026-03-03", "2026-03-06", "2026-03-17"), {}, "--set period_length="),
        (long("2026-W10", "2026-W12"), {"start": "2026-W11"}, "row 2.*2026-W10 is before the start"),
        (long("2026-W10", "soon enough"), {}, "row 3.*expected a period such as"),
        (long("2026-Q1", "2026-Q2"), {}, "no week or month"),
        (wide("02/03/2026", "09/03/2026"), {}, "--date-order"),
        (long(3, 4), {"start": "2026-03-02"}, "the periods are plain numbers"),
        (long(3) + "3,Bird,40,6\n", {}, "row 3.*has 6 here, but 5 in row 2"),
    ],
)
def test_periods_that_cannot_be_ordered_are_refused(load, demand, settings, message):
    with pytest.raises(makebuy.InputError, match=message):
        load(demand, settings)


@pytest.mark.parametrize("labels", [("2026-W10", "2026-W11"), ("W10", "W11")])
def test_production_times_in_another_unit_than_the_periods_are_refused(load, labels):
    with pytest.raises(makebuy.InputError, match=r"Lead time \(days\).*in days, but a period is a week"):
        load(long(*labels), products="Product,Lead time (days)\nBird,14\n")


@pytest.mark.parametrize(("label", "is_doubtful"), [("2026-03", True), ("2026-W03", False), ("2026-30", False)])
def test_labels_that_could_be_months_get_a_warning_beside_times_in_weeks(load, label, is_doubtful):
    problem = load(long(label), products="Product,Lead time (weeks)\nBird,2\n")
    assert any("if it is a month" in warning for warning in problem.warnings) == is_doubtful


@pytest.mark.parametrize(("start", "is_doubtful"), [("2026-W10", True), ("2026-W50", False), ("2026-W05", False)])
def test_a_week_just_before_the_start_gets_a_warning(load, start, is_doubtful):
    problem = load(long("9", "12", header="Week"), {"start": start})
    assert any("weeks of 2027" in warning for warning in problem.warnings) == is_doubtful
