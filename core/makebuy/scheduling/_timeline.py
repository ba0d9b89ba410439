"""The machine's timetable for an interactive Gantt chart."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.timeline import Timeline
from makebuy._schema.table import Table
from makebuy.numerics import Floats
from makebuy.scheduling._calendar import Calendar

if TYPE_CHECKING:
    from makebuy._interfaces.result import Result
    from makebuy.scheduling._jobs import Jobs

MOST_NIGHTS = 1000
"""Closed time is left out of a longer plan, in which it could not be seen."""


def timeline(problem: Jobs, result: Result) -> Timeline:
    """Give each job a lane: the made jobs in running order, then the bought ones. It suits ``Model.timeline``.

    Args:
        problem: The instance.
        result: A result for it that has a plan.

    Returns:
        The timeline, by the clock if there is a calendar. A bought job without times is a moment at its due date.
    """
    plan, calendar = result.plan["jobs"], problem._calendar

    def shown(times: Floats, *, ending: bool) -> NDArray[Any]:
        return times if calendar is None else calendar.clock_times(times, ending=ending)

    names, bought = plan["job"], plan["source"] == "buy"
    late = plan["late"] if "late" in plan else np.zeros(len(plan), bool)
    due = np.where(problem.undated, np.nan, problem.due)
    jobs = {"job": names, "bought": bought, "late": late}
    jobs |= {"due": shown(due, ending=True), "finish": shown(plan["finish"], ending=True)}

    untimed = np.isnan(plan["start"])
    needed = np.maximum(np.nan_to_num(due), 0)
    start, finish = np.where(untimed, needed, plan["start"]), np.where(untimed, needed, plan["finish"])
    ends = shown(finish, ending=True)
    begins = np.minimum(shown(start, ending=False), ends)
    bars = {"lane": names, "job": names, "step": [""] * len(plan), "outside": bought, "start": begins, "finish": ends}

    closed = {}
    if calendar is not None and not bought.all():
        closed = dict.fromkeys(names[~bought].tolist(), _nights(calendar, float(finish.max())))
    return Timeline(jobs=Table(jobs), bars=Table(bars).take(np.lexsort((finish, start, bought))), closed=closed)


def _nights(calendar: Calendar, horizon: float) -> Table:
    """List the time between each workday and the next."""
    days = math.ceil(horizon / calendar.hours_per_day)
    evenings = calendar.hours_per_day * np.arange(1.0, days + 1 if days <= MOST_NIGHTS else 1)
    closes, opens = calendar.clock_times(evenings, ending=True), calendar.clock_times(evenings, ending=False)
    return Table({"start": closes, "finish": opens}).take(opens > closes)
