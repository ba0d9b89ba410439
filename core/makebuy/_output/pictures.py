"""Charts as SVG images, drawn alike whatever the user's own Matplotlib settings are."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE = {
    # Text stays text, so that the browser finds a font for any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "makebuy",
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
}
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


@contextmanager
def report_style() -> Iterator[None]:
    """Set aside the user's matplotlibrc, which may ask for LaTeX or white text, while charts are drawn and saved."""
    from matplotlib import rc_context, rcParamsDefault

    # Asking for the back end's name would load one.
    settings: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    with rc_context(settings | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def image_address(ax: Axes) -> str:
    """Save a chart's figure as a data URL. As an image, nothing in a chart can run or restyle the page."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata=_NO_METADATA)
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
