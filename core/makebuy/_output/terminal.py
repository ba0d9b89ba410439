"""A report on the terminal. Plain columns and click's styles: a layout library takes longer to load than a solve."""

from __future__ import annotations

import math
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

import click

from makebuy._interfaces.summary import Section, format_number
from makebuy._output.cells import Column, aligned, printable, shown, title
from makebuy._output.report import Report

MOST_NOTES = 20
WIDEST_CELL = 60


def print_report(report: Report, rows: int = 20) -> None:
    """Print a report, with its tables cut after ``rows`` rows. How the file was read is told as it is read."""
    paragraphs = ["\n".join(lines) for lines in _paragraphs(report, rows) if lines]
    click.echo("\n\n".join(paragraphs))


def _paragraphs(report: Report, rows: int) -> Iterator[list[str]]:
    opening = [click.style(_prose(report.headline), bold=True)]
    if report.verdict:
        opening.append(_prose(report.verdict))
    yield opening
    yield [click.style(_prose(f"Warning: {warning}", "  "), fg="yellow") for warning in report.warnings]
    if figures := _figures(report):
        names = Column("", list(figures), numeric=False)
        values = Column("", list(figures.values()), numeric=True)
        _, *lines = _table([names, values])
        yield lines
    yield _notes(report.notes)
    for section in report.shown_sections:
        yield _section(section, rows)
    if report.origin:
        yield [click.style(report.origin, dim=True)]


def _notes(notes: Sequence[str]) -> list[str]:
    lines = [_prose(f"- {note}", "  ") for note in notes[:MOST_NOTES]]
    if len(notes) > MOST_NOTES:
        lines.append(f"… and {len(notes) - MOST_NOTES:,} more; --json lists them")
    return lines


def _section(section: Section, rows: int) -> list[str]:
    columns, left_out = shown(section, rows)
    lines = [click.style(printable(section.title), bold=True)]
    if section.text:
        lines.append(_prose(section.text))
    lines += _table(columns)
    if left_out:
        advice = f"… and {left_out:,} more rows; -o FILE.xlsx or -o FILE.csv writes everything"
        lines.append(click.style(advice, dim=True))
    return lines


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
        known = {name: value for name, value in report.metrics.items() if not math.isnan(value)}
        figures |= {title(name): format_number(value) for name, value in known.items()}
    return figures


def _table(columns: list[Column]) -> list[str]:
    if not columns:
        return []
    *leading, last = columns
    # The last column pushes no other aside, so it may be wider.
    padded = [*(_padded(column, WIDEST_CELL) for column in leading), _padded(last, 4 * WIDEST_CELL)]
    header, *rows = ("  ".join(cells).rstrip() for cells in zip(*padded, strict=True))
    return [click.style(header, dim=True), *rows]


def _padded(column: Column, longest: int) -> list[str]:
    """Cut a column's header and cells to a length, and pad them to one width."""
    cells = [printable(column.header), *column.cells]
    cells = [cell if len(cell) <= longest else cell[: longest - 1] + "…" for cell in cells]
    widest = max(map(_width, cells))
    gaps = [" " * (widest - _width(cell)) for cell in cells]
    return [gap + cell if column.numeric else cell + gap for gap, cell in zip(gaps, cells, strict=True)]


def _width(text: str) -> int:
    """Count the terminal cells that a text takes: none for an accent, two for a wide East Asian character."""
    spacing = [character for character in text if not unicodedata.combining(character)]
    wide = [character for character in spacing if unicodedata.east_asian_width(character) in "WF"]
    return len(spacing) + len(wide)
