"""A report as one HTML page that needs nothing else."""

from __future__ import annotations

from pathlib import Path

from makebuy._interfaces.summary import format_number
from makebuy._output.cells import aligned, percentage, shown, title
from makebuy._output.pictures import image_address, report_style
from makebuy._output.report import Report
from makebuy._version import __version__

MOST_ROWS = 200


def write_page(report: Report, path: Path) -> None:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("makebuy._output"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    size = sum(map(abs, report.parts.values()))
    largest = max(map(abs, report.parts.values()), default=0)
    parts = [
        (
            title(name),
            text,
            percentage(value / size) if size and min(report.parts.values()) >= 0 else "",
            value / (largest or 1),
        )
        for (name, value), text in zip(report.parts.items(), aligned(list(report.parts.values())), strict=True)
    ]
    page = templates.get_template("report.html").render(
        report=report,
        total=report.total and (report.total[0], format_number(report.total[1])),
        parts=parts,
        metrics={title(name): format_number(value) for name, value in report.metrics.items() if not report.sections},
        charts=_pictures(report),
        sections=[(section, *shown(section, MOST_ROWS)) for section in report.shown_sections],
        version=__version__,
    )
    path.write_text(page, "utf-8", "replace")


def _pictures(report: Report) -> list[tuple[str, str]]:
    """Draw each chart that has something to show, and return its title and image."""
    if not report.charts:
        return []
    with report_style():
        drawn = (chart() for chart in report.charts)
        return [(ax.get_title("left") or ax.get_title(), image_address(ax)) for ax in drawn if ax is not None]
