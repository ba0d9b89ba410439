"""How busy each machine is, week by week."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from makebuy import Section, Table, format_number
from makebuy.numerics import Floats
from makebuy_shop.report.timetable import Timetable

PLAIN_PERIODS = 6
"""Without a calendar there are no weeks, and the plan is cut into this many periods."""
WEEKS_SHOWN = 6


class Load(NamedTuple):
    """Working time by machine and period, changeovers included.

    Attributes:
        machines: The machines' names.
        periods: Each period's Monday, or its span without a calendar.
        busy: The hours worked.
        available: The hours for which all units are open.
    """

    machines: list[str]
    periods: list[str]
    busy: Floats
    available: Floats

    @property
    def shares(self) -> Floats:
        """The share of the open time that is worked; NaN where a machine is closed."""
        return self.busy / np.where(self.available > 0, self.available, np.nan)


def load_of(timetable: Timetable) -> Load:
    """Return the plan's load."""
    shop, operations = timetable.shop, timetable.operations
    edges, periods = _periods(timetable)
    busy, available = np.zeros((2, len(shop.machines), len(periods)))
    for index, machine in enumerate(shop.machines):

        def worked(times: Floats, index: int = index) -> Floats:
            calendar = shop.machines[index].calendar
            ticks = [calendar.work_until(shop.clock.ticks(time)) for time in times.tolist()]
            return np.array(ticks, np.float64) / shop.clock.ticks_per_unit

        mine = timetable.machine_of_row == index
        limits = worked(edges)
        begun, ended = (_time_since(worked(operations[name][mine]), limits) for name in ("start", "finish"))
        busy[index] = np.diff(begun - ended).round(6)
        available[index] = np.diff(limits) * machine.units
    return Load([machine.name or "the machine" for machine in shop.machines], periods, busy, available)


def load_sections(timetable: Timetable) -> Iterator[Section]:
    """Yield the first weeks' shares of the busiest machines first, and for the workbook all weeks in hours."""
    load = load_of(timetable)
    hours, period = ("hours", "week") if timetable.dated else ("time", "period")
    order = np.argsort(-load.busy.sum(axis=1) / load.available.sum(axis=1).clip(1e-9), kind="stable")
    shares = {name: load.shares[order, at].round(4) for at, name in enumerate(load.periods[:WEEKS_SHOWN])}
    columns = {"machine": np.array(load.machines, object)[order], hours: load.busy.sum(axis=1)[order]} | shares
    later = f" The workbook has all {len(load.periods):,} weeks." * (len(load.periods) > WEEKS_SHOWN)
    text = f"The share of each machine's open time that is planned{', in the week from each Monday' * timetable.dated}."
    yield Section("load", f"Load by machine and {period}", Table(columns), text=text + later, percent=tuple(shares))

    machines, weeks = np.nonzero(load.busy)
    in_full = {
        "machine": np.array(load.machines, object)[machines],
        period: np.array(load.periods, object)[weeks],
        f"{hours}_planned": load.busy[machines, weeks],
        f"{hours}_open": load.available[machines, weeks],
        "load": load.shares[machines, weeks],
    }
    yield Section(f"load by {period}", f"Load in each {period}", Table(in_full), percent=("load",), workbook_only=True)


def _periods(timetable: Timetable) -> tuple[Floats, list[str]]:
    """Return the edges of the periods up to the last work on a machine, and their names."""
    last = float(timetable.operations["finish"][timetable.machine_of_row >= 0].max(initial=0)) or 1.0
    start = timetable.shop.clock.start
    if start is None:
        length = last / PLAIN_PERIODS
        edges = np.arange(PLAIN_PERIODS + 1) * (np.ceil(length) if length > 1 else length)
        return edges.astype(np.float64), [
            f"{format_number(begin)} to {format_number(end)}" for begin, end in pairwise(edges.tolist())
        ]
    mondays = np.arange(-24 * start.weekday(), last + 168, 168)
    return mondays.clip(0).astype(np.float64), [str(start + timedelta(hours=hour)) for hour in mondays[:-1].tolist()]


def _time_since(events: Floats, limits: Floats) -> Floats:
    """Return, for each limit, the total time that has passed since the events before it."""
    events = np.sort(events)
    before = np.searchsorted(events, limits)
    return np.asarray(before * limits - np.append(0.0, np.cumsum(events))[before])
