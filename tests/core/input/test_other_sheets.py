"""A sheet that is no table is honoured or warned of, if it could change the answer."""

from datetime import date

import openpyxl
import pytest

import makebuy

MONDAY = {"start": "2026-03-02"}
TUESDAY, FRIDAY = date(2026, 3, 3), date(2026, 3, 13)
JOBS = [["job", "processing_time", "due_date", "outsourcing_cost"], ["A", 16, TUESDAY, 70]]


@pytest.fixture
def load(tmp_path):
    def load_with(name, rows, model=None, settings=MONDAY, *, jobs=JOBS, hidden=False):
        book = openpyxl.Workbook()
        book.active.title = "jobs"
        for sheet, lines in ((book.active, jobs), (book.create_sheet(name), rows)):
            for line in lines:
                sheet.append(line)
        book[name].sheet_state = "hidden" if hidden else "visible"
        book.save(tmp_path / "book.xlsx")
        return makebuy.load(tmp_path / "book.xlsx", model, settings=settings)

    return load_with


@pytest.mark.parametrize("model", [None, "shop"])
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Holidays", [["Date", "Name"], [TUESDAY, "Founders' Day"], [FRIDAY, "Stocktaking"]]),
        ("Bank Holidays 2026", [["Closed in 2026"], [], ["Name", "Day"], ["X", "03/03/2026"], ["Y", "13/03/2026"]]),
        ("holiday", [[TUESDAY], [FRIDAY]]),
    ],
)
def test_a_sheet_of_holidays_is_honoured(load, model, name, rows):
    problem = load(name, rows, model)
    assert problem.settings["holidays"] == (TUESDAY, FRIDAY)
    assert makebuy.solve(problem, threads=1).objective == 70
    assert "as the setting holidays" in problem.warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        [["From", "To"], [TUESDAY, FRIDAY]],
        [["Machine", "Date"], ["Mill", TUESDAY]],
        [["Employee", "Date"], ["Ann", TUESDAY]],
        [["Date", "Hours"], [TUESDAY, 4]],
        [["Date"], [TUESDAY], ["Easter Monday"]],
        [["Date"], ["Christmas"]],
    ],
)
def test_holidays_that_are_more_than_a_list_of_dates_are_warned_of(load, rows):
    problem = load("Holidays", rows)
    assert problem.settings["holidays"] == ()
    assert "--set holidays=" in problem.warnings[0]


def test_the_setting_comes_before_the_sheet(load):
    problem = load("Holidays", [[TUESDAY]], settings=MONDAY | {"holidays": "2026-03-13"})
    assert problem.settings["holidays"] == (FRIDAY,)
    assert "sheet Holidays: not used, as the setting holidays is given" in problem.warnings[0]


def test_holidays_need_a_calendar(load):
    problem = load("Holidays", [[TUESDAY]], settings={}, jobs=[JOBS[0], ["A", 16, 16, 70]])
    assert "sheet Holidays: not used, as the setting start is not given" in problem.warnings[0]


def test_an_ambiguous_holiday_is_refused(load):
    with pytest.raises(makebuy.InputError, match=r"sheet Holidays.*--date-order"):
        load("Holidays", [["03/04/2026"]])


@pytest.mark.parametrize(
    ("name", "rows", "warned"),
    [
        ("Calendar", [["Day", "Hours"], [TUESDAY, 4]], True),
        ("Shifts", [["Mon-Fri", "06:00-22:00"]], True),
        ("Stock", [["Article", "On hand"], ["A", 40]], True),
        ("Notes", [["Exported"], [TUESDAY]], False),
        ("People", [["Ann"], ["Bob"]], False),
    ],
)
def test_an_unused_sheet_of_figures_is_warned_of(load, name, rows, warned):
    assert [f"sheet {name}: not used" in warning for warning in load(name, rows).warnings] == [True] * warned


@pytest.mark.parametrize("name", ["Holidays", "Downtime", "settings"])
def test_a_hidden_sheet_that_would_be_read_is_warned_of(load, name):
    assert f"skipped the hidden sheet {name!r}" in load(name, [[TUESDAY]], hidden=True).warnings[0]
