"""The files in workbooks/ were saved by LibreOffice. Their hidden sheet repeats the orders with an =NA() in it."""

from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

import makebuy

SAVED = [Path(__file__).with_name("workbooks") / name for name in ("orders.xls", "orders.ods")]


def workbook(path, price, hours=1, hours_per_day=8):
    with xlsxwriter.Workbook(path) as book:
        jobs, settings = book.add_worksheet("jobs"), book.add_worksheet("settings")
        jobs.write_row("A1", ["job", "processing_time", "due_date", "outsourcing_cost"])
        jobs.write_row("A2", ["A", hours, "2026-03-04", price])
        for row, cells in enumerate([("start", "2026-03-02"), ("hours_per_day", hours_per_day)]):
            settings.write_row(row, 0, cells)
    return path


@pytest.mark.parametrize("path", SAVED, ids=["xls", "ods"])
def test_other_formats_give_their_text_dates_and_saved_values(path):
    problem = makebuy.load(path)
    assert problem.settings["start"] == date(2026, 3, 2)
    assert [list(row.values()) for row in problem.tables["jobs"]] == [
        ["007", 2.5, date(2026, 3, 4), 1250.5, ""],
        ["Café 2", 4, date(2026, 4, 3), 90, ""],
    ]


@pytest.mark.parametrize("path", SAVED, ids=["xls", "ods"])
def test_an_error_in_an_optional_cell_is_no_default(path):
    with pytest.raises(makebuy.InputError, match="sheet broken, row 6, column pin: unknown value '#N/A'"):
        makebuy.load(path, sheet="broken")


@pytest.mark.parametrize("path", SAVED, ids=["xls", "ods"])
def test_half_a_file_is_refused(path, tmp_path):
    (tmp_path / path.name).write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(makebuy.InputError, match="damaged"):
        makebuy.load(tmp_path / path.name)


@pytest.mark.parametrize("cells", [{"price": "2.710"}, {"price": 1, "hours_per_day": "7.500"}])
def test_a_point_in_a_text_cell_may_be_thousands(cells, tmp_path):
    with pytest.raises(makebuy.InputError, match=r"ambiguous.*--decimal"):
        makebuy.load(workbook(tmp_path / "jobs.xlsx", **cells))


@pytest.mark.parametrize(
    ("cells", "hints", "price"),
    [
        ({"price": 2.715}, {"settings": {"hours_per_day": "7.125"}}, 2.715),
        ({"price": "2.710", "hours": "1.5"}, {}, 2.71),
        ({"price": "2.710", "hours": "1,5"}, {}, 2710),
        ({"price": "2.710"}, {"decimal": "comma"}, 2710),
    ],
)
def test_a_number_cell_another_cell_or_the_flag_settles_the_point(cells, hints, price, tmp_path):
    problem = makebuy.load(workbook(tmp_path / "jobs.xlsx", **cells), **hints)
    assert problem.tables["jobs"]["outsourcing_cost"][0] == price


def test_an_error_is_no_name(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["job", "processing_time", "due_date", "outsourcing_cost"])
        sheet.write_formula("A2", "=NA()", None, "#N/A")
        sheet.write_row("B2", [1, 2, 3])
    with pytest.raises(makebuy.InputError, match="row 2, column job: #N/A is a spreadsheet's error"):
        makebuy.load(tmp_path / "jobs.xlsx")


def test_saved_formulas_and_a_header_merged_over_two_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as book:
        sheet = book.add_worksheet()
        for column, header in enumerate(["Job", "Hours", "Due"]):
            sheet.merge_range(0, column, 1, column, header)
        sheet.merge_range("D1:E1", "Subcontractor")
        sheet.write_row("D2", ["Name", "Price"])
        for row, (job, price) in enumerate([("A", 0), ("B", 20)], 2):
            sheet.write_row(row, 0, [job, 1, 2, "Holt"])
            sheet.write_formula(row, 4, f"=B{row + 1}*{price}", None, price)
            sheet.write_formula(row, 5, "=B3*2")
        sheet.write("F2", "Unused")
    assert makebuy.load(tmp_path / "jobs.xlsx").prices.tolist() == [0, 20]
