"""The plan in two or three sentences, and how far to trust its bound."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from makebuy import Result, Section, format_names, format_number
from makebuy_shop.report.timetable import Timetable
from makebuy_shop.schedules.dispatching import dispatch_by_due_date

MOST_NAMED = 4
LOOSE_GAP = 0.05


def objective_words(timetable: Timetable, result: Result) -> tuple[str, str]:
    """Return what to call the objective and a better one, or empty names if it is money."""
    shop = timetable.shop
    if not shop.unpriced or not math.isclose(
        result.parts["lateness"] + result.parts["makespan"], result.objective or 0
    ):
        return "", ""
    if shop.makespan_cost:
        return "days to finish" if timetable.dated else "time to finish", "an earlier finish"
    return ("days late", "fewer days late") if timetable.dated else ("total lateness", "less lateness")


def headline(timetable: Timetable, result: Result) -> str:
    """Return what goes outside, what is late, and the gain over dispatching by hand."""
    if not any(mode.duration for mode in timetable.packed.all_modes):
        return "No step has a time, so this plan says nothing about capacity."
    sentences = (_purchases(timetable, result), _lateness(timetable, result), _against_dispatch(timetable, result))
    return " ".join(filter(None, sentences))


def loose_bound(result: Result) -> Iterator[Section]:
    """Yield a word of caution if the gap is wide."""
    if result.gap is not None and result.gap > LOOSE_GAP:
        text = (
            "The bound is loose. It lets jobs share machines more neatly than any real schedule can, so the gap is "
            "the most that a better plan could gain, and no forecast of what a longer search will find. "
            "To see that, solve again with a longer --time-limit."
        )
        yield Section("gap", "About the gap", text=text)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _named(timetable: Timetable, jobs: list[int]) -> str:
    return f" ({format_names([timetable.shop.jobs[job].name for job in jobs])})" if len(jobs) <= MOST_NAMED else ""


def _purchases(timetable: Timetable, result: Result) -> str:
    bought = np.flatnonzero(timetable.bought).tolist()
    outside = int(result.metrics["steps_outside"])
    spending = f" for {format_number(result.parts['outsourcing'])}" if result.parts["outsourcing"] else ""
    all_jobs = _count(len(timetable.bought), "job")
    if bought:
        steps = f" and send out {_count(outside, 'step')}{',' * bool(spending)}" if outside else ""
        return f"Buy {len(bought):,} of {all_jobs}{_named(timetable, bought)}{steps}{spending}."
    steps = f", sending out {_count(outside, 'step')}{spending}" if outside else ""
    return f"Make {'all ' * (len(timetable.bought) > 1)}{all_jobs}{steps}."


def _lateness(timetable: Timetable, result: Result) -> str:
    if np.isnan(timetable.due).all():
        last_finish = timetable.shop.clock.ticks(result.metrics["last_finish"])
        return f"All work is finished at {timetable.shop.clock.describe(last_finish, ending=True)}."
    late = np.flatnonzero(timetable.late).tolist()
    # Without a buy_lead_time a bought job counts as on time, which one that is overdue cannot be.
    counted_on_time = np.flatnonzero(timetable.bought & ~timetable.late).tolist()
    overdue = [job for job in counted_on_time if timetable.shop.is_overdue(timetable.shop.jobs[job])]
    unpriced = f"{_jobs_are(timetable, overdue)} bought but already overdue, which is not priced. " if overdue else ""
    if not late:
        return f"{unpriced}Nothing {'else ' * bool(overdue)}is late."
    tardiness = result.metrics["tardiness"]
    amount = _count(int(tardiness), "day") if timetable.dated else format_number(tardiness)
    return f"{unpriced}{_jobs_are(timetable, late)} late, by {amount}{' in all' * (len(late) > 1)}."


def _jobs_are(timetable: Timetable, jobs: list[int]) -> str:
    return f"{_count(len(jobs), 'job')}{_named(timetable, jobs)} {'is' if len(jobs) == 1 else 'are'}"


def _against_dispatch(timetable: Timetable, result: Result) -> str:
    if result.solver == "dispatch":
        return ""
    dispatched = dispatch_by_due_date(timetable.packed)
    if not dispatched.valid:
        return "Dispatching by due date finds no valid plan."
    saving = dispatched.cost - (result.objective or 0.0)
    if saving <= 1e-9 * dispatched.cost:
        return "Dispatching by due date does as well."
    if name := objective_words(timetable, result)[0]:
        return f"Dispatching by due date gives {format_number(dispatched.cost)} {name}."
    return f"That saves {format_number(saving)} ({saving / dispatched.cost:.0%}) over dispatching by due date."
