"""Dates stay dates, and keep their time of day."""

from dataclasses import replace
from datetime import datetime, time

import numpy as np
import pytest

import makebuy
from makebuy import Field, TableSpec

START = {"start": "2026-03-02"}


def jobs(*due_dates, hours=8):
    return [
        {"job": f"J{index}", "processing_time": hours, "due_date": due, "outsourcing_cost": 100 * (index + 1)}
        for index, due in enumerate(due_dates)
    ]


@pytest.mark.parametrize(
    ("due", "hours"),
    [
        ("2026-03-02 09:00", 1),
        ("2026-03-02T00:00:00.000", 8),
        ("2026-03-02 06:00", 0),
        ("2026-03-02 24:00", 8),
        ("3 March 2026, 2:30 PM", 14.5),
        ("3 March 2026 12pm", 12),
        ("03.03.2026 23:59:59.997", 16),
        ("2026-03-07 10:00", 40),
        (datetime(2026, 3, 3, 9, 59, 59, 999_990), 10),
    ],
)
def test_a_time_of_day_ends_the_working_hours(due, hours):
    assert makebuy.load(jobs(due), settings=START).due.tolist() == [hours]


@pytest.mark.parametrize("suffix", [".json", ".toml", ".xlsx", ""])
def test_times_of_day_survive_every_format(tmp_path, suffix):
    model = makebuy.models()["due-dates"]
    stamps = TableSpec("stamps", "", (Field("at", "datetime", "", default=None), Field("name", "text", "")))
    model = replace(model, tables=(*model.tables, stamps))
    rows = [{"at": at, "name": "a"} for at in ("2026-03-02 07:30:15", "2026-03-03", None)]
    problem = makebuy.load({"jobs": jobs("2026-03-02 09:00", "2026-03-03"), "stamps": rows, **START}, model)
    assert problem.tables["stamps"]["at"][0] == np.datetime64("2026-03-02T07:30:15")
    makebuy.save(problem, tmp_path / f"saved{suffix}")
    again = makebuy.load(tmp_path / f"saved{suffix}", model)
    assert (again.digest, again.tables) == (problem.digest, problem.tables)


@pytest.mark.parametrize(
    "cells",
    [
        ("20260302", "20260317", "99991231"),
        ("20260302", "20260317", "00000000"),
        (20260302.0, 20260317.0, 0),
        ("260302", "260317", "0"),
        ("260302", "260317", "999999"),
        ("02032026", "17032026", ""),
        (3022026, 3172026, None),
        (46083, 46098.0, 2958465),
        ("2026-03-02", "46098", "0000-00-00"),
        ("2026-03-02", "20260317", "1900-01-01 00:00:00.000"),
        ("3/2/2026", "3/17/2026", "12/30/1899"),
        ("02MAR2026", "17MAR2026", "TBD"),
        (20260302000000, 20260317000000, 0),
        (datetime(2026, 3, 2), datetime(2026, 3, 17), time()),
    ],
)
def test_dates_in_any_code_with_a_placeholder(cells):
    problem = makebuy.load(jobs(*cells), settings=START)
    assert problem.digest == makebuy.load(jobs("2026-03-02", "2026-03-17", None), settings=START).digest


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("20260302", "20260231"), "row 2, column due_date: expected a date such as 2026-03-04, found '20260231'"),
        (("20260302", "2026032", "20260304"), "row 2, column due_date: expected a date"),
        (("46083", "46084", "8"), "row 3, column due_date: expected a date"),
        (("202610", "202611"), "row 1, column due_date: expected a date"),
        ((1772442000, 1772528400 + 1), "expected a date"),
        (("8", "16", "20260302"), "row 3, column due_date: '20260302' looks like a date"),
        (("02032026", "03032026"), "--date-order"),
        (("2026-03-02", "2026-02-30"), "row 2, column due_date: expected a number or a date"),
    ],
)
def test_a_mistyped_date_is_refused(cells, message):
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.load(jobs(*cells), settings=START)


@pytest.mark.parametrize("cells", [(20260302, 99991231), (46083, 46090), (260302, 260309)])
def test_coded_dates_need_a_start_too(cells):
    with pytest.raises(makebuy.InputError, match="--set start=2026-02-23"):
        makebuy.load(jobs(*cells))


@pytest.mark.parametrize(("cells", "hours"), [((0, 8, 999999), 8), ((46083, 46090), 30000), ((10**6, 10**6), 8)])
def test_hours_stay_hours(cells, hours):
    assert makebuy.load(jobs(*cells, hours=hours), settings=START).due.tolist() == list(cells)


def test_a_due_time_as_a_workbook_shows_over_a_day_is_hours():
    assert makebuy.load(jobs(time(8), datetime(1900, 1, 1, 6, 30))).due.tolist() == [8, 30.5]


def test_a_time_of_day_may_have_a_column_of_its_own(load_text):
    problem = load_text("Job,Hours,Due Date,Due Time,Quote\nA,1,2026-03-02,10:30,5\nB,1,2026-03-03,,5\n")
    assert problem.due.tolist() == [2.5, 16]


def test_a_network_takes_no_spreadsheet_date_for_a_day(tmp_path):
    makebuy.save(makebuy.example("network"), tmp_path)
    (tmp_path / "settings.csv").unlink()
    firm = makebuy.example("network").tables["firms"]["firm"][0]
    (tmp_path / "orders.csv").write_text(f"Firm,Due Date,Qty\n{firm},46083,5\n")
    with pytest.raises(makebuy.InputError, match=r"row 2.*46083 looks like a spreadsheet's date"):
        makebuy.load(tmp_path)
