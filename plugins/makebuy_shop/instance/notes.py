"""What a planner should know about how an instance was understood."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from makebuy import format_names
from makebuy_shop.instance.assembly import Records
from makebuy_shop.instance.entities import Shop
from makebuy_shop.instance.routings import Row

_IDLE_MARKS = re.compile(r"\.0+$|(?<![0-9])0+(?=[0-9])|(?<![0-9])[\W_]|[\W_](?![0-9])")
"""A closing .0, leading zeros, and spacing or punctuation that does not stand between two digits."""


def notes(records: Records, shop: Shop) -> Iterator[str]:
    """Yield a sentence for each assumption or omission that could change the answer."""
    if shop.unpriced and shop.jobs:
        aim = "finishes all work as early as it can" if shop.makespan_cost else "keeps total lateness as low as it can"
        yield (
            f"There are no prices to weigh, so nothing is bought by choice and the plan {aim}. To trade off making "
            "and buying, add quotes (outsourcing_cost, step_price) and a tardiness_cost."
        )
    yield from _about_jobs(records, shop)
    yield from _about_steps(records, shop)
    yield from _about_machines(records, shop)
    yield from _about_families(records)


def _about_jobs(records: Records, shop: Shop) -> Iterator[str]:
    open_jobs = {job.name for job in shop.jobs}
    finished = [name for name in records.routings if name not in open_jobs]
    yield from _listing("Left out, as every step is done or cancelled", finished)
    without_steps = [name for name in records.job_rows if name not in records.routings]
    yield from _listing("Left out, as they have no operations", without_steps)
    if records.jobs:
        unlisted = [job.name for job in shop.jobs if job.row is None]
        yield from _listing("Not in the table jobs, so planned without a due date or a price", unlisted)
    yield from _spelt_alike("jobs", [job.name for job in shop.jobs])
    overdue = [job for job in shop.jobs if shop.is_overdue(job)]
    dated = [f"{job.name} (due {shop.clock.describe(job.due, ending=True)})" for job in overdue]
    yield from _listing("Already overdue at the start", dated)
    started = [job.name for job in shop.jobs if job.started and records.job(job.name)["outsourcing_cost"] is not None]
    yield from _listing("Quoted, but not to be bought whole, as work on them has begun", started)

    totals = [job.name for job in shop.jobs if records.job(job.name)["total_time"]]
    unshared = [name for name in totals if all(row.has_run_time for row in _in_house_rows(records, name))]
    yield from _listing("The total_time is not used where every in-house step has a time of its own", unshared)


def _about_steps(records: Records, shop: Shop) -> Iterator[str]:
    steps = [(job, step) for job, routing in records.routings.items() for step in routing if step.open_rows]
    repeated = [f"{job} step {step.label}" for job, step in steps if step.repeats_number]
    yield from _listing(
        "Operations that share a step number are all done, in row order; only the column alternative makes a choice",
        repeated,
    )
    rows = [(f"{job} step {step.label}", row) for job, step in steps for row in step.open_rows]
    in_house = [(name, row) for name, row in rows if records.in_house(row)]
    running = [name for name, row in rows if row.status == "running"]
    yield from _listing("Running, but planned in full like any other step, so other work may go first", running)
    timeless = [name for name, row in in_house if not _has_time(records, row)]
    if timeless and len(timeless) == len(in_house):
        yield (
            "No step has a time, so the plan says nothing about capacity. Add processing_time, unit_time or "
            "total_time, or name the header with --column processing_time=HEADER."
        )
    else:
        yield from _listing("Planned as taking no time, as they have none", timeless)
    unquoted = [name for name, row in in_house if (row.supplier or row.lead_time) and row.step_price is None]
    yield from _listing("Done in-house, as they have a supplier or lead time but no step_price", unquoted)
    immediate = [name for name, row in rows if _may_go_outside(records, row) and row.lead_time is None]
    yield from _listing("Planned as coming back from outside at once, as they have no lead_time", immediate)
    if not any(job["quantity"] != 1 for job in records.jobs) and any(row.unit_time for _, row in in_house):
        yield "There are times per piece, but no quantity other than 1. If a column holds it: --column quantity=HEADER."


def _about_machines(records: Records, shop: Shop) -> Iterator[str]:
    machines = records.tables["machines"]
    if len(machines):
        listed = set(machines["machine"].tolist())
        unlisted = [machine.name for machine in shop.machines if machine.name not in listed]
        yield from _listing("Not in the table machines, so planned as one unit with the default hours", unlisted)
    yield from _spelt_alike("machines", [machine.name for machine in shop.machines])
    if shop.clock.start is None and (any(machines["shifts"].tolist()) or records.settings["holidays"]):
        yield "Shifts and holidays are not applied, as the setting start is not given: machines are always open."
    downtime = records.tables["downtime"]
    if (ends := downtime["to"]).dtype.kind == "M":
        days = ends.astype("datetime64[D]")
        whole = (ends == days) & (days >= np.datetime64(shop.clock.start))
        closed = [
            f"{name} until the end of {day}" for name, day in zip(downtime["machine"][whole], days[whole], strict=True)
        ]
        yield from _listing("Downtime includes its last date, unless that is written with 00:00", closed)


def _about_families(records: Records) -> Iterator[str]:
    changeovers = records.tables["changeovers"]
    families = dict.fromkeys([*(row.family for row in records.rows), *records.tables["machines"]["family"].tolist()])
    named = dict.fromkeys([*changeovers["from_family"].tolist(), *changeovers["to_family"].tolist()])
    yield from _listing("Families in changeovers that no step has", [name for name in named if name not in families])
    if named and not (changeovers["time"].any() or changeovers["cost"].any()):
        yield "No changeover has a time or a cost; if a column holds them, name it with --column time=HEADER."
    pairs = set(zip(changeovers["from_family"].tolist(), changeovers["to_family"].tolist(), strict=True))
    changes = {(before, after) for before, after in pairs if before != after}
    if changes and not any((after, before) in changes for before, after in changes):
        yield "Every changeover is given in one direction only, so the way back takes nothing; give that a row too."
    if named:
        unnamed = [name for name in families if name and name not in named]
        yield from _listing("Families that no changeover names, so a change to or from them takes nothing", unnamed)


def _spelt_alike(what: str, names: Sequence[str]) -> Iterator[str]:
    """Yield a sentence on the names that differ only in case, spacing, punctuation or idle zeros."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(_IDLE_MARKS.sub("", name.casefold()), []).append(name)
    alike = [" / ".join(spelt) for spelt in spellings.values() if len(spelt) > 1]
    yield from _listing(f"Planned as different {what}, although their names differ only in spelling", alike)


def _in_house_rows(records: Records, job: str) -> list[Row]:
    return [row for step in records.routings[job] for row in step.rows if records.in_house(row)]


def _has_time(records: Records, row: Row) -> bool:
    return row.has_run_time or row.setup_time is not None or records.job(row.job)["total_time"] is not None


def _may_go_outside(records: Records, row: Row) -> bool:
    return row.step_price is not None or (bool(row.supplier) and not records.in_house(row))


def _listing(statement: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"{statement}: {format_names(names)}."
