"""The lists that a production manager acts on: what goes out, what is late, and what each machine does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from makebuy import Result, Section, Table, format_names
from makebuy_shop.report.timetable import Timetable

CHANGE_WORDS = {
    "make or buy": ("job switched between making and buying", "jobs switched between making and buying"),
    "place": ("step on another machine, unit or supplier", "steps on another machine, unit or supplier"),
    "order": ("step moved in its machine's order", "steps moved in their machine's order"),
    "new": ("new job or step", "new jobs or steps"),
    "gone": ("job or step done or gone", "jobs or steps done or gone"),
}
"""The singular and the plural for each kind of change."""


def changes_from_start(result: Result) -> Iterator[Section]:
    """Yield what differs from the starting plan, if there was one."""
    changes = result.details.get("changes")
    if changes is None:
        return
    title = "Changes from the starting plan"
    if not len(changes):
        yield Section("changes", title, text="No job has changed its source, and no step its place or order.")
        return
    counts = Counter(changes["change"].tolist())
    tally = [
        f"{counts[kind]:,} {singular if counts[kind] == 1 else plural}"
        for kind, (singular, plural) in CHANGE_WORDS.items()
        if counts[kind]
    ]
    yield Section("changes", title, changes, text=f"{format_names(tally)}. Times shift with these, and are not listed.")


def purchases(timetable: Timetable) -> Iterator[Section]:
    """Yield the jobs to buy, by due date, if there are any."""
    jobs = np.flatnonzero(timetable.bought)
    jobs = jobs[np.argsort(timetable.due[jobs], kind="stable")]
    if len(jobs):
        columns = timetable.identity(jobs) | {
            "needed_by": timetable.shown_due(jobs),
            "arrives": timetable.shown(timetable.finishes[jobs]),
            "price": timetable.packed.jobs["price"][jobs],
        }
        text = "Order these now. A job without a buy_lead_time is taken to arrive by its due date."
        yield Section("buy", "Jobs to buy", Table(columns), text=text)


def steps_outside(timetable: Timetable) -> Iterator[Section]:
    """Yield the steps to send out, in the order in which they leave, if there are any."""
    operations = timetable.operations
    rows = np.flatnonzero(np.isnan(operations["unit"]))
    rows = rows[np.argsort(operations["start"][rows], kind="stable")]
    if len(rows):
        columns = timetable.identity(timetable.job_of_row[rows]) | {
            "step": operations["step"][rows],
            "supplier": operations["supplier"][rows],
            "send_by": timetable.shown(operations["start"][rows]),
            "back_by": timetable.shown(operations["finish"][rows]),
            "price": np.array([timetable.modes[row].price or np.nan for row in rows.tolist()]),
        }
        yield Section("send_out", "Steps to send out", Table(columns))


def late_jobs(timetable: Timetable) -> Iterator[Section]:
    """Yield the late jobs, the latest first, if there are any."""
    shop = timetable.shop
    jobs = np.flatnonzero(timetable.late)
    jobs = jobs[np.argsort((timetable.due - timetable.finishes)[jobs], kind="stable")]
    if not len(jobs):
        return
    finished = [(shop.jobs[job], shop.clock.ticks(timetable.finishes[job])) for job in jobs.tolist()]
    columns = timetable.identity(jobs) | {
        "due": timetable.shown_due(jobs),
        "finish": timetable.shown(timetable.finishes[jobs]),
        "days_late" if timetable.dated else "late_by": np.array([shop.days_late(*one) for one in finished]),
    }
    if not shop.unpriced:
        columns["cost"] = np.array([shop.lateness_cost(*one) for one in finished])
    yield Section("late", "Late jobs", Table(columns))


def work_lists(timetable: Timetable) -> Iterator[Section]:
    """Yield each busy machine's steps in running order, for the workbook."""
    operations, shop = timetable.operations, timetable.shop
    order = np.lexsort((operations["start"], timetable.machine_of_row))
    bounds = np.searchsorted(timetable.machine_of_row[order], np.arange(len(shop.machines) + 1))
    for index, machine in enumerate(shop.machines):
        rows = order[bounds[index] : bounds[index + 1]]
        if not len(rows):
            continue
        jobs, modes = timetable.job_of_row[rows], [timetable.modes[row] for row in rows.tolist()]
        columns = timetable.identity(jobs) | {"step": operations["step"][rows]}
        if machine.units > 1:
            columns["unit"] = operations["unit"][rows]
        if machine.changeovers:
            columns["family"] = np.array([mode.family for mode in modes], object)
        columns |= {
            "start": timetable.shown(operations["start"][rows]),
            "finish": timetable.shown(operations["finish"][rows]),
            "hours" if timetable.dated else "time": np.array([m.duration for m in modes]) / shop.clock.ticks_per_unit,
            "job_due": timetable.shown_due(jobs),
        }
        name = machine.name or "the machine"
        yield Section(f"work {name}", f"Work list for {name}", Table(columns), workbook_only=True)
