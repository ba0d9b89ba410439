"""The terminal, the page and the workbook all show how the file was read, and every warning."""

import json
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from click.testing import CliRunner

import makebuy
from makebuy._cli import main
from makebuy._output.report import report_on
from makebuy._output.terminal import print_report

WARNING = "hidden or filtered row 3"
READING = "Order No"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command beside an order book with a hidden row, and another whose pins cannot hold."""
    monkeypatch.chdir(tmp_path)
    for name, pin in (("orders.xlsx", ""), ("pinned.xlsx", "make")):
        with xlsxwriter.Workbook(name) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, [READING, "processing_time", "due_date", "outsourcing_cost", "pin"])
            sheet.write_row(1, 0, ["A", 2, 3, 10, pin])
            sheet.write_row(2, 0, ["B", 2, 3, 4, pin])
            sheet.set_row(2, options={"hidden": True})
    Path("mine.csv").write_text("job,source\nA,make\nB,buy\n")
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize("command", ["solve", "explain", "sweep --vary outsourcing_cost=1,2"])
def test_each_layout_has_the_warning_once_and_the_reading(run, command):
    terminal = run(f"{command} orders.xlsx -o out.html -o out.xlsx").output
    sheet = " ".join(str(cell.value) for cell in openpyxl.load_workbook("out.xlsx")["summary"]["A"])
    for text in (terminal, Path("out.html").read_text("utf-8"), sheet):
        assert text.count(WARNING) == 1
        assert READING in text


@pytest.mark.parametrize("flag", ["", "--json"])
def test_a_check_has_the_warning(run, flag):
    assert run(f"check orders.xlsx mine.csv {flag}").output.count(WARNING) == 1


def test_a_stored_result_keeps_the_warning_even_without_a_plan(run):
    result = json.loads(run("solve pinned.xlsx --json").stdout)
    assert result["status"] == "infeasible"
    assert WARNING in result["notes"][0]


def test_the_terminal_cuts_no_warning(capsys):
    problem = makebuy.example("due-dates")
    vars(problem)["warnings"] = tuple(f"Doubt {number}." for number in range(50))
    print_report(report_on(makebuy.solve(problem), problem))
    assert capsys.readouterr().out.count("Warning: Doubt") == 50
