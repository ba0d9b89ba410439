"""A report as one HTML page that needs nothing else."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from makebuy._interfaces.summary import format_number
from makebuy._output.cells import aligned, percentage, shown, title
from makebuy._output.pictures import image_address, report_style
from makebuy._output.report import Report
from makebuy._version import __version__

MOST_ROWS = 200


class _Part(NamedTuple):
    name: str
    amount: str
    share: str
    length: float
    """The bar's length, from −1 to 1."""


def write_page(report: Report, path: Path) -> None:
    """Write a report as HTML, with its charts inside it."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("makebuy._output"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    # A model's sections say more than its bare metrics do.
    metrics = {} if report.sections else report.metrics
    page = templates.get_template("report.html").render(
        report=report,
        total=report.total and (report.total[0], format_number(report.total[1])),
        parts=_parts(report.parts),
        metrics={title(name): format_number(value) for name, value in metrics.items()},
        charts=_pictures(report),
        sections=[(section, *shown(section, MOST_ROWS)) for section in report.shown_sections],
        version=__version__,
    )
    path.write_text(page, "utf-8", "replace")


def _parts(parts: Mapping[str, float]) -> list[_Part]:
    values = list(parts.values())
    total = sum(values)
    has_shares = total > 0 and min(values) >= 0
    largest = max(map(abs, values), default=0) or 1
    return [
        _Part(title(name), amount, percentage(value / total) if has_shares else "", value / largest)
        for name, value, amount in zip(parts, values, aligned(values), strict=True)
    ]


def _pictures(report: Report) -> list[tuple[str, str]]:
    """Draw each chart that has something to show, and return its title and image."""
    if not report.charts:
        return []
    with report_style():
        drawn = (chart() for chart in report.charts)
        return [(ax.get_title("left") or ax.get_title(), image_address(ax)) for ax in drawn if ax is not None]
