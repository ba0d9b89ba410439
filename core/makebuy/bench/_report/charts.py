"""The charts of the HTML and PDF reports. Each shows only the cases that every solver has run."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy import charts
from makebuy.bench._report.comparison import Comparison, Score
from makebuy.bench._report.statistics import gaps_over_time, performance_ratios

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Scores = Mapping[str, Sequence[Score]]
SMALLEST_GAP = 1e-4
"""Gap axes are linear up to here, so that they can show 0, and logarithmic beyond."""
SHORTEST_SECONDS = 1e-5
"""Time axes are logarithmic, so shorter times are drawn as this."""


def draw_charts(comparison: Comparison) -> Iterator[tuple[Axes, str]]:
    """Each chart that has something to show, with its caption."""
    shared = comparison.shared()
    everything = list(itertools.chain(*shared.values()))
    if any(score.gap is not None for score in everything):
        yield gap_profile(shared), "The share of runs that ended within a given gap. Higher is better."
        yield (
            convergence(shared),
            "The mean gap as time passes; a run with no plan yet counts as 100%. Lower is better.",
        )
    if any(score.seconds_to_target < np.inf for score in everything):
        yield (
            time_to_target(shared, comparison.target),
            "The share of runs that had come within the target of the best known by a given time. Higher is better.",
        )
    caption = "The share of runs that {} within a given multiple of the fastest solver's time. Higher is better."
    if any(score.gap == 0 for score in everything):
        yield (
            performance_profile(shared, "time to the best known", lambda score: score.seconds_to_best),
            caption.format("reached the best known objective"),
        )
    if any(score.seconds_to_proof < np.inf for score in everything):
        yield (
            performance_profile(shared, "time to a proof", lambda score: score.seconds_to_proof),
            caption.format("proved their answer"),
        )


def gap_profile(scores: Scores) -> Axes:
    """Draw the share of each solver's runs that ended within a gap."""
    ax = charts.axes(None, "Gaps to the best known", height=3.2)
    gaps = np.array([[np.inf if score.gap is None else score.gap for score in mine] for mine in scores.values()])
    ax.set_xscale("symlog", linthresh=SMALLEST_GAP)
    _shares(ax, scores, gaps, 0.0, max(2 * gaps[np.isfinite(gaps)].max(), 0.01))
    ax.xaxis.set_major_formatter(_percent)
    ax.set_xlabel("gap")
    return ax


def performance_profile(scores: Scores, what: str, seconds: Callable[[Score], float]) -> Axes:
    """Draw Dolan and Moré's performance profile of some measure of time."""
    ax = charts.axes(None, f"Performance profile: {what}", height=3.2)
    ratios = performance_ratios(np.array([[seconds(score) for score in mine] for mine in scores.values()]))
    ax.set_xscale("log")
    _shares(ax, scores, ratios, 1.0, max(1.5 * ratios[np.isfinite(ratios)].max(), 10.0))
    ax.xaxis.set_major_formatter(lambda value, _: f"{value:,.0f}×")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_xlabel("time, as a multiple of the fastest")
    return ax


def time_to_target(scores: Scores, target: float) -> Axes:
    """Draw a time-to-target plot: the empirical distribution of the time to come within a gap of the best known."""
    ax = charts.axes(None, f"Time to within {100 * target:g}% of the best known", height=3.2)
    seconds = np.array([[score.seconds_to_target for score in mine] for mine in scores.values()])
    seconds = np.maximum(seconds, SHORTEST_SECONDS)
    reached = seconds[np.isfinite(seconds)]
    longest_run = max(score.seconds or 0.0 for mine in scores.values() for score in mine)
    ax.set_xscale("log")
    _shares(ax, scores, seconds, reached.min() / 2, 1.5 * max(reached.max(), longest_run))
    ax.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_xlabel("seconds")
    return ax


def convergence(scores: Scores) -> Axes:
    """Draw each solver's mean gap to the best known as time passes."""
    ax = charts.axes(None, "Convergence", height=3.2)
    results = [score.run.result for mine in scores.values() for score in mine if score.run.result]
    first = min(result.history[0].seconds if result.history else result.seconds for result in results)
    moments = np.geomspace(
        max(first, SHORTEST_SECONDS) / 2, 1.5 * max(SHORTEST_SECONDS, *(result.seconds for result in results)), 300
    )
    for (label, mine), style in zip(scores.items(), _styles(), strict=False):
        curves = [gaps_over_time(score.run.result, score.best, moments) for score in mine if score.best is not None]
        ax.step(moments, np.mean(curves, axis=0), where="post", label=charts.label(label, 40), **style)
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=SMALLEST_GAP)
    ax.set(xlabel="seconds", ylabel="mean gap to the best known", ylim=(-SMALLEST_GAP / 5, 1.5))
    ax.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.yaxis.set_major_formatter(_percent)
    ax.grid(alpha=0.25)
    charts.legend(ax)
    return ax


def _shares(ax: Axes, scores: Scores, values: NDArray[np.float64], left: float, right: float) -> None:
    """For each solver, the share of its values that are at most x."""
    for label, mine, style in zip(scores, values, _styles(), strict=False):
        steps = np.unique([left, *mine[np.isfinite(mine)], right])
        shares = np.searchsorted(np.sort(mine), steps, side="right") / len(mine)
        ax.step(steps, shares, where="post", label=charts.label(label, 40), **style)
    ax.set(xlim=(left, right), ylim=(-0.03, 1.03), ylabel="share of runs")
    ax.yaxis.set_major_formatter(_percent)
    ax.grid(alpha=0.25)
    charts.legend(ax)


def _styles() -> Iterator[dict[str, Any]]:
    """Dashes as well as colours, since solvers that agree are drawn on top of each other."""
    for colour, dashes in zip(itertools.cycle(charts.PALETTE), itertools.cycle(("-", "--", "-.", ":", (0, (6, 3))))):
        yield {"color": colour, "linestyle": dashes, "linewidth": 1.8}


def _percent(fraction: float, _position: object) -> str:
    return f"{100 * fraction:g}%"
