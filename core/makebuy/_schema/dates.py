"""Dates and times of day as people write them: 2026-03-04, 4.3.2026, 03/04/26 2:30 PM, 4 March 2026."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
LAST_SECOND = time(23, 59, 59)
"""What 24:00 is read as, since 00:00 of the next day would stand for the whole of that day."""

_LONGEST = 60
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+"
_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.:][0-9]+)?)?|(?= ?[ap]m))"
    r"\s*(?:(?P<half>am|pm)|z|utc|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)


def readings(text: str) -> dict[str, date]:
    """Return the date under each order ("dmy", "mdy") that fits, or under "" if the text itself fixes the order.

    A time of day other than 00:00 makes it a datetime. A time zone is dropped: the shop's own clock is what counts.

    Returns:
        The readings, of which there are none if the text is no date.
    """
    if len(text) > _LONGEST:
        return {}
    if text[4:5] == text[7:8] == "-" and text[10:11] in "T ":
        with suppress(ValueError):
            return {"": tidy(datetime.fromisoformat(text))}
    text = re.sub(_WEEKDAY, "", text.strip().lower())
    clock = re.search(f"[t ,]+{_CLOCK}", text)
    days = _days(text[: clock.start()] if clock else text)
    if clock is None:
        return days
    if (at := _time(clock)) is None:
        return {}
    return {order: tidy(datetime.combine(day, at)) for order, day in days.items()}


def time_of_day(text: str) -> time | None:
    """Return the time in a text such as 14:30 or 2:30 PM, or None if it is no time of day."""
    clock = re.fullmatch(_CLOCK, text.strip().lower()) if len(text) <= _LONGEST else None
    return _time(clock) if clock else None


def tidy(moment: date) -> date:
    """Return a moment to the second and without its time zone, and midnight as a plain date."""
    if not isinstance(moment, datetime):
        return moment
    whole = datetime(moment.year, moment.month, moment.day, moment.hour, moment.minute, moment.second)
    if moment.microsecond >= 500_000 and whole.time() != LAST_SECOND:
        whole += timedelta(seconds=1)
    return whole.date() if whole.time() == time() else whole


def day_of(moment: date) -> date:
    """Return the date of a moment that may have a time of day."""
    return moment.date() if isinstance(moment, datetime) else moment


def date_orders(cells: Iterable[object]) -> set[str]:
    """Return the orders of day and month that some cell proves to be in use."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    parts = {part for text in texts for part in (without_week_prefix(text), *re.split("[;,]", text))}
    return {next(iter(found)) for found in map(readings, parts) if len(found) == 1} - {""}


def split(text: str) -> list[str]:
    """Return the dates in one cell, which are parted by commas, semicolons or spaces."""
    separator = r"[;\n]|,(?!\s{0,9}[0-9]{4}\s{0,9}(?:[;,]|$))"  # Not the comma of "March 4, 2026".
    parts = [part.strip() for part in re.split(separator, text) if part.strip()]
    return [word for part in parts for word in ([part] if readings(part) else part.split())]


def without_week_prefix(text: str) -> str:
    """Return a text without the words, such as w/c or "week of", that make its date a week's."""
    return re.sub(r"(?i)^(w/[ce]|week (of|commencing|beginning|starting|ending)):?\s+", "", text)


def month_number(word: str) -> int:
    """Return the number of the month that a lower-case name or its first letters stand for, or 0."""
    return next((number for number, name in enumerate(MONTHS, 1) if len(word) >= 3 and name.startswith(word)), 0)


def _days(text: str) -> dict[str, date]:
    """Return the readings of a date without a time of day."""
    text = re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text)
    text = re.sub(r"^([0-9]{1,2})([a-z]{3})([0-9]{2,4})$", r"\1 \2 \3", text)
    parts = re.split(r"[-/.,\s年月日]+", text.rstrip(".日"))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = {"": (first, second, third)}
    elif first.isalpha():
        orders = {"": (third, first, second)}
    elif second.isalpha() or ("." in text and second.isdecimal() and int(second) <= 12):
        orders = {"": (third, second, first)}
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
    found = {}
    for order, (year, month, day) in orders.items():
        if len(year) in (2, 4):
            with suppress(ValueError, OverflowError):
                century = 2000 if len(year) == 2 else 0
                found[order] = date(century + int(year), month_number(month) or int(month), int(day))
    return found


def _time(clock: re.Match[str]) -> time | None:
    """Return the time that a match of the clock pattern shows, or None if no clock shows it."""
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    if (hour, minute, second) == (24, 0, 0):
        return LAST_SECOND
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None
