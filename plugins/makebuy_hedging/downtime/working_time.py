"""When a facility was meant to be running: always, in weekly shifts, or in the periods of a file."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy_hedging.downtime.periods import Periods
from makebuy_hedging.downtime.sheets import DAY, HOUR
from makebuy_hedging.downtime.spans import Spans, merged

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
FIRST_WEEKDAY = 3
"""1 January 1970 was a Thursday."""
ENOUGH_TO_TELL = 40
"""Round the clock, this many stoppages miss a quarter of the day, or the weekend, in under one log in 1,000."""


class Shift(NamedTuple):
    """A weekly shift: the weekdays on which it begins, from Monday as 0, and its seconds after that midnight."""

    weekdays: tuple[int, ...]
    start: int
    end: int


def parse_shift(text: str) -> Shift:
    """Read a shift such as ``mon-fri 06:00-22:00``, or raise InputError. Either part may be left out."""
    day = f"({'|'.join(WEEKDAYS)})[a-z]*"
    clock = r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)"
    parts = re.fullmatch(rf"(?:{day}(?:-{day})?)? ?(?:{clock}-{clock})?", text.strip().lower().replace("–", "-"))
    if parts is None or not any(parts.groups()):
        raise InputError(f"--shift: expected days and hours such as 'mon-fri 06:00-22:00', found {text!r}")
    first = WEEKDAYS.index(parts[1] or "mon")
    last = WEEKDAYS.index(parts[2] or parts[1] or "sun")
    weekdays = tuple((first + step) % 7 for step in range((last - first) % 7 + 1))
    start, end = (int(parts[at] or 0) * HOUR + int(parts[at + 1] or 0) * 60 for at in (3, 5))
    return Shift(weekdays, start, end if end > start else end + DAY)


def in_shifts(shifts: Sequence[Shift], first: float, last: float) -> Spans:
    """Return the shifts of all the days from before one moment to another."""
    days = np.arange(first // DAY - 1, last // DAY + 1)
    midnights = [DAY * days[np.isin(_weekday(days), shift.weekdays)] for shift in shifts]
    starts = [at + shift.start for at, shift in zip(midnights, shifts, strict=True)]
    ends = [at + shift.end for at, shift in zip(midnights, shifts, strict=True)]
    return merged(np.concatenate(starts), np.concatenate(ends))


def in_file(worked: Periods, facility: str) -> Spans:
    """Return the periods that a file gives for a facility, or for all if it names none; or raise InputError."""
    table = worked.table
    if unended := np.flatnonzero(np.isnan(worked.end)).tolist():
        raise InputError(table.fault(index, "end", "it is empty") for index in unended)
    names = table.columns["facility"]
    own = np.array([name.casefold() in ("", facility.casefold()) for name in names])
    if not own.any():
        raise InputError(table.fault(None, "facility", f"no row gives the time that {facility!r} worked"))
    return merged(worked.start[own], worked.end[own])


def hours_a_day(calendars: Sequence[Spans]) -> float:
    """Return the mean hours of the days that were worked. A night shift belongs to the day on which it begins."""
    seconds = sum(float(spans.lengths.sum()) for spans in calendars)
    days = 0
    for spans in calendars:
        firsts, counts = (spans.start // DAY).tolist(), (spans.lengths / DAY).tolist()
        days += len({day + step for day, count in zip(firsts, counts, strict=True) for step in range(math.ceil(count))})
    return min(24.0, seconds / HOUR / days) if days else 24.0


def sign_of_time_off(starts: NDArray[np.float64]) -> str:
    """Say what in the starts of stoppages shows that the plant does not run round the clock, or return ""."""
    if len(starts) < ENOUGH_TO_TELL:
        return ""
    times = np.unique(starts % DAY)
    quiet = np.diff(times, append=times[0] + DAY)
    if len(times) > 1 and quiet.max() >= DAY / 4:
        since = times[quiet.argmax()]
        return f"no stoppage begins between {_clock(since)} and {_clock(since + quiet.max())}"
    if np.ptp(starts) > 7 * DAY and (_weekday(starts // DAY) < WEEKDAYS.index("sat")).all():
        return "no stoppage begins at a weekend"
    return ""


def _weekday(days: NDArray[np.float64]) -> NDArray[np.float64]:
    return (days + FIRST_WEEKDAY) % 7


def _clock(seconds: float) -> str:
    return f"{int(seconds % DAY // HOUR):02}:{int(seconds % HOUR // 60):02}"
