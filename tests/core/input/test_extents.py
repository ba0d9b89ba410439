"""The time to read or refuse a file follows its data, not the rectangle around it."""

import struct
import time
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

import makebuy

HEADER = ["job", "processing_time", "due_date", "outsourcing_cost"]
CSV = ",".join(HEADER)
WIDE = 100_000


def outcome(path):
    """Return the number of jobs or the refusal, having checked that the reader's own work was quick."""
    began = time.process_time()
    try:
        found = f"{len(makebuy.load(path).tables['jobs'])} jobs"
    except makebuy.InputError as error:
        found = str(error)
    assert time.process_time() - began < 10
    return found


TEXTS = {
    "ragged.csv": (CSV + "\nA,1,2,3" * 500 + "," * WIDE + "x\n", "row 501, column 100,004"),
    "far.csv": (CSV + "".join(f"\nJ{n},1,2,3" for n in range(500)) + "," * 9000 + "x\n", "row 501, column 9,004"),
    "equal.csv": (CSV + ",x" * WIDE + "\nA,1,2,3" + ",1" * WIDE, "row 1, column 100,004: the limit is 16,384"),
    "alike.csv": (CSV + ",x" * 16_000 + "\nA,1,2,3" + ",1" * 16_000, "1 jobs"),
    "unlike.csv": (CSV + "".join(f",c{n}x" for n in range(16_000)) + "\nA,1,2,3" + ",1" * 16_000, "1 jobs"),
    "rivals.csv": (CSV + ",job" * 16_000 + "\nA,1,2,3", "and 15,997 more could each be this column"),
    "padded.csv": (CSV + "," * WIDE + "\nA,1,2,3" + "," * WIDE, "1 jobs"),
    "blank.csv": (CSV + "\nA,1,2,3" + "\n" * 10**6 + "B,1,2,3", "2 jobs"),
    "key.toml": ("model = 'due-dates'\n" + "a." * 50_000 + "a = 1", "row 2: this key is nested more than 32"),
    "table.toml": ("[" + '"a" . ' * 50_000 + "a]", "row 1: this key is nested more than 32"),
    "inline.toml": ("x = { " + "a." * 50_000 + "a = 1 }", "row 1: this key is nested more than 32"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text(tmp_path, name):
    (tmp_path / name).write_text(TEXTS[name][0])
    assert TEXTS[name][1] in outcome(tmp_path / name)


def test_a_far_cell_leaves_rows_their_numbers_and_merges_their_place(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in ((900, HEADER), (901, ["A", 1]), (902, ["B", "x"])):
            sheet.write_row(row, 700, cells)
        sheet.merge_range(901, 702, 902, 702, 8)
        sheet.merge_range(901, 703, 902, 703, 5)
        sheet.write(1_048_575, 16_383, "remark")
    assert outcome(tmp_path / "book.xlsx").endswith("row 903, column processing_time: expected a number, found 'x'")


def ods(path, rows):
    with zipfile.ZipFile(Path(__file__).with_name("workbooks") / "orders.ods") as sample:
        content = sample.read("content.xml").decode()
        head, tail = (
            content[: content.index("<table:table ")],
            "</office:spreadsheet></office:body></office:document-content>",
        )
        with zipfile.ZipFile(path, "w") as archive:
            for name in set(sample.namelist()) - {"content.xml"}:
                archive.writestr(name, sample.read(name))
            archive.writestr("content.xml", f'{head}<table:table table:name="jobs">{rows}</table:table>{tail}')
    return path


def ods_row(cells, attributes=""):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    return f"<table:table-row{attributes}>{''.join(c if '<' in c else text.format(c) for c in cells)}</table:table-row>"


def test_ods_gaps_hidden_rows_and_formulas(tmp_path):
    gap = ods_row(["<table:table-cell/>"], ' table:number-rows-repeated="1000000"')
    far = ods_row(['<table:table-cell table:number-columns-repeated="16000"/>', "remark"])
    hidden = ods_row("B123", ' table:visibility="filter"')
    problem = makebuy.load(ods(tmp_path / "a.ods", ods_row(HEADER) + ods_row("A123") + gap + hidden + gap + far))
    assert "hidden or filtered row 1000003" in problem.warnings[0]
    formula = '<table:table-cell table:formula="of:=1+1"/>'
    assert "has not been calculated" in outcome(ods(tmp_path / "b.ods", ods_row(HEADER) + ods_row([*"A12", formula])))


def xlsb(path, rows, hidden=()):
    """Write a binary workbook from cells by row and column. An int is the code of an error."""

    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, max(rows), 0, 16_383)) + record(145)
    for row, cells in rows.items():
        sheet += record(0, struct.pack("<IIH3BI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0))
        for column, cell in cells.items():
            place = struct.pack("<II", column, 0)
            sheet += record(3, place + bytes([cell])) if isinstance(cell, int) else record(6, place + text(cell))
    book = record(131) + record(143) + record(156, bytes(8) + text("rId1") + text("jobs")) + record(144)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.bin", book + record(157, bytes(26)) + record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin" Type="http://schemas.'
            'openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>',
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return path


def test_xlsb_gaps_hidden_rows_and_errors(tmp_path):
    rows = {0: dict(enumerate([*HEADER, "pin"])), 1: dict(enumerate("A123")), 1_048_575: {16_383: "remark"}}
    assert "hidden or filtered row 2" in makebuy.load(xlsb(tmp_path / "a.xlsb", rows, hidden=[1])).warnings[0]
    rows[1][4] = 0x2A
    assert "row 2, column pin: unknown value '#N/A'" in outcome(xlsb(tmp_path / "b.xlsb", rows))
