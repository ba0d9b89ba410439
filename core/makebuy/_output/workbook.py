"""An instance as a workbook to edit, and a report as one to hand on. Both can be read again."""

from __future__ import annotations

import math
from pathlib import Path

from makebuy._interfaces.documents import FORMAT, GUIDE, instance_tables
from makebuy._interfaces.problem import Problem
from makebuy._output.cells import title
from makebuy._output.report import Report
from makebuy._output.sheets import Book, add_note, open_book
from makebuy._schema.fields import meaning

LONGEST_SECTION = 20_000
"""A longer section is the plan again in another order, and would double the file."""
LINE_POINTS = 1200
"""Characters times font size that fit on a line of the summary."""
QUIET = "#5b6472"
WARNING = "#fde4cf"


def write_template(problem: Problem, path: Path) -> None:
    """Write an instance with a sheet for each table, its settings, and a guide."""
    with open_book(path) as book:
        for spec, table in zip(problem.model.tables, instance_tables(problem, template=True).values(), strict=True):
            book.table(spec.name, table, {column.name: column for column in spec.columns})
        _settings(book, problem)
        _guide(book, problem)


def write_report(report: Report, path: Path) -> None:
    """Write a summary, then a sheet for each table and each section."""
    with open_book(path, len(report.tables) + len(report.sections)) as book:
        _summary(book, report)
        percent = {section.name: section.percent for section in report.sections}
        for name, table in report.tables.items():
            book.table(name, table, percent=percent.get(name, ()))
        for section in report.sections:
            view = section.table
            if view is None or view is report.tables.get(section.name):
                continue
            if section.workbook_only or len(view) <= LONGEST_SECTION:
                book.table(section.name, view, percent=section.percent)


def _settings(book: Book, problem: Problem) -> None:
    sheet = book.sheet("settings")
    sheet.set_column(0, 1, 26, book.style(align="left"))
    for at, header in enumerate(("setting", "value")):
        book.put(sheet, 0, at, header, book.header_style())
    fields = {field.name: field for field in problem.model.settings}
    values = {"format": FORMAT, "model": problem.model.name, **problem.settings}
    for row, (name, value) in enumerate(values.items(), 1):
        book.put(sheet, row, 0, name)
        book.put(sheet, row, 1, "; ".join(map(str, value)) if isinstance(value, tuple) else value)
        if name in fields:
            add_note(sheet, row, 0, fields[name])


def _guide(book: Book, problem: Problem) -> None:
    model = problem.model
    sheet = book.sheet(GUIDE)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 28, book.style(valign="top"))
    sheet.set_column(1, 1, 110, book.style(text_wrap=True, valign="top"))
    book.put(sheet, 0, 0, model.title, book.style(bold=True, font_size=14))
    book.put(sheet, 1, 0, "Put in your own rows, then run: makebuy solve THIS.xlsx -o plan.xlsx -o plan.html")
    topics = [(spec.name, spec.help, spec.columns) for spec in model.tables]
    topics.append(("settings", " ", model.settings))
    row = 3
    for name, about, fields in topics:
        book.put(sheet, row, 0, f"Sheet {name}", book.header_style())
        book.put(sheet, row, 1, about, book.header_style())
        for field in fields:
            row += 1
            book.put(sheet, row, 0, field.name)
            book.put(sheet, row, 1, meaning(field))
        row += 2


def _summary(book: Book, report: Report) -> None:
    sheet = _SummarySheet(book)
    sheet.sentence(report.subject, font_color=QUIET)
    sheet.sentence(report.headline, 14, bold=True)
    sheet.sentence(report.verdict)
    for warning in report.warnings:
        sheet.sentence(f"Warning: {warning}", bg_color=WARNING)
    sheet.skip_row()
    if report.total is not None:
        sheet.figure(*report.total, bold=True)
    for name, value in report.parts.items():
        sheet.figure(title(name), value, indent=1)
    for name, text in report.figures.items():
        sheet.figure(name, text)
    sheet.skip_row()
    for name, value in report.metrics.items():
        sheet.figure(title(name), value)
    sheet.skip_row()
    for note in report.notes:
        sheet.sentence(note)
    for section in report.sections:
        if section.text:
            sheet.sentence(f"{section.title}: {section.text}")
    if report.total is not None:
        names = ", ".join(report.tables)
        sheet.sentence(f"To change the plan, edit: {names}. `check` and --start read no other sheet.", font_color=QUIET)
    sheet.sentence(report.origin, font_color=QUIET)
    if report.reading:
        sheet.skip_row()
        sheet.sentence("How the file was read", bold=True)
    for note in report.reading:
        sheet.sentence(note)


class _SummarySheet:
    """The first sheet of a report, written from the top down."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheet = book.sheet("summary")
        self._row = 0
        self._sheet.hide_gridlines(2)
        for at, width in enumerate((36, 22, 52)):
            self._sheet.set_column(at, at, width)

    def skip_row(self) -> None:
        self._row += 1

    def sentence(self, text: str, font_size: int = 11, **properties: object) -> None:
        if not text:
            return
        style = self._book.style(text_wrap=True, valign="top", font_size=font_size, **properties)
        # Excel does not fit a merged row's height to its text.
        lines = 1 + len(text) * font_size // LINE_POINTS
        self._sheet.set_row(self._row, 1.4 * font_size * lines)
        self._sheet.merge_range(self._row, 0, self._row, 2, "", style)
        self._book.put(self._sheet, self._row, 0, text, style)
        self._row += 1

    def figure(self, name: str, value: float | str, *, bold: bool = False, indent: int = 0) -> None:
        self._book.put(self._sheet, self._row, 0, name, self._book.style(bold=bold, indent=indent))
        if isinstance(value, str) or not math.isnan(value):
            style = self._book.style(num_format=_number_format(value), align="right", bold=bold)
            self._book.put(self._sheet, self._row, 1, value, style)
        self._row += 1


def _number_format(value: float | str) -> str:
    if isinstance(value, str):
        return "General"
    if value % 1 == 0:
        return "#,##0"
    return "#,##0.00" if abs(value) >= 1 else "0.0000"
