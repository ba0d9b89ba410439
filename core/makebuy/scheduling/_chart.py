"""The machine's timetable against the due dates."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from makebuy import charts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from makebuy._interfaces.result import Result
    from makebuy.scheduling._jobs import Jobs

MOST_ROWS = 60
MOST_DATE_LABELS = 8


def gantt(problem: Jobs, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw the timetable against the due dates: the made jobs in running order, then the bought ones.

    A long plan shows evenly spaced jobs.

    Args:
        problem: The instance.
        result: Its solution.
        ax: Where to draw; a new figure by default.

    Returns:
        The axes, or None if there is no plan or no job.
    """
    if not result.plan or not len(result.plan["jobs"]):
        return None
    plan = result.plan["jobs"]
    made = plan["source"] == "make"
    time_order = np.where(made, plan["start"] + plan["finish"], problem.due)
    jobs = np.lexsort((time_order, ~made))
    title = "Timetable and due dates"
    if len(jobs) > MOST_ROWS:
        title += f" ({MOST_ROWS} of {len(jobs):,} jobs, evenly spaced)"
        jobs = jobs[np.linspace(0, len(jobs) - 1, MOST_ROWS).astype(np.intp)]
    ax = charts.axes(ax, title, height=1.3 + 0.17 * max(len(jobs), 4))

    rows, made, due = np.arange(len(jobs)), made[jobs], np.where(problem.undated[jobs], np.nan, problem.due[jobs])
    start, finish = plan["start"][jobs], plan["finish"][jobs]
    late = plan["late"][jobs] if "late" in plan else np.zeros(len(jobs), bool)
    timed = ~np.isnan(start)
    for name, colour, mine in (
        ("made", charts.MAKE, made & ~late),
        ("bought", charts.BUY, ~made & ~late & timed),
        ("late", charts.ALERT, late),
    ):
        if mine.any():
            spans = (finish - start)[mine]
            ax.barh(rows[mine], spans, 0.65, start[mine], color=colour, edgecolor=colour, linewidth=0.8, label=name)
    # One far-off date must not squeeze the timetable into a corner.
    horizon = 3 * np.nanmax(finish) if timed.any() and np.nanmax(finish) > 0 else np.inf
    due = np.clip(due, -horizon / 10, horizon)
    ax.hlines(rows[timed], finish[timed], due[timed], color=charts.MUTED, linewidth=0.6, linestyle=":")
    if timed.any():
        ax.scatter(due[timed], rows[timed], 40, "black", marker="|", zorder=3, label="due")
    if not timed.all():
        ax.scatter(due[~timed], rows[~timed], 24, charts.BUY, marker="D", zorder=3, label="bought, due")
    charts.label_rows(ax, plan["job"][jobs].tolist(), MOST_ROWS)
    ax.grid(axis="x", color="#e6e8eb")
    _label_time(ax, problem)
    charts.legend(ax)
    return ax


def _label_time(ax: Axes, problem: Jobs) -> None:
    calendar = problem._calendar
    if calendar is None:
        ax.set_xlabel("time")
        return
    days = max(1, int(ax.get_xlim()[1] / calendar.hours_per_day) + 1)
    days_apart = math.ceil(days / MOST_DATE_LABELS)
    mornings = np.arange(0, days, days_apart, dtype=np.float64) * calendar.hours_per_day
    dates = calendar.dates(mornings, ending=False).tolist()
    ax.set_xticks(mornings, [f"{day:%a}\n{day.day} {day:%b %Y}" if day else "" for day in dates])
    ax.set_xlabel("working days")
