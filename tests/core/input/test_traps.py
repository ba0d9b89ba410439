"""Input that would give a confident wrong answer if it were taken at face value."""

from datetime import date, datetime

import polars as pl
import pytest
import xlsxwriter

import makebuy

JOBS = {"job": ["A", "B"], "processing_time": [6, 6], "due_date": [8, 8], "outsourcing_cost": [900, 1234]}
START = {"start": "2026-03-02"}


def with_header(model, table, column, header):
    problem = makebuy.example(model)
    columns = {header if name == column else name: cells for name, cells in problem.tables[table].columns.items()}
    return {"model": model, **problem.settings, **problem.tables, table: columns}


def with_demand(headers, cells, **products):
    return {
        "products": {"product": ["hen"], **(products or {"production_time": [1]})},
        "suppliers": makebuy.example("batches").tables["suppliers"].take([0]),
        "costs": [dict(makebuy.example("batches").tables["costs"][0], product="hen")],
        "demand": [{"product": "hen", "outsourcing_cost": 9, **dict(zip(headers, cells, strict=True))}],
    }


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (
            with_header("hedging", "facilities", "time_to_repair", "MTTR (shifts)"),
            "counts in shifts, but the model in days",
        ),
        (with_header("network", "orders", "due_day", "Due (weeks)"), "counts in weeks, but the model in days"),
        (with_header("batches", "demand", "quantity", "Quantity ('000)"), "give them in full"),
        (with_header("late-jobs", "jobs", "late_penalty", "Penalty (per day)"), "gives a rate"),
        (with_demand(["Week 1", "Week 2"], [1, 2], **{"production time (days)": [7]}), "in one unit"),
        (with_demand(["Week 51", "Week 52", "Week 1"], [1, 2, 3]), "start again after 52"),
    ],
)
def test_a_unit_that_is_not_the_models_is_refused(instance, message):
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.load(instance)


def test_the_models_own_unit_is_accepted():
    instance = with_header("hedging", "products", "holding_cost", "Holding cost ($/unit/day)")
    assert makebuy.load(instance).digest == makebuy.example("hedging").digest


def test_two_currencies_are_refused():
    names = {"production_cost": "production cost (€)", "outsourcing_cost": "outsourcing cost (JPY)"}
    jobs = makebuy.example("late-jobs").tables["jobs"].columns
    with pytest.raises(makebuy.InputError, match="it is in JPY, but production_cost is in EUR"):
        makebuy.load({names.get(name, name): cells for name, cells in jobs.items()})


def test_periods_across_the_top_may_carry_remarks_years_and_dashes():
    demand = makebuy.load(with_demand(["2026-W02", "Week 3 (Easter)", "Wk 4*", "5"], [1, 2, 3, "-"])).tables["demand"]
    assert (demand["period"].tolist(), demand["quantity"].tolist()) == ([2, 3, 4], [1, 2, 3])


def test_an_error_in_an_optional_cell_is_no_default(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", [*JOBS, "pin"])
        sheet.write_row("A2", ["A", 1, 2, 3])
        sheet.write_formula("E2", "=NA()", None, "#N/A")
    with pytest.raises(makebuy.InputError, match="row 2, column pin: unknown value '#N/A'"):
        makebuy.load(tmp_path / "jobs.xlsx")


def test_a_name_merged_over_rows_stands_for_each(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([[*JOBS, "pin"], ["A", 1, 2, 3], ["B", 1, 2, 3]]):
            sheet.write_row(row, 0, cells)
        sheet.merge_range("E2:E3", "buy")
    assert makebuy.load(tmp_path / "jobs.xlsx").tables["jobs"]["pin"].tolist() == ["buy", "buy"]


def test_euros_with_a_point_are_ambiguous_and_a_dash_for_cents_is_not():
    with pytest.raises(makebuy.InputError, match="--decimal"):
        makebuy.load(JOBS | {"outsourcing_cost": ["900 €", "1.234 €"]})
    typed = {"outsourcing_cost": ["900,- €", "1.234,- €"], "processing_time": ["6h", "PT06H00M00S"]}
    assert makebuy.load(JOBS | typed).digest == makebuy.load(JOBS).digest


def test_eight_digit_dates_are_dates():
    jobs = JOBS | {"due_date": [20260302, 20260302]}
    assert makebuy.solve(makebuy.load(jobs, settings=START)).objective == 900
    with pytest.raises(makebuy.InputError, match="--set start="):
        makebuy.load(jobs)


def test_a_time_zone_keeps_its_date():
    due = pl.Series([datetime(2026, 3, 3), datetime(2026, 3, 4)]).dt.replace_time_zone("Europe/Berlin")
    problem = makebuy.load(pl.DataFrame(JOBS | {"due_date": due}).lazy(), settings=START)
    assert (problem.tables["jobs"][0]["due_date"], problem.reading) == (date(2026, 3, 3), ())


def test_a_count_of_workdays_and_a_gap_in_per_cent_are_refused():
    with pytest.raises(makebuy.InputError, match="Mon-Fri"):
        makebuy.load(JOBS, settings={"workdays": 5})
    with pytest.raises(makebuy.InputError, match=r"write 0\.05"):
        makebuy.solve(makebuy.load(JOBS), gap=5)


def test_an_edited_date_in_a_plan_is_not_passed_over():
    plan = [{"job": "A", "source": "make", "start_date": "2026-03-20"}, {"job": "B", "source": "buy"}]
    assert "start_date 2026-03-20" in makebuy.check(makebuy.load(JOBS, settings=START), plan).violations[0]


def test_a_result_is_not_taken_for_an_instance():
    with pytest.raises(makebuy.InputError, match="a saved result"):
        makebuy.load(makebuy.solve(makebuy.load(JOBS)).to_dict())
