"""A report on the terminal."""

from __future__ import annotations

import sys

from rich.console import Console
from rich.table import Table
from rich.text import Text

from makebuy._output.cells import Column, aligned, printable, shown, title
from makebuy._output.report import Report
from makebuy._summary import format_number

MOST_NOTES = 20
WIDEST_CELL = 60


def print_report(report: Report, rows: int = 20) -> None:
    """Tables are cut after ``rows`` rows."""
    # Into a pipe, nothing is wrapped or cropped.
    console = Console(width=None if sys.stdout.isatty() else 10_000, highlight=False, markup=False, emoji=False)

    def say(text: str, style: str = "") -> None:
        console.print(Text(printable(text), style))

    say(report.headline, "bold")
    if report.verdict:
        say(report.verdict)
    if figures := _figures(report):
        names, values = map(list, zip(*figures, strict=True))
        console.print()
        console.print(_table([Column("", names, False), Column("", values, True)], header=False))
    if report.notes:
        console.print()
    for note in report.notes[:MOST_NOTES]:
        say(f"- {note}")
    if len(report.notes) > MOST_NOTES:
        say(f"… and {len(report.notes) - MOST_NOTES:,} more; --json lists them")
    for section in report.sections:
        console.print()
        say(section.title, "bold")
        if section.text:
            say(section.text)
        columns, more = shown(section, rows)
        if columns:
            console.print(_table(columns, header=True))
        if more:
            say(f"… and {more:,} more rows; -o FILE.xlsx or -o FILE.csv writes everything", "dim")
    if report.origin:
        console.print()
        say(report.origin, "dim")


def _figures(report: Report) -> list[tuple[str, str]]:
    figures = []
    if report.total is not None:
        names = [report.total[0], *(f"  {name.replace('_', ' ')}" for name in report.parts)]
        figures += zip(names, aligned([report.total[1], *report.parts.values()]), strict=True)
    figures += report.figures.items()
    if not report.sections:
        figures += [(title(name), format_number(value)) for name, value in report.metrics.items()]
    return figures


def _table(columns: list[Column], *, header: bool) -> Table:
    table = Table(box=None, show_header=header, header_style="dim", pad_edge=False)
    for column in columns:
        table.add_column(Text(printable(column.header)), justify="right" if column.numeric else "left", overflow="fold")
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*(Text(cell if len(cell) <= WIDEST_CELL else cell[: WIDEST_CELL - 1] + "…") for cell in row))
    return table
