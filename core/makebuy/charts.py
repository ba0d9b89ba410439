"""What every model's charts share, so that they look alike and show users' text as it was typed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["ALERT", "BUY", "MAKE", "MUTED", "PALETTE", "axes", "label", "label_rows", "legend"]

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
MAKE = "#0072b2"
"""The colour of what is made."""
BUY = "#e69f00"
"""The colour of what is bought."""
ALERT = "#d55e00"
"""The colour of what is late, short or broken."""
MUTED = "#8a8f98"
"""The colour of guides and background."""
PALETTE = (MAKE, "#009e73", "#cc79a7", "#56b4e9", BUY, ALERT, "#f0e442", "#444444")
"""Eight colours for series."""


def axes(ax: Axes | None, title: str, *, height: float = 3.6) -> Axes:
    """Title a chart, and give it the house style.

    Args:
        ax: The axes to draw on; None for those of a new figure.
        title: The chart's title.
        height: A new figure's height in inches.

    Returns:
        The axes.
    """
    if ax is None:
        from matplotlib.figure import Figure

        ax = Figure(figsize=(9, height), layout="constrained").add_subplot()
    ax.set_title(label(title, 120), loc="left", fontweight="bold", fontsize=11)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=9)
    ax.set_axisbelow(True)
    return ax


def label(text: object, width: int = 28) -> str:
    """Make a user's text fit for a chart.

    Args:
        text: Any name or value.
        width: The most characters to keep.

    Returns:
        The text on one line, cut to length, and never read as mathematics.
    """
    line = "".join(character if character.isprintable() else " " for character in str(text))
    line = line if len(line) <= width else line[: width - 1] + "…"
    # Matplotlib leaves a name that starts with an underscore out of legends.
    return (" " + line if line.startswith("_") else line).replace("$", r"\$")


def label_rows(ax: Axes, names: Sequence[object], most: int = 40) -> None:
    """Name the rows 0, 1, … of a chart from the top down.

    Args:
        ax: The chart.
        names: A name for each row.
        most: With more rows than this, only evenly spaced ones are named.
    """
    stride = max(1, math.ceil(len(names) / most))
    rows = range(0, len(names), stride)
    ax.set_yticks(rows, [label(names[row]) for row in rows])
    ax.set_ylim(max(len(names), 1) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def legend(ax: Axes) -> None:
    """Put a legend beside the plot, where it hides nothing, if anything has a label.

    Args:
        ax: The chart.
    """
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), frameon=False, fontsize=9)
