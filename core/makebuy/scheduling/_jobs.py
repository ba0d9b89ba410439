"""A table of jobs with times, due dates and pins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.problem import Problem
from makebuy._interfaces.summary import format_names, format_number
from makebuy._schema.errors import Fault
from makebuy._schema.table import Table
from makebuy.numerics import Floats, Mask
from makebuy.scheduling._calendar import Calendar

_SOURCES = np.array(["buy", "make"], dtype=object)


class Jobs(Problem):
    """A problem about jobs on one machine.

    Its table ``jobs`` has the columns JOB, PROCESSING_TIME, DUE_DATE and PIN, and it has the settings CALENDAR. Every
    array here is by job, in the order of that table.
    """

    @property
    def jobs(self) -> Table:
        """The table of jobs."""
        return self.tables["jobs"]

    @property
    def times(self) -> Floats:
        """Each job's processing time."""
        return self.jobs["processing_time"]

    @cached_property
    def due(self) -> Floats:
        """Each job's due date as a time from the start; with a calendar, in working hours.

        A job without one is given a time after all the others', by which any plan without idle time has finished it.
        """
        if not self.undated.any():
            return self.elapsed(self.due_dates)
        due = np.zeros(len(self.jobs))
        due[~self.undated] = self.elapsed(self.due_dates[~self.undated])
        durations = [c.name for c in self.model.tables[0].columns if c.unit == "time" and c.kind == "number"]
        all_work = sum(float(np.nansum(self.jobs[name])) for name in durations)
        due[self.undated] = min(np.ceil(float(due.max()) + all_work) + 1, np.finfo(float).max)
        return due

    @cached_property
    def undated(self) -> Mask:
        """The jobs that have no due date, and so are never late."""
        return np.asarray(np.isnan(self.due_dates))

    @cached_property
    def unquoted(self) -> Mask:
        """The jobs that have no outsourcing_cost, and so cannot be bought."""
        columns = self.model.tables[0].columns
        if any(column.name == "outsourcing_cost" and column.expected for column in columns):
            return np.asarray(np.isnan(self.jobs["outsourcing_cost"]))
        return np.zeros(len(self.jobs), bool)

    @cached_property
    def due_dates(self) -> NDArray[Any]:
        """The column due_date. Numbers such as 20260302, far beyond all the work, are how exports write dates."""
        due = self.jobs["due_date"]
        if (
            due.dtype.kind == "f"
            and len(due)
            and 19900101 <= due.min() <= due.max() <= 21001231
            and self.times.max() < due.max() / 2
            and self.times.sum() < due.max() / 2
        ):
            with suppress(ValueError):
                return np.array([date.fromisoformat(f"{day:.15g}") for day in due.tolist()], "datetime64[D]")
        return due

    @cached_property
    def must_make(self) -> Mask:
        """The jobs that are pinned to make, or have no price."""
        return self._pinned("make") | self.unquoted

    @cached_property
    def must_buy(self) -> Mask:
        """The jobs that are pinned to buy."""
        return self._pinned("buy")

    def elapsed(self, moments: NDArray[Any]) -> Floats:
        """Turn moments into times from the start.

        Args:
            moments: Times, or calendar dates.

        Returns:
            Times as they are, and for dates the working hours up to their end.
        """
        if self._calendar is None or moments.dtype.kind != "M":
            return moments
        return self._calendar.hours_until(moments)

    def plan(self, made: Mask, start: Floats, finish: Floats) -> dict[str, dict[str, NDArray[Any]]]:
        """Build a plan that a solver can offer.

        Args:
            made: The jobs that are made; the others are bought.
            start: When each job starts, or NaN.
            finish: When each job ends, or NaN.

        Returns:
            The plan, with a row for each job.
        """
        source = _SOURCES.take(made.view(np.uint8))
        # A table copies a column unless it is read-only.
        source.flags.writeable = False
        return {"jobs": {"job": self.jobs["job"], "source": source, "start": start, "finish": finish}}

    def faults(self) -> Iterator[Fault]:
        """Find due dates that do not go with the calendar, and columns too large to add up.

        Yields:
            Each fault, with its place.
        """
        due = self.due_dates
        if due.dtype.kind == "M" and self._calendar is None:
            advice = f"give the first day of work, such as --set start={np.nanmin(due).astype('datetime64[D]') - 7}"
            message = f"these are calendar dates, so the setting start is needed; {advice}"
            yield self.fault("jobs", int(np.argmin(np.isnat(due))), "due_date", message)
        for job in np.flatnonzero(self.must_buy & self.unquoted) if self.unquoted.any() else ():
            yield self.fault("jobs", int(job), "pin", "the job is pinned to buy, but has no outsourcing_cost")
        for kind in ("time", "money"):
            names = [c.name for c in self.model.tables[0].columns if c.unit == kind and c.kind == "number"]
            yield from self._overflow(names)

    def notes(self) -> Iterator[str]:
        """Point out the jobs that have no price or no due date, and those that are overdue before work begins.

        Yields:
            A sentence for each of those kinds that there is.
        """
        names = self.jobs["job"]
        if self.unquoted.any():
            yield f"Made, as they have no price: {format_names(names[self.unquoted].tolist())}."
        if self.undated.any():
            yield f"Never late, as they have no due date: {format_names(names[self.undated].tolist())}."
        if len(overdue := np.flatnonzero(self.due < 0)):
            dated = [f"{names[job]} (due {self._due_in_words(job)})" for job in overdue[:6]]
            yield f"Already overdue at the start: {format_names(dated + [''] * (len(overdue) - len(dated)))}."

    def _due_in_words(self, job: int) -> str:
        """Return a job's calendar date, with the time of day if it has one, or else its time from the start."""
        if self.due_dates.dtype.kind != "M" or self.settings.get("project_deadline") is not None:
            return format_number(self.due[job])
        return str(self.due_dates[job].astype("datetime64[m]")).removesuffix("T00:00").replace("T", " ")

    def _pinned(self, source: str) -> Mask:
        pins = self.jobs["pin"]
        return np.asarray(pins == source) if self._has_pins else np.zeros(len(pins), bool)

    @cached_property
    def _has_pins(self) -> bool:
        return bool(np.count_nonzero(self.jobs["pin"]))

    def _overflow(self, names: Sequence[str]) -> Iterator[Fault]:
        with np.errstate(over="ignore"):
            totals = [float(np.nansum(self.jobs[name])) for name in names]
        if not np.isfinite(sum(totals) * (1 + 1e-6)):
            name = names[int(np.argmax(totals))]
            message = "the column adds up to more than a number can hold (1.8e308); use a larger unit"
            yield self.fault("jobs", int(np.nanargmax(self.jobs[name])), name, message)

    @cached_property
    def _calendar(self) -> Calendar | None:
        start, *rest = (self.settings[name] for name in ("start", "hours_per_day", "workdays", "holidays"))
        return None if start is None else Calendar(start, *rest)


def draw_due_dates(times: NDArray[Any], sdd: float, tf: float, rng: np.random.Generator) -> NDArray[np.int64]:
    """Draw whole due dates, uniform on P·(1 − tf ± sdd/2) and cut off at 0, where P is the total time.

    Args:
        times: The processing times.
        sdd: The span of the due dates, as a share of P.
        tf: The tardiness factor; a higher one makes due dates earlier.
        rng: The source of randomness.

    Returns:
        A due date for each job.
    """
    total = float(times.sum(dtype=np.float64))
    earliest = round(total * (1 - tf - sdd / 2))
    latest = round(total * (1 - tf + sdd / 2))
    return np.maximum(rng.integers(earliest, latest, len(times), endpoint=True), 0)
