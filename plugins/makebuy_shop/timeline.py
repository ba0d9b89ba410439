"""The schedule for an interactive Gantt chart."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makebuy import Result, Table, Timeline
from makebuy.numerics import Floats
from makebuy_shop.instance.calendar import NEVER, Calendar
from makebuy_shop.instance.clock import Clock
from makebuy_shop.problem import ShopProblem

MOST_SHADED_DAYS = 400
"""Closed time is only listed this far, since a plan may run for fifty years."""


def timeline(problem: ShopProblem, result: Result) -> Timeline:
    """Return a lane for each unit that has work, and then one for each supplier."""
    shop, clock = problem.shop, problem.shop.clock
    planned, operations = result.plan["jobs"], result.plan["operations"]
    due_ticks = np.array([job.due for job in shop.jobs], np.float64)
    due = np.where(due_ticks >= NEVER, np.nan, due_ticks / clock.ticks_per_unit)
    jobs = {"job": planned["job"], "bought": planned["source"] == "buy", "late": planned["late"]}
    jobs |= {"due": _shown(clock, due), "finish": _shown(clock, planned["finish"])}

    places = {machine.name: place for place, machine in enumerate(shop.machines)}
    horizon = float(operations["finish"].max(initial=0))
    closures = [_closed(machine.calendar, clock, horizon) for machine in shop.machines]
    lanes, order, outside, closed = [], [], [], {}
    for step in operations:
        in_house = step["unit"] is not None or bool(step["machine"])
        if in_house and step["machine"] in places:
            place, unit = places[step["machine"]], int(step["unit"] or 1)
            name = step["machine"] or "machine"
            lane = f"{name} #{unit}" if shop.machines[place].units > 1 else name
            closed[lane] = closures[place]
        else:
            place, unit = len(places), 0
            lane = step["machine"] or step["supplier"] or "outside"
        lanes.append(lane)
        order.append((place, unit, lane))
        outside.append(not in_house)
    bars: dict[str, ArrayLike] = {"lane": lanes, "outside": np.array(outside, bool)}
    bars |= {name: operations[name] for name in ("job", "step")}
    bars |= {name: _shown(clock, operations[name]) for name in ("start", "finish")}
    by_lane = sorted(range(len(order)), key=order.__getitem__)
    return Timeline(jobs=Table(jobs), bars=Table(bars).take(by_lane), closed=closed)


def _shown(clock: Clock, times: Floats) -> NDArray[Any]:
    if clock.start is None:
        return times
    return np.where(np.isnan(times), np.datetime64("NaT", "m"), clock.dates(np.nan_to_num(times)))


def _closed(calendar: Calendar, clock: Clock, horizon: float) -> Table:
    """List the gaps between a machine's open spans."""
    end = horizon if clock.start is None else min(horizon, 24.0 * MOST_SHADED_DAYS)
    open_edges = [edge / clock.ticks_per_unit for span in calendar.open_spans(clock.ticks(end)) for edge in span]
    edges = np.minimum([0.0, *open_edges, end], end)
    closes, opens = edges[::2], edges[1::2]
    return Table({"start": _shown(clock, closes), "finish": _shown(clock, opens)}).take(opens > closes)
