"""What makes an instance bad input, beyond what its declaration checks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from makebuy import Fault, Problem, format_names, format_number
from makebuy_shop.instance.assembly import Records, downtime_spans
from makebuy_shop.instance.clock import LONGEST_TIME, LONGEST_YEARS, Clock
from makebuy_shop.instance.entities import Shop
from makebuy_shop.instance.shifts import parse_shifts

MOST_ROWS = 500_000
DEAREST = 1e15
"""Above this a double no longer holds whole amounts of money."""
MOMENTS = (
    ("jobs", "release_date"),
    ("jobs", "due_date"),
    ("jobs", "deadline"),
    ("downtime", "from"),
    ("downtime", "to"),
)
AMOUNTS = {
    "operations": ("cost", "step_price"),
    "jobs": ("late_penalty", "tardiness_cost", "outsourcing_cost"),
    "machines": ("hourly_cost",),
    "changeovers": ("cost",),
}


class Extent(NamedTuple):
    """How much time a column can add to a plan, and its largest cell."""

    time: float
    table: str
    row: int
    column: str


def size_faults(problem: Problem) -> Iterator[Fault]:
    """Yield a fault if there are too many operations. It looks at no row, so the refusal is quick."""
    rows = len(problem.tables["operations"])
    if rows > MOST_ROWS:
        message = f"{rows:,} operations are more than the {MOST_ROWS:,} that shop plans; leave out the later orders"
        yield problem.fault("operations", MOST_ROWS, "job", message)


def cell_faults(problem: Problem, records: Records) -> Iterator[Fault]:
    """Yield the faults that stand in the way of building a calendar or a routing."""
    yield from _dates_without_start(problem)
    yield from _unreadable_shifts(problem)
    yield from _unknown_machines(problem, records)
    yield from _steps_without_a_way(problem, records)
    yield from _steps_without_a_place(problem, records)
    yield from _excessive_amounts(problem)
    yield from _excessive_horizon(problem, records)


def calendar_faults(problem: Problem, clock: Clock) -> Iterator[Fault]:
    """Yield the faults in downtime and release dates, which only show in ticks."""
    limit = _limit(clock)
    for row, (begin, end) in enumerate(downtime_spans(problem.tables["downtime"], clock)):
        if end < begin:
            message = f"the downtime ends at {clock.describe(end)}, before it begins at {clock.describe(begin)}"
            yield problem.fault("downtime", row, "to", message)
        elif end > limit:
            message = (
                f"the machine never opens again within {_horizon_in_words(clock)}; "
                "give the day on which it does, or move its steps to another machine"
            )
            yield problem.fault("downtime", row, "to", message)
    releases = clock.moments(problem.tables["jobs"]["release_date"], end_of_day=False, empty=0)
    for row, release in enumerate(releases):
        if release > limit:
            yield problem.fault("jobs", row, "release_date", f"it lies beyond {_horizon_in_words(clock)}")


def shop_faults(problem: Problem, records: Records, shop: Shop) -> Iterator[Fault]:
    """Yield the faults that show once jobs, steps and machines are put together."""
    for job in shop.jobs:
        if job.pin == "buy" and job.price is None and not job.started:
            message = f"job {job.name} is pinned to buy, but has no price; give it an outsourcing_cost"
            yield problem.fault("jobs", job.row, "pin", message)
    if shop.clock.start is None:
        return
    loads: dict[int, int] = defaultdict(int)
    for step in shop.steps:
        for mode in step.modes:
            if mode.machine is not None:
                loads[mode.machine] += mode.duration
    for index, load in loads.items():
        machine = shop.machines[index]
        if machine.calendar.finish_of(load // machine.units) > _limit(shop.clock):
            longest = max((row for row in records.rows if row.machine in ("", machine.name)), key=records.work)
            hours = format_number(round(load / shop.clock.ticks_per_unit))
            message = (
                f"the {hours} hours of work on {machine.name or 'the machine'} go beyond "
                f"{_horizon_in_words(shop.clock)}; check the unit of the times, and the machine's shifts"
            )
            yield problem.fault("operations", longest.number, _time_column(longest.unit_time), message)


def extents(records: Records) -> list[Extent]:
    """Return what each column can add to the length of a plan. Their sum is a horizon for times without a calendar."""
    rows, tables = records.rows, records.tables
    day = 1 if records.settings["start"] is None else 24
    found = []
    if rows:
        longest = max(rows, key=records.work)
        found.append(
            Extent(sum(map(records.work, rows)), "operations", longest.number, _time_column(longest.unit_time))
        )
    for table, column, factor, adds_up in (
        ("operations", "lead_time", day, True),
        ("jobs", "total_time", 1, True),
        ("jobs", "buy_lead_time", day, False),
        ("jobs", "release_date", 1, False),
        ("changeovers", "time", len(rows), False),
        ("downtime", "to", 1, False),
    ):
        if tables[table][column].dtype.kind == "f" and len(tables[table]):
            values = np.nan_to_num(tables[table][column]).clip(0, 1e100)
            time = factor * float(values.sum() if adds_up else values.max())
            found.append(Extent(time, table, int(values.argmax()), column))
    due = tables["jobs"]["due_date"]
    if due.dtype.kind == "f" and (due < 0).any():
        found.append(Extent(-float(np.nanmin(due)), "jobs", int(np.nanargmin(due)), "due_date"))
    return found


def _dates_without_start(problem: Problem) -> Iterator[Fault]:
    if problem.settings["start"] is not None:
        return
    for table, column in MOMENTS:
        values = problem.tables[table][column]
        if values.dtype.kind == "M" and not np.isnat(values).all():
            week_before = np.nanmin(values).astype("datetime64[D]") - 7
            message = (
                "these are calendar dates, so the setting start is needed; "
                f"give the first day of work, such as --set start={week_before}"
            )
            yield problem.fault(table, int(np.argmin(np.isnat(values))), column, message)
            return


def _unreadable_shifts(problem: Problem) -> Iterator[Fault]:
    for row, shifts in enumerate(problem.tables["machines"]["shifts"].tolist()):
        try:
            if shifts:
                parse_shifts(shifts)
        except ValueError as error:
            yield problem.fault("machines", row, "shifts", str(error))


def _unknown_machines(problem: Problem, records: Records) -> Iterator[Fault]:
    listed = problem.tables["machines"]["machine"].tolist()
    unplaced = [] if records.names_machines else [row for row in records.rows if records.in_house(row)]
    if len(listed) > 1 and unplaced:
        message = f"no operation names a machine, but the table machines lists {format_names(listed)}"
        yield problem.fault("operations", unplaced[0].number, "machine", message)
        return
    known = dict.fromkeys(name for name in records.machine_names() if name)
    for table in ("downtime", "changeovers"):
        for row, name in enumerate(problem.tables[table]["machine"].tolist()):
            if name and name not in known:
                nearest = get_close_matches(name, known, n=1)
                names = format_names(list(known)) or "not named"
                advice = f"did you mean {nearest[0]!r}?" if nearest else f"the machines are {names}"
                yield problem.fault(table, row, "machine", f"unknown machine {name!r}; {advice}")


def _steps_without_a_way(problem: Problem, records: Records) -> Iterator[Fault]:
    for row in records.rows:
        if row.finished or records.in_house(row):
            continue
        outside = row.supplier or row.lead_time or row.step_price is not None
        takes_no_time = not row.has_work and (row.lead_time == 0 or row.has_run_time)
        if not (outside or takes_no_time):
            message = f"this step of job {row.job} has no way to be done; give it a machine, a supplier or a lead_time"
            yield problem.fault("operations", row.number, "machine", message)


def _steps_without_a_place(problem: Problem, records: Records) -> Iterator[Fault]:
    for job, routing in records.routings.items():
        unnumbered = [row for step in routing for row in step.rows if not row.step and not row.finished]
        if unnumbered and any(step.rows[0].step for step in routing):
            message = f"the other steps of job {job} are numbered, so this one has no place among them; number it"
            yield problem.fault("operations", unnumbered[0].number, "step", message)


def _excessive_amounts(problem: Problem) -> Iterator[Fault]:
    message = f"amounts above {DEAREST:g} lose their last digits; use a larger unit of money"
    for table, columns in AMOUNTS.items():
        for column in columns:
            for row in np.flatnonzero(problem.tables[table][column] > DEAREST)[:1]:
                yield problem.fault(table, int(row), column, message)
    for name in ("tardiness_cost", "outsourcing_rate", "makespan_cost"):
        if (problem.settings[name] or 0) > DEAREST:
            yield Fault(f"setting {name}: {message}")


def _excessive_horizon(problem: Problem, records: Records) -> Iterator[Fault]:
    found = extents(records)
    # With a calendar, machines work side by side, so this only keeps the sum of all times within the ticks' range.
    limit = LONGEST_TIME if records.settings["start"] is None else 1e8
    if (total := sum(extent.time for extent in found)) > limit:
        _, table, row, column = max(found)
        message = f"the times add up to {total:.3g}, and shop plans up to {limit:g}; check their unit"
        yield problem.fault(table, row, column, message)
    elif records.settings["start"] is not None:
        for table, column in (("operations", "lead_time"), ("jobs", "buy_lead_time")):
            for row in np.flatnonzero(problem.tables[table][column] > 366 * LONGEST_YEARS)[:1].tolist():
                yield problem.fault(table, row, column, f"this many days go beyond a horizon of {LONGEST_YEARS} years")


def _time_column(unit_time: float | None) -> str:
    return "unit_time" if unit_time else "processing_time"


def _limit(clock: Clock) -> int:
    return clock.ticks(LONGEST_TIME) if clock.start is None else 366 * LONGEST_YEARS * clock.day


def _horizon_in_words(clock: Clock) -> str:
    return f"the horizon of {LONGEST_TIME:g}" if clock.start is None else f"the horizon of {LONGEST_YEARS} years"
