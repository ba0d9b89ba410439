"""One period's label, such as 2026-W10, KW 10/2026, 202610, Mar 2, March 2026 or 2026-03-02."""

from __future__ import annotations

import re
from calendar import isleap, monthrange
from datetime import date, timedelta

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
COMMON_YEAR = 2026
"""The year in which a label without one is placed. Neither it nor its neighbours is a leap year."""

_NAME = f"(?P<name>{'|'.join(f'{month[:3]}(?:{month[3:]})?' for month in MONTHS)}|Sept)\\.?"
_WORD = r"(?P<word>[^\W\d]{1,8})\.?[\s_#]*"
_YEAR = r"(?P<year>(?:19|20)[0-9]{2})"
_FORMS = (
    rf"{_YEAR}-(?P<month>[0-9]{{2}})-(?P<day>[0-9]{{2}})",
    rf"{_NAME}(?:[-/ ,']+{_YEAR})?",
    rf"{_YEAR}[-/ ]{_NAME}",
    rf"{_NAME}[-/ ']*(?P<figure>[0-9]{{1,2}})(?:st|nd|rd|th)?",
    rf"(?P<day>[0-9]{{1,2}})(?:st|nd|rd|th)?[-. ]*{_NAME}",
    rf"{_YEAR}[-/._ ]?(?:{_WORD})?(?P<number>[0-9]{{1,2}})",
    rf"(?:{_WORD})?(?P<number>[0-9]{{1,2}})[-/. ,]+{_YEAR}",
    rf"(?:{_WORD})?(?P<number>-?[0-9]{{1,15}})",
)
_REMARK = r"\s*(?:\*.*|\(.*\))"


class Label:
    """A label taken apart. Whether its number is a week or a month is for the other labels, or the header, to say.

    Attributes:
        text: The label without any remark.
        parts: Its year, month, day, name of a month, word before a number, and number, as far as it has them. A
            ``figure`` after a month's name is either the day or the year.
    """

    def __init__(self, text: str) -> None:
        """Take a label apart, or raise ValueError if it is none."""
        self.text = re.sub(_REMARK, "", text[:100]).strip()
        found = self._find() or self._find(re.sub(r"(?<=[0-9])\s\D+$", "", self.text))
        if found is None:
            raise ValueError(f"expected a period such as 7, 2026-W10, 2026-03 or 2026-03-02, found {text[:60]!r}")
        self._match = found
        self.parts = {name: part for name, part in found.groupdict().items() if part is not None}

    @property
    def is_count(self) -> bool:
        """Whether it only numbers its period, as 7 and Week 7 do."""
        return "number" in self.parts and "year" not in self.parts

    @property
    def number(self) -> int:
        """Its count, or its week or month of the year."""
        return int(self.parts["number"])

    def has_year(self, length: str) -> bool:
        """Return whether it names its year, if periods are of this length."""
        return "year" in self.parts or ("figure" in self.parts and length == "month")

    def first_day(self, length: str) -> date:
        """Return its date, or the first of its week or month; raise ValueError if the calendar has no such."""
        parts = self.parts
        year = int(parts.get("year", COMMON_YEAR))
        day = int(parts.get("day", 1))
        if "figure" in parts and length == "month":
            year = 2000 + int(parts["figure"])
        elif "figure" in parts:
            day = int(parts["figure"])
        try:
            if "number" in parts:
                return date.fromisocalendar(year, self.number, 1) if length == "week" else date(year, self.number, 1)
            names = [month[:3].lower() for month in MONTHS]
            month = int(parts["month"]) if "month" in parts else names.index(parts["name"][:3].lower()) + 1
            return date(year, month, day)
        except (ValueError, OverflowError):
            raise ValueError(f"the calendar has no {length} {self.text!r}") from None

    def for_day(self, day: date, length: str) -> str:
        """Return the label, written as this one is, of the period that begins on a day."""
        year, number = day.isocalendar()[:2] if length == "week" and "number" in self.parts else (day.year, day.month)
        name = MONTHS[day.month - 1][: 3 if len(self.parts.get("name", "")) <= 3 else None]
        padded = self.text[0].isdigit()
        return self._with(
            year=str(year),
            month=f"{day.month:02}",
            day=f"{day.day:02}" if "month" in self.parts else str(day.day),
            figure=f"{day.year % 100:02}" if length == "month" else str(day.day),
            name=name.upper() if self.parts.get("name", "").isupper() else name,
            number=f"{number:02}" if padded else str(number),
        )

    def for_count(self, number: int) -> str:
        """Return the label, written as this one is, that has another number."""
        return self._with(number=str(number))

    def _find(self, text: str | None = None) -> re.Match[str] | None:
        self.text = self.text if text is None else text
        # In Week-3 the dash is no minus, though in W-3 it is.
        self.text = re.sub(
            r"^([^\W\d]{2,8})-(?=[0-9]+$)", lambda word: word[0] if _is_month(word[1]) else f"{word[1]} ", self.text
        )
        return next(filter(None, (re.fullmatch(form, self.text, re.IGNORECASE) for form in _FORMS)), None)

    def _with(self, **parts: str) -> str:
        text = self.text
        for name in sorted(parts.keys() & self.parts.keys(), key=self._match.start, reverse=True):
            text = text[: self._match.start(name)] + parts[name] + text[self._match.end(name) :]
        return re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text)


def _is_month(word: str) -> bool:
    return re.fullmatch(_NAME, word, re.IGNORECASE) is not None


def periods_between(first: date, day: date, length: str) -> int:
    """Return how many periods after the one that begins on ``first`` a day lies."""
    if length == "month":
        return 12 * (day.year - first.year) + day.month - first.month
    return (day - first).days // (7 if length == "week" else 1)


def later(first: date, periods: int, length: str) -> date:
    """Return the day some periods after another. A month's last day stays one."""
    if length != "month":
        return first + timedelta(days=periods * (7 if length == "week" else 1))
    year, month = divmod(12 * first.year + first.month - 1 + periods, 12)
    last_day = monthrange(year, month + 1)[1]
    at_end = first.day == monthrange(first.year, first.month)[1]
    return date(year, month + 1, last_day if at_end else min(first.day, last_day))


def in_year_to(last: date, day: date) -> date:
    """Return the day with another's month and day that lies in the twelve months up to ``last``."""
    year = last.year if (day.month, day.day) <= (last.month, last.day) else last.year - 1
    return day.replace(year=year, day=min(day.day, 28 + isleap(year)) if day.month == 2 else day.day)
