"""Which jobs without a price are worth a quote."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Section, Table
from makebuy.numerics import Floats, Indices
from makebuy_shop.report.timetable import Timetable

MOST_SUGGESTED = 10
MOST_TRIED = 1_000
"""In a larger shop, only the jobs with the most work are tried."""
NOTHING = 1e-6


class Candidates(NamedTuple):
    """Jobs that are worth a quote, the most promising first.

    Attributes:
        jobs: Their indices.
        savings: What the plan saves without each, if the other jobs only move up.
        relief: That saving, less what the job itself costs to make, which would be saved whichever job it is.
    """

    jobs: Indices
    savings: Floats
    relief: Floats


def quote_candidates(timetable: Timetable, machine_time_values: Floats | None = None) -> Candidates:
    """Return the unquoted jobs that relieve the plan most or, if that is known and more, use the dearest time."""
    job_count = len(timetable.shop.jobs)
    work = np.bincount(timetable.job_of_row, [mode.duration * mode.holds_unit for mode in timetable.modes], job_count)
    own_costs = np.bincount(timetable.job_of_row, [m.production_cost + m.price for m in timetable.modes], job_count)
    jobs = np.flatnonzero([job.price is None and not job.started and not job.pin for job in timetable.shop.jobs])
    jobs = jobs[np.argsort(-work[jobs], kind="stable")[:MOST_TRIED]]
    savings = timetable.savings_if_gone(jobs).round(6)
    relief = savings - own_costs[jobs]
    promise = relief if machine_time_values is None else np.maximum(relief, machine_time_values[jobs])
    best = np.argsort(-promise, kind="stable")[:MOST_SUGGESTED]
    return Candidates(jobs[best], savings[best], relief[best])


def saving_column(timetable: Timetable) -> str:
    """Return the name of a column of savings: of money, or of what stands in for it."""
    if not timetable.shop.unpriced:
        return "saving"
    if timetable.shop.makespan_cost:
        return "days_sooner" if timetable.dated else "time_saved"
    return "days_late_saved" if timetable.dated else "lateness_saved"


def quote_suggestions(timetable: Timetable) -> Iterator[Section]:
    """Yield the jobs to get a quote for, if buying any would help the others."""
    candidates = quote_candidates(timetable)
    helpful = candidates.relief > NOTHING
    jobs, savings = candidates.jobs[helpful], candidates.savings[helpful]
    if len(jobs):
        columns = timetable.identity(jobs) | {"due": timetable.shown_due(jobs), saving_column(timetable): savings}
        text = (
            "Each line is what the plan gains, before the price, if that one job is bought and arrives on time. "
            "The lines do not add up. The command explain looks further."
        )
        yield Section("quotes", "Jobs to get a quote for", Table(columns), text=text)
