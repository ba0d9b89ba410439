"""Builds the normalised shop from an instance's tables."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from makebuy import Table
from makebuy_shop.instance.calendar import NEVER, Calendar, Span
from makebuy_shop.instance.clock import Clock
from makebuy_shop.instance.entities import Changeover, Job, Machine, Mode, Shop, Step
from makebuy_shop.instance.routings import RoutingStep, Row, natural_order, read_routings, read_rows

_UNLISTED_JOB: Mapping[str, Any] = defaultdict(lambda: None, quantity=1.0, pin="")
_UNLISTED_MACHINE: Mapping[str, Any] = {"count": 1, "shifts": "", "hourly_cost": 0.0, "family": ""}


class Records:
    """An instance's tables as rows, before any of them is interpreted.

    Attributes:
        settings: The instance's settings.
        tables: Its tables.
        rows: The rows of ``operations``.
        routings: Every job's steps, finished ones included.
        jobs: The rows of ``jobs``.
        job_rows: Each listed job's place among those.
        names_machines: Whether any operation names a machine. If none does, the shop has one.
    """

    def __init__(self, settings: Mapping[str, Any], tables: Mapping[str, Table]) -> None:
        self.settings = settings
        self.tables = tables
        self.rows = read_rows(tables["operations"])
        self.routings = read_routings(self.rows)
        self.jobs = list(tables["jobs"])
        self.job_rows = {job["job"]: row for row, job in enumerate(self.jobs)}
        self.names_machines = any(row.machine for row in self.rows)

    def job(self, name: str) -> Mapping[str, Any]:
        """Return a job's row, or the defaults if it has none."""
        return self.jobs[self.job_rows[name]] if name in self.job_rows else _UNLISTED_JOB

    def machine_names(self) -> list[str]:
        """Return the listed machines in their order, then those that only operations name."""
        listed: list[str] = self.tables["machines"]["machine"].tolist()
        if not self.names_machines:
            return listed or [""]
        unlisted = {row.machine for row in self.rows} - {"", *listed}
        return listed + sorted(unlisted, key=lambda name: (natural_order(name), name))

    def in_house(self, row: Row) -> bool:
        """Return whether a row can be done on one of our machines."""
        if self.names_machines:
            return bool(row.machine)
        if row.supplier or row.lead_time:
            return row.has_work and row.step_price is not None
        is_timed = row.has_work or row.has_run_time or bool(self.job(row.job)["total_time"])
        return is_timed or row.step_price is None

    def work(self, row: Row) -> float:
        """Return a row's own time on its machine, without a share of the job's total."""
        run_time = (row.unit_time or 0.0) * self.job(row.job)["quantity"]
        return float((row.setup_time or 0.0) + (row.processing_time or 0.0) + run_time)


def assemble(records: Records, clock: Clock) -> Shop:
    """Return the shop that valid records describe."""
    machines = list(_machines(records, clock))
    machine_index = {machine.name: index for index, machine in enumerate(machines)}
    times = _JobTimes(records.tables["jobs"], clock)
    jobs: list[Job] = []
    steps: list[Step] = []
    quoted = False
    for name in dict.fromkeys([*records.job_rows, *records.routings]):
        share = _share_of_total_time(records, name)
        first = len(steps)
        for step in records.routings.get(name, ()):
            modes: list[Mode] = []
            for row in step.open_rows:
                modes += _modes(records, row, share, clock, machines, machine_index.get(row.machine, 0))
            if modes:
                steps.append(Step(len(jobs), step.label, tuple(modes)))
        if len(steps) > first:
            quote = _quote(records, name, steps[first:], clock)
            job = _job(records, name, range(first, len(steps)), quote, times, clock)
            quoted |= quote is not None and not job.started
            jobs.append(job)

    settings = records.settings
    makespan_cost = settings["makespan_cost"]
    unpriced = not (quoted or makespan_cost or _has_optional_steps(steps) or _prices_lateness(records, jobs))
    if unpriced and any(job.due < NEVER for job in jobs):
        jobs = [job._replace(tardiness_cost=1.0, deadline=times.deadline(job.row)) for job in jobs]
    elif unpriced:
        makespan_cost = 1.0
    budget = math.inf if settings["budget"] is None else settings["budget"]
    return Shop(jobs, steps, machines, clock, makespan_cost, budget, settings["early_changeover"], unpriced)


def downtime_spans(downtime: Table, clock: Clock) -> list[Span]:
    """Return each row of ``downtime`` in ticks."""
    begins = clock.moments(downtime["from"], end_of_day=False, empty=0)
    ends = clock.moments(downtime["to"], end_of_day=True, empty=NEVER)
    return list(zip(begins, ends, strict=True))


class _JobTimes:
    """The moments of the table ``jobs`` in ticks, by row. A job without a row has none."""

    def __init__(self, jobs: Table, clock: Clock) -> None:
        self._release = clock.moments(jobs["release_date"], end_of_day=False, empty=0)
        self._due = clock.moments(jobs["due_date"], end_of_day=True, empty=NEVER)
        self._deadline = clock.moments(jobs["deadline"], end_of_day=True, empty=NEVER)

    def release(self, row: int | None) -> int:
        return 0 if row is None else max(self._release[row], 0)

    def due(self, row: int | None) -> int:
        return NEVER if row is None else self._due[row]

    def deadline(self, row: int | None) -> int:
        return NEVER if row is None else self._deadline[row]


def _machines(records: Records, clock: Clock) -> Iterator[Machine]:
    listed = {machine["machine"]: machine for machine in records.tables["machines"]}
    downtime = records.tables["downtime"]
    closures = defaultdict(list)
    for name, (begin, end) in zip(downtime["machine"].tolist(), downtime_spans(downtime, clock), strict=True):
        if end > 0:
            closures[name].append((max(begin, 0), end))
    changeovers: dict[str, dict[tuple[str, str], Changeover]] = defaultdict(dict)
    for row in records.tables["changeovers"]:
        pair = (row["from_family"], row["to_family"])
        changeovers[row["machine"]][pair] = Changeover(clock.ticks(row["time"]), row["cost"])

    calendars: dict[tuple[str, tuple[Span, ...]], Calendar] = {}
    for name in records.machine_names():
        given = listed.get(name, _UNLISTED_MACHINE)
        hours = (given["shifts"], tuple(closures[name]))
        if hours not in calendars:
            calendars[hours] = clock.calendar(*hours)
        own_changeovers = changeovers[""] | changeovers[name] if changeovers[name] else changeovers[""]
        cost_per_tick = given["hourly_cost"] / clock.ticks_per_unit
        yield Machine(name, given["count"], calendars[hours], cost_per_tick, given["family"], own_changeovers)


def _share_of_total_time(records: Records, name: str) -> float:
    """Return the time that each of a job's in-house steps without one gets. Done steps take their share too."""
    total = records.job(name)["total_time"]
    if not total:
        return 0.0

    def takes_share(step: RoutingStep) -> bool:
        return any(records.in_house(row) and not row.has_run_time and row.status != "cancelled" for row in step.rows)

    sharers = sum(map(takes_share, records.routings.get(name, ())))
    return float(total / max(sharers, 1))


def _modes(
    records: Records, row: Row, share: float, clock: Clock, machines: Sequence[Machine], machine: int
) -> Iterator[Mode]:
    """Yield a row's way in-house, its way outside, or both."""
    cost = row.cost or 0.0
    lead_time = clock.lead_ticks(row.lead_time) if row.lead_time else 0
    if not records.in_house(row):
        yield Mode(row.alternative, None, lead_time, "", cost, row.step_price or 0.0, row.supplier)
        return
    hours = records.work(row) + (0.0 if row.has_run_time else share)
    work = clock.ticks(hours)
    yield Mode(row.alternative, machine, work, row.family, cost + machines[machine].cost_per_tick * work)
    if row.step_price is not None and row.status != "running":
        yield Mode(row.alternative, None, lead_time, "", 0.0, row.step_price, row.supplier)


def _quote(records: Records, name: str, steps: Sequence[Step], clock: Clock) -> float | None:
    """Return a job's own price, or else the rate times its in-house work by the quickest alternatives."""
    price: float | None = records.job(name)["outsourcing_cost"]
    rate = records.settings["outsourcing_rate"]
    if price is not None or rate is None:
        return price
    durations = ([mode.duration for mode in step.modes if mode.machine is not None] for step in steps)
    work = sum(min(choices, default=0) for choices in durations)
    # A price of 0 would buy a job for nothing just because none of its work is ours.
    return rate * (work / clock.ticks_per_unit) if work else None


def _job(records: Records, name: str, steps: range, quote: float | None, times: _JobTimes, clock: Clock) -> Job:
    given = records.job(name)
    row = records.job_rows.get(name)
    rate = records.settings["tardiness_cost"] if given["tardiness_cost"] is None else given["tardiness_cost"]
    may_be_late = rate is not None or given["late_penalty"] is not None
    started = any(one.status in ("done", "running") for step in records.routings[name] for one in step.rows)
    return Job(
        name=name,
        row=row,
        steps=steps,
        release=times.release(row),
        due=times.due(row),
        deadline=times.deadline(row) if may_be_late else min(times.due(row), times.deadline(row)),
        late_penalty=given["late_penalty"] or 0.0,
        tardiness_cost=rate or 0.0,
        price=None if started or given["pin"] == "make" else quote,
        arrival=None if given["buy_lead_time"] is None else clock.lead_ticks(given["buy_lead_time"]),
        pin=given["pin"],
        started=started,
    )


def _has_optional_steps(steps: Sequence[Step]) -> bool:
    return any(len(step.modes) > 1 and any(mode.machine is None for mode in step.modes) for step in steps)


def _prices_lateness(records: Records, jobs: Sequence[Job]) -> bool:
    rows = (records.job(job.name) for job in jobs)
    own_price = any(row["late_penalty"] is not None or row["tardiness_cost"] is not None for row in rows)
    return own_price or records.settings["tardiness_cost"] is not None
