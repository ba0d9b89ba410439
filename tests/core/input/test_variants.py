"""Files as people save and type them must give the clean file's instance, or a message that names the cause."""

import csv
import io
from datetime import date

import pytest
import xlsxwriter

import makebuy

HEADER = ["job", "processing_time", "due_date", "outsourcing_cost"]
ROWS = [["007", "2.5", "8", "1250.5"], ["Café 2", "4", "8", "90"], ["C", "3", "12", "2000"]]


def text(rows=ROWS, header=HEADER, **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows([header, *rows])
    return out.getvalue()


def with_column(at, *cells):
    return [[*row[:at], cell, *row[at + 1 :]] for row, cell in zip(ROWS, cells, strict=True)]


@pytest.fixture
def read(tmp_path):
    def load(content, name="jobs.csv", **hints):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return makebuy.load(tmp_path / name, **hints)

    return load


GERMAN = [["007", "2,5", "8", "1.250,50 €"], ["Café 2", "4", "8", "90 €"], ["C", "3", "12", "2.000 €"]]
SAME = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 unmarked": text().encode("utf-16-le"),
    "cp1252": text().encode("cp1252"),
    "old mac lines": text(lineterminator="\r"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "sep line": "sep=|\n" + text(delimiter="|"),
    "decimal commas": text(GERMAN, delimiter=";"),
    "dollars": text(with_column(3, "$1,250.50", "$ 90", "$2,000")),
    "spaced thousands": text(with_column(3, "1\xa0250.50", "90", "2 000")),
    "full-width digits": text(with_column(1, "２．５", "４", "3")),
    "clock times": text(with_column(1, "2:30", "4:00", "3:00")),
    "no-break space in a name": text(with_column(0, "007", "Café\xa02", "C")),
    "decomposed accent": text(with_column(0, "007", "Cafe\u0301 2", "C")),
    "zeros kept by a formula": text(with_column(0, '="007"', "Café 2", "C")),
    "padding": text().replace(",", " , "),
    "usual names": text(header=["Order No", "Est Total Hours", "Promised Date", "Subcontract Price"]),
    "case and units": text(header=["JOB", "Processing Time (h)", "due-date [h]", " Outsourcing cost (EUR) "]),
    "minutes": text(with_column(1, "150", "240", "180"), ["job", "time (min)", "due (h)", "price"]),
    "row of units": text([["", "min", "h", "$"], *with_column(1, "150", "240", "180")]),
    "column order": text([row[::-1] for row in ROWS], HEADER[::-1]),
    "title": "Order book, March\n\n" + text(),
    "empty rows": text([ROWS[0], [], [" ", "", " ", ""], *ROWS[1:], []]),
    "a row with only a dash": text([["", "-", "", "–"], *ROWS]),
    "totals": text([*ROWS, ["Total", "9.5", "", "3340.5"]]),
    "header again": text([ROWS[0], HEADER, *ROWS[1:]]),
    "trailing delimiters": text().replace("\n", ",,\n"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_instance(read, name):
    assert read(SAME[name]).digest == read(text()).digest


def test_the_clean_file_is_read_as_written(read):
    problem = read(text())
    assert problem.tables["jobs"][0] == dict(zip([*HEADER, "pin"], ["007", 2.5, 8, 1250.5, ""], strict=True))
    assert problem.reading == ()


def test_headers_and_skipped_rows_are_told(read):
    notes = " ".join(read("Week 9\n" + SAME["usual names"] + "\nTotal,9.5,,3340.5\n").reading)
    for said in ("'Order No' as job", "row 1 (above the header)", "row 6 (empty)", "row 7 (totals)"):
        assert said in notes


def test_a_job_may_be_called_total(read):
    assert len(read(text(with_column(0, "A", "B", "Total"))).tables["jobs"]) == 3


@pytest.mark.parametrize(("name", "encoding"), [("Вал насоса", "cp1251"), ("ポンプの部品です", "cp932")])
def test_legacy_code_pages(read, name, encoding):
    problem = read(text(with_column(0, name, "B", "C")).encode(encoding))
    assert problem.tables["jobs"]["job"][0] == name
    assert "--encoding" in problem.reading[0]


def test_one_stray_byte_does_not_spoil_utf8(read):
    content = text(with_column(0, "Müller-Größe", "Café", "X")).encode().replace(b"X", b"\xe9")
    assert read(content).tables["jobs"]["job"].tolist() == ["Müller-Größe", "Café", "é"]


@pytest.mark.parametrize(("decimal", "price"), [("point", 1234), ("comma", 1.234)])
def test_an_ambiguous_number_needs_the_flag(read, decimal, price):
    content = text([["A", "1", "2", "1,234"]])
    with pytest.raises(makebuy.InputError, match=r"row 2, column outsourcing_cost.*ambiguous.*--decimal"):
        read(content)
    assert read(content, decimal=decimal).tables["jobs"]["outsourcing_cost"][0] == price


def test_a_setting_is_no_evidence_for_a_files_decimal_mark(read):
    with pytest.raises(makebuy.InputError, match="--decimal"):
        read(text([["A", "1", "2", "3.200"]], delimiter=";"), settings={"hours_per_day": "7.5"})


def test_a_point_among_semicolons_is_ambiguous_in_a_setting_too(tmp_path):
    makebuy.save(makebuy.example("hedging"), tmp_path)
    (tmp_path / "settings.csv").write_text("setting;value\nmodel;hedging\nregular_cost;1.200\n")
    with pytest.raises(makebuy.InputError, match=r"'1\.200' is ambiguous"):
        makebuy.load(tmp_path)


def test_an_ambiguous_date_needs_the_flag_or_another_row(read):
    start = {"settings": {"start": "2026-03-02"}}
    content = text(with_column(2, "03/04/2026", "03/04/2026", "05/04/2026"))
    with pytest.raises(makebuy.InputError, match=r"ambiguous date.*--date-order"):
        read(content, **start)
    assert read(content, date_order="mdy", **start).tables["jobs"][0]["due_date"] == date(2026, 3, 4)
    assert read(content.replace("05/", "25/"), **start).tables["jobs"][0]["due_date"] == date(2026, 4, 3)


def test_column_settles_unknown_and_rival_headers(read):
    content = text([[*row, "1"] for row in ROWS], ["job", "Effort", "due", "Buy price", "Vendor price"])
    with pytest.raises(makebuy.InputError, match=r"(?s)--column outsourcing_cost=.*--column processing_time="):
        read(content)
    columns = {"processing_time": "effort", "outsourcing_cost": "Buy price"}
    assert read(content, columns=columns).digest == read(text()).digest


def test_a_workbook_with_a_title_real_dates_and_two_candidate_sheets(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, hours in (("March", 5), ("April", 6)):
            sheet = book.add_worksheet(name)
            sheet.write("B1", "Open orders")
            sheet.write_row("B3", ["Order No", "Hours", "Promised Date", "Quote"])
            sheet.write_row("B4", [4711, hours, None, 80.5])
            sheet.write_datetime("D4", date(2026, 3, 4), book.add_format({"num_format": "dd/mm/yy"}))
    with pytest.raises(makebuy.InputError, match="--sheet"):
        makebuy.load(tmp_path / "book.xlsx", settings={"start": "2026-03-02"})
    problem = makebuy.load(tmp_path / "book.xlsx", sheet="April", settings={"start": "2026-03-02"})
    assert list(problem.tables["jobs"][0].values()) == ["4711", 6, date(2026, 3, 4), 80.5, ""]


def test_names_in_another_case_and_settings_in_another_order(tmp_path):
    problem = makebuy.example("batches")
    makebuy.save(problem, tmp_path)
    product = problem.tables["products"]["product"][0]
    (tmp_path / "demand.csv").write_text((tmp_path / "demand.csv").read_text().replace(product, product.swapcase()))
    (tmp_path / "settings.csv").write_text("value,setting\nbatches,model\n")
    found = makebuy.load(tmp_path)
    assert found.digest == problem.digest
    assert f"as {product!r}" in found.reading[0]
