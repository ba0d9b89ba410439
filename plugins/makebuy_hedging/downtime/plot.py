"""The fitted distributions against the log."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Fault, InputError, charts
from makebuy_hedging.downtime.estimates import Estimate
from makebuy_hedging.downtime.fitting import FAMILIES, observed_survival

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_FACILITIES = 20


def draw(estimates: Sequence[Estimate]) -> Figure:
    """Draw a row for each facility, with its time to failure and its time to repair."""
    from matplotlib.figure import Figure

    rows = min(len(estimates) // 2, MOST_FACILITIES)
    figure = Figure(figsize=(11, 3.4 * rows), layout="constrained")
    for ax, estimate in zip(figure.subplots(rows, 2, squeeze=False).flat, estimates, strict=False):
        _draw_survival(ax, estimate)
    return figure


def write(estimates: Sequence[Estimate], path: Path) -> None:
    """Save the plot in the format that the name ends in, or raise InputError."""
    try:
        draw(estimates).savefig(path, dpi=120)
    except OSError as error:
        raise InputError(Fault(f"it cannot be written: {error.strerror}", str(path))) from None


def _draw_survival(ax: Axes, estimate: Estimate) -> None:
    from matplotlib.ticker import PercentFormatter

    charts.axes(ax, f"{estimate.facility[:28]}: {estimate.time.replace('_', ' ')}")
    times, longer = observed_survival(estimate.sample)
    grid = np.geomspace(times[0] / 2, times[-1] * 1.5, 300)
    count = len(estimate.sample.complete)
    ax.step(
        np.r_[grid[0], times], np.r_[1, longer], where="post", color="black", lw=1.2, zorder=3, label=f"log ({count:,})"
    )
    least = min((fit.aicc for fit in estimate.fits if fit.kind in FAMILIES), default=0)
    for fit in estimate.fits:
        colour = charts.PALETTE[FAMILIES.index(fit.kind) if fit.kind in FAMILIES else len(FAMILIES)]
        if fit is estimate.chosen:
            ax.plot(grid, fit.survival(grid), color=colour, lw=2.4, label=f"{fit.kind} (chosen)")
        else:
            label = f"{fit.kind} (AICc +{fit.aicc - least:,.1f})"
            ax.plot(grid, fit.survival(grid), color=colour, lw=1, ls="--", label=label)
    if len(censored := estimate.sample.censored):
        ax.plot(censored, longer[np.searchsorted(times, censored)], "k+", ms=9, label="still going on")
    ax.set(xscale="log", xlabel="Days", ylabel="Share that last longer", ylim=(-0.02, 1.02))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(frameon=False, fontsize=8)
