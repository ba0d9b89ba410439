"""Cells as they are shown, marked and typed."""

from pathlib import Path

import pytest

import makebuy
from makebuy_web.pages.marks import marks_on
from makebuy_web.pages.wording import as_typed, without_flags
from makebuy_web.scenarios.editing import Cell, with_cells

EXPORT = Path(__file__).parents[2] / "cases" / "shop-export.csv"


@pytest.mark.parametrize("model", makebuy.models())
def test_typing_every_cell_and_setting_as_it_is_shown_changes_nothing(model):
    problem = typed = makebuy.example(model)
    for name, table in problem.tables.items():
        cells = [Cell(at, column, as_typed(value)) for at, row in enumerate(table) for column, value in row.items()]
        typed = with_cells(typed, name, cells)
    typed = typed.replace(settings={name: as_typed(value) for name, value in problem.settings.items()})
    assert typed.digest == problem.digest


def test_warnings_are_placed_at_the_rows_and_headers_that_they_name():
    found = makebuy.preview(EXPORT, settings={"start": "2026-03-02"})
    (sheet,) = found.sheets
    marks = marks_on(sheet, (), found.problem.warnings)
    assert "skipped row 8" in marks[8, None][0].text
    assert "the earliest was taken" in marks[None, sheet.headers.index("Promised_Date")][0].text


def test_the_readers_advice_is_given_without_flags():
    (fault,) = makebuy.preview(EXPORT).faults
    messages = [fault.message, *makebuy.preview(EXPORT, settings={"start": "2026-03-02"}).problem.warnings]
    assert sum("--" in message for message in messages) >= 3
    assert [message for message in map(without_flags, messages) if "--" in message] == []
