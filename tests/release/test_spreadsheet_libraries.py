"""What older spreadsheet libraries get wrong. `make installs` also runs this at their stated minimum versions."""

from datetime import date

import pytest
import xlsxwriter

import makebuy

HEADER = ("job", "processing_time", "due_date", "outsourcing_cost")


@pytest.mark.parametrize("number_format", [31, 57, '[$-411]ggge"年"m"月"d"日"'])
def test_an_east_asian_date_format_is_read_as_a_date(number_format, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ("A", 2, None, 5))
        sheet.write_datetime(1, 2, date(2026, 3, 4), workbook.add_format({"num_format": number_format}))
    problem = makebuy.load(tmp_path / "jobs.xlsx", settings={"start": "2026-03-02"})
    assert problem.tables["jobs"]["due_date"].tolist() == [date(2026, 3, 4)]


def test_a_workbook_keeps_all_seventeen_digits(tmp_path):
    problem = makebuy.load([dict(zip(HEADER, ("A", 2, 3, 0.1 + 0.2), strict=True))])
    makebuy.save(problem, tmp_path / "jobs.xlsx")
    assert makebuy.load(tmp_path / "jobs.xlsx").tables["jobs"]["outsourcing_cost"].tolist() == [0.1 + 0.2]
