"""From the rows of a log to each facility's up-times and repairs, on a clock that runs only while it should."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError, format_names
from makebuy_hedging.downtime import working_time
from makebuy_hedging.downtime.periods import Periods, in_rows
from makebuy_hedging.downtime.sheets import DAY
from makebuy_hedging.downtime.spans import Spans, merged

UNNAMED = "Facility"
"""The name of the one facility of a log that names none."""
SOUNDS_PLANNED = re.compile(r"(?<!not )(?<!non-)\b(planned|scheduled|preventive|changeover|set-?up)\b", re.IGNORECASE)


class Sample(NamedTuple):
    """Durations: those that were seen to end, and those that had not when the log did (right-censored)."""

    complete: NDArray[np.float64]
    censored: NDArray[np.float64]

    @property
    def total(self) -> float:
        """The sum of them all."""
        return float(self.complete.sum() + self.censored.sum())

    def in_units_of(self, length: float) -> Sample:
        """Return the durations divided by a length."""
        return Sample(self.complete / length, self.censored / length)


@dataclass(frozen=True)
class Rules:
    """What counts as a breakdown, and what as time worked.

    Attributes:
        planned: The reasons that mark a stop as planned.
        shortest: The seconds below which a stop counts as running.
        shifts: The weekly shifts, if time off is given so.
        worked: The periods worked, if it is given so.
        until: When the log ends, in seconds since 1970, if the user says.
    """

    planned: Sequence[str] = ()
    shortest: float = 0.0
    shifts: Sequence[working_time.Shift] = ()
    worked: Periods | None = None
    until: float | None = None


@dataclass(frozen=True)
class History:
    """What a log says about one facility. Times are in seconds worked.

    Attributes:
        facility: Its name.
        up: The times from a repair to the next failure.
        down: The repairs.
        calendar: When it was meant to run, planned stops included.
        counts: What became of its rows: how many were ``planned``, ``outside`` the time worked or of no length,
            ``merged`` into another, too ``short``, and left as ``breakdowns``.
        short_time: The time lost in short stops, which is part of the up-times.
        outside: The indices of the rows that were outside the time worked, or of no length.
    """

    facility: str
    up: Sample
    down: Sample
    calendar: Spans
    counts: dict[str, int]
    short_time: float
    outside: NDArray[np.intp]


def histories(log: Periods, rules: Rules) -> list[History]:
    """Return the history of each facility, in the log's order, or raise InputError."""
    planned = _planned(log, rules)
    until = _end_of_log(log, rules)
    rows_by_name: dict[str, list[int]] = {}
    for index, name in enumerate(log.table.columns["facility"]):
        rows_by_name.setdefault(name.casefold(), []).append(index)
    return [_history(log, np.array(rows), planned[rows], rules, until) for rows in rows_by_name.values()]


def doubts(log: Periods, rules: Rules) -> Iterator[str]:
    """Yield a warning for each sign that the rules do not suit the log."""
    table = log.table
    if not rules.shifts and rules.worked is None and (sign := working_time.sign_of_time_off(log.start)):
        yield f"{sign}, yet all hours count as worked; if they were not, pass --shift or --worked"
    if rules.worked and rules.until is None and (later := rules.worked.start > _end_of_log(log, rules)).any():
        advice = "if the log covers that time too, pass --until"
        yield f"{in_rows(rules.worked.table, later)}: left out for being after the last stoppage; {advice}"
    reasons = dict.fromkeys(table.columns["reason"][~_planned(log, rules)])
    if suspects := [repr(reason) for reason in reasons if SOUNDS_PLANNED.search(reason)]:
        yield f"stops for {format_names(suspects)} count as breakdowns; --planned REASON leaves them out"
    if _has_only_dates(log):
        yield "the starts have no time of day, so each is taken as midnight"
    if (unended := np.isnan(log.end)).any():
        yield f"{in_rows(table, unended)}: there is no end, so it is taken as still going on when the log ends"
    if "facility" not in table.headers and len(merged(log.start, log.end).start) < 0.8 * len(table):
        yield "many stoppages overlap, and no column names a facility; if one does, pass --column facility=HEADER"


def _planned(log: Periods, rules: Rules) -> NDArray[np.bool_]:
    table = log.table
    reasons = np.array([reason.casefold() for reason in table.columns["reason"]])
    for reason in rules.planned:
        if "reason" not in table.headers:
            raise InputError(f"--planned: no column of {table.source} gives a reason; pass --column reason=HEADER")
        if reason.casefold() not in reasons:
            known = format_names([repr(name) for name in dict.fromkeys(table.columns["reason"])], 12)
            raise InputError(table.fault(None, "reason", f"no row has {reason!r} (--planned); it has {known}"))
    named = np.isin(reasons, [reason.casefold() for reason in rules.planned])
    return np.asarray(table.columns["planned"] | named)


def _end_of_log(log: Periods, rules: Rules) -> float:
    """Return the moment that the user gave, or else the last entry, or the end of the period worked that holds it."""
    if rules.until is not None:
        if rules.until <= log.start.min():
            raise InputError(f"--until: it is before the first stoppage of {log.table.source}")
        return rules.until
    last_entry = float(np.fmax(log.start, log.end).max())
    if rules.worked is None:
        return last_entry
    # A works calendar may run on for months after the log, and that time is no evidence of running without a failure.
    begun = rules.worked.start <= last_entry
    return float(np.nanmax(rules.worked.end[begun], initial=last_entry))


def _has_only_dates(log: Periods) -> bool:
    return not (log.start % DAY).any()


def _history(log: Periods, rows: NDArray[np.intp], planned: NDArray[np.bool_], rules: Rules, until: float) -> History:
    facility = log.table.columns["facility"][rows[0]] or UNNAMED
    _check_order(log, rows)
    start = log.start[rows]
    end = np.nan_to_num(log.end[rows], nan=np.inf)
    calendar = _calendar(facility, rules, float(log.start.min()), until)
    clock = calendar.without(merged(start[planned], np.minimum(end[planned], until)))
    now = float(clock.elapsed(until))

    began, ended = clock.elapsed(start[~planned]), clock.elapsed(end[~planned])
    stops = merged(began, ended)
    goes_on = (stops.end == now) & ((end[~planned] > until) & (ended > began)).any()
    is_short = stops.lengths < rules.shortest
    breakdowns = Spans(stops.start[~is_short], stops.end[~is_short])
    unfinished = goes_on[~is_short]

    # The time before the first breakdown is not used: the log does not show when it began.
    last_up = now - breakdowns.end[-1:]
    up = Sample(breakdowns.start[1:] - breakdowns.end[:-1], last_up[last_up > 0])
    down = Sample(breakdowns.lengths[~unfinished], breakdowns.lengths[unfinished])
    outside = rows[~planned][ended == began]
    counts = {
        "rows": len(rows),
        "planned": int(planned.sum()),
        "outside": len(outside),
        "merged": len(began) - len(outside) - len(stops.start),
        "short": int(is_short.sum()),
        "breakdowns": len(breakdowns.start),
    }
    return History(facility, up, down, calendar, counts, float(stops.lengths[is_short].sum()), outside)


def _check_order(log: Periods, rows: NDArray[np.intp]) -> None:
    """Refuse the rows of one facility that leave the order of its stops and up-times unknown."""
    table, start = log.table, log.start[rows]
    if len(unended := rows[np.isnan(log.end[rows]) & (start < start.max())]):
        column = next(name for name in ("end", "end_date", "duration") if name in table.headers)
        message = "it is empty, but only a facility's last stoppage can still be going on"
        raise InputError(table.fault(index, column, message) for index in unended)
    if _has_only_dates(log):
        _, firsts = np.unique(start, return_index=True)
        for index in np.delete(rows, firsts)[:1]:
            message = "it is the facility's second stoppage that day, so the starts need their times of day"
            raise InputError(table.fault(index, "start" if "start" in table.headers else "date", message))


def _calendar(facility: str, rules: Rules, first: float, until: float) -> Spans:
    if rules.worked is not None:
        spans = working_time.in_file(rules.worked, facility)
    elif rules.shifts:
        spans = working_time.in_shifts(rules.shifts, first, until)
    else:
        spans = merged([first], [until])
    return merged(spans.start, np.minimum(spans.end, until))
