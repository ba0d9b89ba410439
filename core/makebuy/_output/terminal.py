"""A report on the terminal. Plain columns and click's styles: a layout library takes longer to load than a solve."""

from __future__ import annotations

import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator

import click

from makebuy._interfaces.summary import format_number
from makebuy._output.cells import Column, aligned, printable, shown, title
from makebuy._output.report import Report

MOST_NOTES = 20
WIDEST_CELL = 60


def print_report(report: Report, rows: int = 20) -> None:
    """Tables are cut after ``rows`` rows."""
    click.echo("\n\n".join("\n".join(lines) for lines in _paragraphs(report, rows) if lines))


def _paragraphs(report: Report, rows: int) -> Iterator[list[str]]:
    yield [click.style(_prose(report.headline), bold=True), *([_prose(report.verdict)] if report.verdict else [])]
    if figures := _figures(report):
        yield _table([Column("", list(figures), False), Column("", list(figures.values()), True)])[1:]
    more = len(report.notes) - MOST_NOTES
    notes = [_prose(f"- {note}", "  ") for note in report.notes[:MOST_NOTES]]
    yield notes + [f"… and {more:,} more; --json lists them"] * (more > 0)
    for section in report.shown_sections:
        columns, more = shown(section, rows)
        cut = click.style(f"… and {more:,} more rows; -o FILE.xlsx or -o FILE.csv writes everything", dim=True)
        text = [_prose(section.text)] if section.text else []
        yield [click.style(printable(section.title), bold=True), *text, *_table(columns), *[cut] * (more > 0)]
    yield [click.style(report.origin, dim=True)] if report.origin else []


def _prose(text: str, indent: str = "") -> str:
    """Wrapped on a terminal; one line in a pipe, for grep."""
    if not sys.stdout.isatty():
        return printable(text)
    width = min(shutil.get_terminal_size().columns or 80, 120)
    return textwrap.fill(printable(text), width, subsequent_indent=indent, break_on_hyphens=False)


def _figures(report: Report) -> dict[str, str]:
    figures: dict[str, str] = {}
    if report.total is not None:
        names = [report.total[0], *(f"  {name.replace('_', ' ')}" for name in report.parts)]
        figures.update(zip(names, aligned([report.total[1], *report.parts.values()]), strict=True))
    figures |= report.figures
    if not report.sections:
        figures |= {title(name): format_number(value) for name, value in report.metrics.items() if value == value}
    return figures


def _table(columns: list[Column]) -> list[str]:
    padded = []
    for column in columns:
        cells = [printable(column.header), *column.cells]
        most = WIDEST_CELL * (4 if column is columns[-1] else 1)  # The last column pushes no other aside.
        cells = [cell if len(cell) <= most else cell[: most - 1] + "…" for cell in cells]
        widest = max(map(_width, cells))
        gaps = [" " * (widest - _width(cell)) for cell in cells]
        padded.append([gap + cell if column.numeric else cell + gap for gap, cell in zip(gaps, cells, strict=True)])
    lines = ["  ".join(cells).rstrip() for cells in zip(*padded, strict=True)]
    return [click.style(line, dim=True) for line in lines[:1]] + lines[1:]


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
