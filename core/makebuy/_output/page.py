"""A report as one HTML page that needs nothing else."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from makebuy._interfaces.summary import format_number
from makebuy._output.cells import aligned, percentage, shown, title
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
        charts=list(_pictures(report)),
        sections=[(section, *shown(section, MOST_ROWS)) for section in report.shown_sections],
        version=__version__,
    )
    path.write_text(page, "utf-8", "replace")


def _pictures(report: Report) -> Iterator[tuple[str, str]]:
    """Each chart's title and SVG. As an image, nothing in a chart can run or restyle the page."""
    from matplotlib import rc_context

    # Text stays text, so that the browser finds a font for any script.
    style: Any = {
        "svg.fonttype": "none",
        "svg.hashsalt": "makebuy",
        "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    }
    for chart in report.charts:
        picture = io.BytesIO()
        with rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            if (ax := chart()) is None or (figure := ax.get_figure(root=True)) is None:
                continue
            figure.savefig(picture, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        yield ax.get_title("left") or ax.get_title(), base64.b64encode(picture.getvalue()).decode()
