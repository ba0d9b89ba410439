"""Working hours since the morning of a start date, and back to dates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
OPENING_HOUR = 8
LAST_DAY = np.datetime64("9999-12-31")
MOST_DAYS = 4e6
"""More working days than there are before LAST_DAY, and few enough for NumPy's calendar to count."""


def week_mask(text: str) -> list[bool]:
    """Read which days of the week are worked.

    Args:
        text: Days such as "Mon-Fri", "Sunday to Thursday", "Mon, Wed" or ISO's "1-6".

    Returns:
        A flag for each day, Monday first.

    Raises:
        ValueError: The text names no days.
    """
    if text.strip().isdigit():
        raise ValueError(f"{text!r} could be one day or a count of days; name them, as in Mon-Fri")
    mask = [False] * 7
    ranges = re.sub(r"\s*(?:-|–|\.\.|\bto\b|\bthrough\b)\s*", "-", text.lower())
    for part in filter(None, re.split(r"[\s,;/+&]+|\band\b", ranges)):
        first, _, last = part.partition("-")
        begin, end = _day(first, text), _day(last or first, text)
        for day in range(begin, begin + (end - begin) % 7 + 1):
            mask[day % 7] = True
    if not any(mask):
        raise ValueError("expected at least one day, such as Mon-Fri")
    return mask


def _day(word: str, text: str) -> int:
    for number, name in enumerate(DAYS):
        if word == str(number + 1) or (len(word) >= 2 and name.startswith(word.rstrip("."))):
            return number
    raise ValueError(f"expected days such as Mon-Fri or 'Mon, Wed, Sat', found {text[:60]!r}")


class Calendar:
    """A working calendar with the same number of hours on every workday."""

    def __init__(self, start: date, hours_per_day: float, workdays: str, holidays: Sequence[date]) -> None:
        self.start = np.datetime64(start, "D")
        self.hours_per_day = hours_per_day
        self._days = np.busdaycalendar(week_mask(workdays), np.array(holidays, "datetime64[D]"))

    def hours_until(self, dates: NDArray[np.datetime64]) -> Floats:
        """Return the working hours up to each moment, where 00:00 stands for the end of its date.

        A day's work begins at 08:00, or earlier if it would then pass midnight. A date before the start is missed even
        by a job of no time.

        Returns:
            The hours, which are negative before the start.
        """
        days = dates.astype("datetime64[D]")
        workdays = np.busday_count(self.start, days + 1, busdaycal=self._days)
        hours = np.where(days < self.start, np.minimum(workdays, -1), workdays) * self.hours_per_day

        clock = (dates - days) / np.timedelta64(1, "h")
        closing = min(OPENING_HOUR + self.hours_per_day, 24)
        cut_short = (clock > 0) & (days >= self.start) & np.is_busday(days, busdaycal=self._days)
        hours_lost = np.clip(closing - clock, 0, self.hours_per_day)
        until: Floats = np.round(hours - np.where(cut_short, hours_lost, 0), 9)
        return until

    def clock_times(self, hours: Floats, *, ending: bool) -> NDArray[np.datetime64]:
        """Find the date and time of each moment, NaT for NaN. One before the start is counted back from its morning."""
        days = self.dates(hours, ending=ending)
        known = ~np.isnat(days)
        days_before = np.busday_count(self.start, np.where(known, days, self.start), busdaycal=self._days)
        into_day = np.where(known, hours - days_before * self.hours_per_day, 0)
        opening = min(OPENING_HOUR, 24 - self.hours_per_day)
        times: NDArray[np.datetime64] = days + np.rint(3600 * (opening + into_day)).astype("timedelta64[s]")
        return times

    def dates(self, hours: Floats, *, ending: bool) -> NDArray[np.datetime64]:
        """Find the day of each moment, NaT for NaN. Between two days, work ends on one and begins on the next."""
        days = np.round(np.nan_to_num(hours) / self.hours_per_day, 9)
        days_before = np.ceil(days) - 1 if ending else np.floor(days)
        offsets = np.clip(days_before, 0, MOST_DAYS).astype(np.int64)
        found = np.busday_offset(self.start, offsets, roll="forward", busdaycal=self._days)
        unknown = np.isnan(hours) | (found > LAST_DAY)
        return np.where(unknown, np.datetime64("NaT", "D"), found)
