"""An instance as a workbook to edit, and a report as one to hand on. Both can be read again."""

from __future__ import annotations

from pathlib import Path

from makebuy._interfaces.documents import FORMAT, GUIDE, instance_tables
from makebuy._interfaces.problem import Problem
from makebuy._output.cells import title
from makebuy._output.report import Report
from makebuy._output.sheets import Book, open_book
from makebuy._schema.fields import meaning

LONGEST_SECTION = 20_000
"""A longer section is the plan again in another order, and would double the file."""


def write_template(problem: Problem, path: Path) -> None:
    with open_book(path) as book:
        for spec, table in zip(problem.model.tables, instance_tables(problem, template=True).values(), strict=True):
            book.table(spec.name, table, {column.name: column for column in spec.columns})
        _settings(book, problem)
        _guide(book, problem)


def write_report(report: Report, path: Path) -> None:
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
    values = {"format": FORMAT, "model": problem.model.name, **problem.settings}
    for row, (name, value) in enumerate(values.items(), 1):
        book.put(sheet, row, 0, name)
        book.put(sheet, row, 1, "; ".join(map(str, value)) if isinstance(value, tuple) else value)
        for field in problem.model.settings:
            if field.name == name:
                sheet.write_comment(row, 0, meaning(field), {"x_scale": 2.2, "y_scale": 1.3})


def _guide(book: Book, problem: Problem) -> None:
    sheet, model = book.sheet(GUIDE), problem.model
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 28, book.style(valign="top"))
    sheet.set_column(1, 1, 110, book.style(text_wrap=True, valign="top"))
    book.put(sheet, 0, 0, model.title, book.style(bold=True, font_size=14))
    book.put(sheet, 1, 0, "Put in your own rows, then run: makebuy solve THIS.xlsx -o plan.xlsx -o plan.html")
    row = 3
    for name, about, fields in (
        *((s.name, s.help, s.columns) for s in model.tables),
        ("settings", " ", model.settings),
    ):
        for at, text in enumerate((f"Sheet {name}", about)):
            book.put(sheet, row, at, text, book.header_style())
        for row, field in enumerate(fields, row + 1):  # noqa: B020
            book.put(sheet, row, 0, field.name)
            book.put(sheet, row, 1, meaning(field))
        row += 2


def _summary(book: Book, report: Report) -> None:
    sheet = book.sheet("summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 1, 22)
    sheet.set_column(2, 2, 52)
    row = 0

    def sentence(text: str, size: int = 11, **style: object) -> None:
        nonlocal row
        if text:
            look = book.style(text_wrap=True, valign="top", font_size=size, **style)
            sheet.set_row(row, 1.4 * size * (1 + len(text) * size // 1200))
            sheet.merge_range(row, 0, row, 2, "", look)
            book.put(sheet, row, 0, text, look)
            row += 1

    def figure(name: str, value: float | str, **style: object) -> None:
        nonlocal row
        form = (
            "General"
            if isinstance(value, str)
            else "#,##0"
            if value % 1 == 0
            else "#,##0.00"
            if abs(value) >= 1
            else "0.0000"
        )
        book.put(sheet, row, 0, name, book.style(**style))
        book.put(
            sheet,
            row,
            1,
            value if value == value else None,
            book.style(num_format=form, align="right", bold=style.get("bold", False)),
        )
        row += 1

    sentence(report.subject, font_color="#5b6472")
    sentence(report.headline, 14, bold=True)
    sentence(report.verdict)
    row += 1
    if report.total is not None:
        figure(*report.total, bold=True)
    for name, value in report.parts.items():
        figure(title(name), value, indent=1)
    for name, text in report.figures.items():
        figure(name, text)
    row += 1
    for name, value in report.metrics.items():
        figure(title(name), value)
    row += 1
    for text in (*report.notes, *(f"{section.title}: {section.text}" for section in report.sections if section.text)):
        sentence(text)
    if report.total is not None:
        names = ", ".join(report.tables)
        sentence(f"To change the plan, edit: {names}. `check` and --start read no other sheet.", font_color="#5b6472")
    sentence(report.origin, font_color="#5b6472")
