"""The Gantt chart by machine."""

from __future__ import annotations

import math
from collections import defaultdict
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from makebuy import charts
from makebuy_shop.report.timetable import Timetable
from makebuy_shop.schedules.packing import NONE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LANES = 70
MOST_BARS_A_LANE = 40
"""A longer plan is cut off where its busiest lane has this many steps, since more cannot be told apart."""
MOST_SUPPLIER_LANES = 3
MOST_SHADED_DAYS = 120
CHARACTERS_ACROSS = 110
"""About how many characters of a bar's label fit across the plot."""
CLOSED = "#e6e8eb"
BAR_HEIGHT = 0.7
LABEL_BOX = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.4}


class Lane(NamedTuple):
    """A row of the chart: one unit or a supplier, and the rows of the plan that it shows."""

    name: str
    machine: int
    rows: list[int]


def draw_gantt(timetable: Timetable, ax: Axes | None) -> Axes:
    """Draw the chart, and return its axes."""
    lanes = [*_machine_lanes(timetable), *_supplier_lanes(timetable)]
    title = "Schedule by machine"
    if len(lanes) > MOST_LANES:
        title += f", the {MOST_LANES} busiest of {len(lanes):,} rows"
        kept = sorted(np.argsort([-len(lane.rows) for lane in lanes], kind="stable")[:MOST_LANES].tolist())
        lanes = [lanes[at] for at in kept]
    end = _end_of_view(timetable, lanes)
    if end < timetable.operations["finish"].max():
        clock = timetable.shop.clock
        title += f", up to {clock.describe(clock.ticks(end), ending=True)}; the workbook has the rest"
    ax = charts.axes(ax, title, height=1.5 + (0.3 if len(lanes) <= 25 else 0.17) * max(len(lanes), 3))
    for position, lane in enumerate(lanes):
        _draw_steps(ax, timetable, lane, position, end)
        _shade_closed_time(ax, timetable, lane, position, end)
    ax.set_xlim(0, end)
    charts.label_rows(ax, [lane.name for lane in lanes], MOST_LANES)
    _label_time(ax, timetable, end)
    _add_legend(ax, timetable, lanes)
    return ax


def _machine_lanes(timetable: Timetable) -> list[Lane]:
    rows_by_unit = defaultdict(list)
    for row in np.flatnonzero(timetable.machine_of_row != NONE).tolist():
        rows_by_unit[int(timetable.machine_of_row[row]), int(timetable.operations["unit"][row])].append(row)
    lanes = []
    for (index, unit), rows in sorted(rows_by_unit.items()):
        machine = timetable.shop.machines[index]
        name = machine.name or "machine"
        lanes.append(Lane(f"{name} #{unit}" if machine.units > 1 else name, index, rows))
    return lanes


def _supplier_lanes(timetable: Timetable) -> list[Lane]:
    """Return a few lanes for each supplier. Steps that are there together get lanes of their own while those last."""
    operations = timetable.operations
    starts, finishes = operations["start"], operations["finish"]
    outside = np.flatnonzero(np.isnan(operations["unit"]) & (finishes > starts))
    by_supplier: dict[str, list[Lane]] = defaultdict(list)
    for row in outside[np.argsort(starts[outside], kind="stable")].tolist():
        supplier = operations["supplier"][row] or "outside"
        lanes = by_supplier[supplier]
        first_free = min(lanes, key=lambda lane: finishes[lane.rows[-1]], default=None)
        if first_free is None or (finishes[first_free.rows[-1]] > starts[row] and len(lanes) < MOST_SUPPLIER_LANES):
            lanes.append(Lane("" if lanes else supplier, NONE, [row]))
        else:
            first_free.rows.append(row)
    return [lane for lanes in by_supplier.values() for lane in lanes]


def _end_of_view(timetable: Timetable, lanes: list[Lane]) -> float:
    finishes = timetable.operations["finish"]
    end = float(finishes.max())
    for lane in lanes:
        if lane.machine != NONE and len(lane.rows) > MOST_BARS_A_LANE:
            end = min(end, float(np.sort(finishes[lane.rows])[MOST_BARS_A_LANE - 1]))
    return 24.0 * math.ceil(end / 24) if timetable.dated else end


def _draw_steps(ax: Axes, timetable: Timetable, lane: Lane, position: int, end: float) -> None:
    operations = timetable.operations
    rows = [row for row in lane.rows if operations["start"][row] < end]
    starts, finishes = operations["start"][rows], operations["finish"][rows]
    on_time = charts.BUY if lane.machine == NONE else charts.MAKE
    colours = [
        charts.ALERT if late and lane.machine != NONE else on_time
        for late in timetable.late[timetable.job_of_row[rows]]
    ]
    bars = list(zip(starts, finishes - starts, strict=True))
    ax.broken_barh(bars, (position - BAR_HEIGHT / 2, BAR_HEIGHT), facecolors=colours, edgecolor="white", linewidth=0.5)
    labelled_up_to = 0.0
    for at in np.argsort(starts).tolist():
        label, finish = charts.label(operations["job"][rows[at]], 14), min(finishes[at], end)
        if (finish - starts[at]) / end * CHARACTERS_ACROSS >= len(label) + 0.5 and starts[at] >= labelled_up_to:
            middle = (starts[at] + finish) / 2
            ax.text(middle, position, label, ha="center", va="center", fontsize=6.5, zorder=4, bbox=LABEL_BOX)
            labelled_up_to = finish


def _shade_closed_time(ax: Axes, timetable: Timetable, lane: Lane, position: int, end: float) -> None:
    """Shade over the bars, so that work that pauses shows pale while its machine is closed."""
    if lane.machine == NONE or (timetable.dated and end > 24 * MOST_SHADED_DAYS):
        return
    clock = timetable.shop.clock
    spans = timetable.shop.machines[lane.machine].calendar.open_spans(clock.ticks(end))
    edges = [0.0, *(min(edge / clock.ticks_per_unit, end) for span in spans for edge in span), end]
    closed = [(closes, opens - closes) for closes, opens in zip(edges[::2], edges[1::2], strict=True) if opens > closes]
    ax.broken_barh(closed, (position - 0.5, 1), facecolors=CLOSED, alpha=0.8, linewidth=0, zorder=3)


def _label_time(ax: Axes, timetable: Timetable, end: float) -> None:
    start = timetable.shop.clock.start
    if start is None:
        ax.set_xlabel("time")
        return
    days = round(end / 24)
    spacing = -(-days // 14) if days <= 28 else 7 * -(-days // 84)
    first = -start.weekday() % 7 if spacing >= 7 else 0
    dates = {day: start + timedelta(days=day) for day in range(first, days, spacing)}
    ax.set_xticks(
        [24 * day for day in dates], [f"{date:%a}\n{date.day} {date:%b}" for date in dates.values()], ha="left"
    )
    ax.tick_params(axis="x", labelsize=8)
    ax.set_xlabel(f"days from {start}")


def _add_legend(ax: Axes, timetable: Timetable, lanes: list[Lane]) -> None:
    from matplotlib.patches import Patch

    machines = [timetable.shop.machines[lane.machine] for lane in lanes if lane.machine != NONE]
    kinds = (
        ("job on time", charts.MAKE, bool(machines)),
        ("job late", charts.ALERT, (timetable.late & ~timetable.bought).any()),
        ("outside", charts.BUY, len(machines) < len(lanes)),
        ("closed", CLOSED, not all(machine.calendar.always_open for machine in machines)),
    )
    patches = [Patch(facecolor=colour, label=name) for name, colour, shown in kinds if shown]
    ax.legend(handles=patches, loc="upper left", bbox_to_anchor=(1.0, 1.0), frameon=False, fontsize=8, handlelength=1)
