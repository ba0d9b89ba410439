"""What a model's summary can ask of the terminal, the page and the workbook."""

import dataclasses
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import makebuy
from makebuy import Section, Summary, Table
from makebuy._output.report import report_on
from makebuy._output.terminal import print_report


@pytest.fixture
def show(tmp_path, capsys):
    """Solves the example under the given summary, and returns the terminal's text, the page's and the workbook."""

    def shown(summary):
        example = makebuy.example("due-dates")
        model = dataclasses.replace(example.model, summary=lambda problem, result: summary, charts=())
        problem = makebuy.load({**example.settings, **example.tables}, model)
        result = makebuy.solve(problem)
        for name in ("plan.html", "plan.xlsx"):
            makebuy.save(result, tmp_path / name, problem)
        print_report(report_on(result, problem))
        page = (tmp_path / "plan.html").read_text("utf-8")
        return capsys.readouterr().out, page, openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return shown


def test_sections_for_the_workbook_only_are_nowhere_else(show):
    names = [f"work list of the five-axis machining centre {number}" for number in range(200)]
    lists = [Section(name, "Work list", Table({"order": [name]}), workbook_only=True) for name in names]
    terminal, page, workbook = show(Summary("Done.", lists))
    assert "Work list" not in terminal + page
    assert [sheet["A2"].value for sheet in workbook.worksheets[-200:]] == names


def test_a_summary_names_an_objective_that_is_not_money(show):
    terminal, page, workbook = show(Summary("Done.", objective="days late", better="fewer days late"))
    sheet = " ".join(str(cell.value) for cell in workbook["summary"]["A"])
    for text in (terminal, page, sheet):
        assert "Days late" in text
        assert "no plan has fewer days late." in text
        assert "lower cost" not in text


@pytest.mark.parametrize("unit", ["m", "s", "ns"])
def test_times_of_day_are_shown_to_the_minute(show, unit):
    starts = np.array(["2026-03-02T07:30", "2026-03-03T00:00", "NaT"], f"datetime64[{unit}]")
    terminal, page, workbook = show(Summary("Done.", [Section("times", "Times", Table({"start": starts}))]))
    assert "2026-03-02 07:30\n2026-03-03 00:00\n" in terminal
    assert ">2026-03-02 07:30<" in page
    assert "NaT" not in terminal + page
    cell = workbook["times"]["A2"]
    assert (cell.value, cell.number_format) == (datetime(2026, 3, 2, 7, 30), "yyyy-mm-dd hh:mm")
