"""The model's times as whole ticks, and back. Whole numbers decide exactly whether work fits before a shift ends."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import format_number
from makebuy.numerics import Floats
from makebuy.scheduling import week_mask
from makebuy_shop.instance.calendar import NEVER, Calendar, Span
from makebuy_shop.instance.shifts import parse_shifts

TICKS_AN_HOUR = 360_000_000
"""With a start date, a tick is ten microseconds."""
MOST_TICKS = 1 << 48
"""Up to here a time survives the trip to a double and back, with some bits to spare."""
LONGEST_YEARS = 50
"""The longest horizon with a start date."""
LONGEST_TIME = 5e10
"""The longest horizon without one."""
SECONDS_A_DAY = 86_400
FIRST_HOUR = 8
"""When the default working day begins."""


class Clock:
    """Converts the times of one instance. Without a start date they are plain numbers.

    Attributes:
        start: The date at whose 00:00 time begins, or None.
        ticks_per_unit: The ticks in an hour, or in a unit of time without a start date.
        day: The ticks in a calendar day, or in a unit of time without a start date.
    """

    def __init__(self, settings: Mapping[str, Any], horizon: float) -> None:
        """Take the calendar from the settings. Without one, make ticks as fine as times up to ``horizon`` allow."""
        self._settings = settings
        self.start: date | None = settings["start"]
        if self.start is None:
            decimals = math.floor(math.log10(MOST_TICKS / (3600 * max(horizon, 1.0))))
            self.ticks_per_unit: int = 3600 * 10 ** max(decimals, 0)
            self.day: int = self.ticks_per_unit
        else:
            self.ticks_per_unit = TICKS_AN_HOUR
            self.day = 24 * TICKS_AN_HOUR
        self._default_calendar = self.calendar("", ())

    def ticks(self, time: float) -> int:
        """Return a time as ticks. It is rounded down, so that equal shares of a shift still fit into it."""
        return math.floor(min(max(time * self.ticks_per_unit, -NEVER), NEVER) + 0.25)

    def lead_ticks(self, lead_time: float) -> int:
        """Return a lead time, which is in calendar days if there is a start date, as ticks."""
        return self.ticks(lead_time if self.start is None else 24 * lead_time)

    def moments(self, column: NDArray[Any], *, end_of_day: bool, empty: int) -> list[int]:
        """Return a column of dates or numbers as ticks.

        Args:
            column: With a start date, a number is working hours of the default calendar.
            end_of_day: Whether a date without a time of day means its 24:00, not its 00:00.
            empty: What an empty cell stands for.
        """
        if column.dtype.kind != "M":
            return [empty if math.isnan(number) else self._elapsed(number) for number in column.tolist()]
        seconds = (column - np.datetime64(self.start, "D")) / np.timedelta64(1, "s")
        time_of_day = np.nan_to_num(seconds) % SECONDS_A_DAY
        # Both the reader and ERP systems write 24:00 as the last second of the day.
        seconds += time_of_day == SECONDS_A_DAY - 1
        if end_of_day:
            seconds += SECONDS_A_DAY * (time_of_day == 0)
        hours = seconds / 3600
        return [empty if math.isnan(hour) else self.ticks(hour) for hour in hours.tolist()]

    def calendar(self, shifts: str, downtime: Iterable[Span]) -> Calendar:
        """Return the calendar of a machine with these shifts, or with the default ones if the text is empty."""
        if self.start is None:
            closures = list(downtime)
            period = max([MOST_TICKS, *(end for _, end in closures)])
            return Calendar([(0, period)], period, closures)
        week = 7 * self.day
        since_monday = self.start.weekday() * self.day
        pattern = []
        for begin, end in self.weekly_shifts(shifts):
            opens = (begin - since_monday) % week
            pattern.append((opens, opens + end - begin))
        days = [(holiday - self.start).days for holiday in self._settings["holidays"]]
        holidays = [(day * self.day, (day + 1) * self.day) for day in days if 0 <= day <= 366 * LONGEST_YEARS]
        return Calendar(pattern, week, [*holidays, *downtime])

    def dates(self, times: Floats) -> NDArray[np.datetime64]:
        """Return clock hours as dates with times, to the nearest minute."""
        minutes = np.rint(60 * np.clip(times, -1e7, 1e7)).astype("timedelta64[m]")
        return np.asarray(np.datetime64(self.start, "m") + minutes)

    def describe(self, ticks: int, *, ending: bool = False) -> str:
        """Return a time in words. If it is an ``ending`` at midnight, that is the end of the day before."""
        if self.start is None or abs(ticks) > MOST_TICKS:
            return format_number(ticks / self.ticks_per_unit)
        minutes = round(60 * ticks / self.ticks_per_unit)
        moment = datetime.combine(self.start, datetime.min.time()) + timedelta(minutes=minutes)
        if ending and minutes % (24 * 60) == 0:
            return f"the end of {moment - timedelta(days=1):%Y-%m-%d}"
        return f"{moment:%Y-%m-%d %H:%M}"

    def _elapsed(self, number: float) -> int:
        ticks = self.ticks(number)
        if self.start is None:
            return ticks
        if ticks < 0:
            return self.ticks(number * 24 / self._settings["hours_per_day"])
        return min(self._default_calendar.finish_of(ticks), NEVER)

    def weekly_shifts(self, shifts: str) -> list[Span]:
        """Return the open spans of a week in ticks from Monday 00:00, by these shifts or else the default ones."""
        workdays = self._settings["workdays"]
        if shifts:
            minute = self.ticks_per_unit // 60
            return [(begin * minute, end * minute) for begin, end in parse_shifts(shifts, workdays)]
        length = self.ticks(self._settings["hours_per_day"])
        begin = min(self.ticks(FIRST_HOUR), self.day - length)
        mornings = [day * self.day + begin for day, worked in enumerate(week_mask(workdays)) if worked]
        return [(morning, morning + length) for morning in mornings]
