"""The schedule by machine, and the load by week."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from makebuy import Result, charts
from makebuy_shop.problem import ShopProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MACHINES = 40
MOST_WEEKS = 26
MOST_LABELLED_CELLS = 400


def gantt(problem: ShopProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw a row for each unit and supplier, with closed time shaded. A large plan shows its first weeks.

    Args:
        problem: The shop.
        result: Its solution.
        ax: Where to draw; a new figure by default.

    Returns:
        The axes, or None if no step takes any time.
    """
    from makebuy_shop.report.gantt import draw_gantt
    from makebuy_shop.report.timetable import Timetable

    if not result.plan or not (result.plan["operations"]["finish"] > result.plan["operations"]["start"]).any():
        return None
    return draw_gantt(Timetable(problem, result.plan), ax)


def load_by_week(problem: ShopProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw the share of each machine's open time that is planned in each week, the busiest machine first.

    Args:
        problem: The shop.
        result: Its solution.
        ax: Where to draw; a new figure by default.

    Returns:
        The axes, or None if no machine has work.
    """
    from matplotlib.colors import LinearSegmentedColormap

    from makebuy_shop.report.load import load_of
    from makebuy_shop.report.timetable import Timetable

    if not result.plan or not len(result.plan["operations"]):
        return None
    timetable = Timetable(problem, result.plan)
    load = load_of(timetable)
    if not load.busy.any():
        return None
    machines = np.argsort(-np.nansum(load.shares, axis=1), kind="stable")[:MOST_MACHINES]
    shares = load.shares[machines, :MOST_WEEKS]
    title = f"Load by machine and {'week' if timetable.dated else 'period'}"
    if shares.shape != load.shares.shape:
        title += (
            f" ({len(machines)} of {len(load.machines):,} machines, {shares.shape[1]} of {len(load.periods):,} weeks)"
        )
    ax = charts.axes(ax, title, height=1.2 + 0.24 * len(machines))
    colours = LinearSegmentedColormap.from_list("load", ["white", charts.MAKE])
    rows, columns = (np.arange(count + 1) - 0.5 for count in shares.shape)
    ax.pcolormesh(columns, rows, shares, cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=1)
    for (row, week), share in np.ndenumerate(shares):
        if share > 0 and shares.size <= MOST_LABELLED_CELLS:
            colour = "white" if share > 0.6 else "black"
            ax.text(week, row, f"{share:.0%}", ha="center", va="center", fontsize=8, color=colour)
    labelled = range(0, shares.shape[1], -(-shares.shape[1] // 8))
    ax.set_xticks(labelled, [load.periods[week] for week in labelled])
    ax.set_xlabel("week from Monday; darker is fuller" if timetable.dated else "time; darker is fuller")
    charts.label_rows(ax, [load.machines[machine] for machine in machines.tolist()], MOST_MACHINES)
    return ax
