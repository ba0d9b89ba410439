"""The timetable, and why these jobs are the ones to buy."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Result, charts
from makebuy.scheduling import gantt
from makebuy_due_dates.problem import DueDatesProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["gantt", "price_against_time"]

MOST_POINTS = 1500


def price_against_time(problem: DueDatesProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Plot each job's price against the machine time it takes. Long, cheap jobs are the ones to buy.

    Args:
        problem: The instance.
        result: Its solution.
        ax: Where to draw; a new figure by default.

    Returns:
        The axes, or None if there is no plan or no job.
    """
    count = len(problem.jobs)
    if not result.plan or not count:
        return None
    jobs = np.arange(0, count, math.ceil(count / MOST_POINTS))
    sample = f" ({len(jobs):,} of {count:,} jobs)" if len(jobs) < count else ""
    ax = charts.axes(ax, f"Subcontractor's price against machine time{sample}")
    made = result.plan["jobs"]["source"][jobs] == "make"
    for name, colour, marker, mine in (
        ("made", charts.MAKE, "o", jobs[made]),
        ("bought", charts.BUY, "D", jobs[~made]),
    ):
        if len(mine):
            size = 36 if count < 200 else 8
            ax.scatter(
                problem.times[mine], problem.jobs["outsourcing_cost"][mine], size, colour, marker=marker, label=name
            )
    ax.set(xlabel="processing time", ylabel="price")
    charts.legend(ax)
    return ax
