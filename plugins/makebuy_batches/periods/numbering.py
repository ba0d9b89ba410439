"""The reading of labelled periods: their length, the first of them, and each one's number."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from makebuy import Draft, Fault, InputError, format_names
from makebuy_batches.periods.columns import (
    DAY_NUMBERS,
    LENGTHS,
    NO_YEAR,
    are_months_with_years,
    first_of_cycle,
    label_texts,
    length_named_in,
    refuse_restart,
)
from makebuy_batches.periods.labels import Label, later, periods_between
from makebuy_batches.periods.pins import PIN_COLUMNS, number_pins, pin_number
from makebuy_batches.periods.scale import Periods

HALF_A_YEAR = 26
"""In weeks."""


def number_periods(draft: Draft) -> None:
    """Turn the labels of periods into numbers from 1, and leave the label of period 1 in the setting start."""
    demand = draft.tables["demand"]
    periods = demand.columns["period"]
    is_plain = periods.dtype != object and "year" not in demand.columns and periods.max(initial=0) < DAY_NUMBERS.start
    try:
        if not len(demand) or (is_plain and draft.settings["start"] and draft.settings["period_length"]):
            number_pins(draft, _stored_periods(draft).number, only_labels=True)
        elif is_plain and not draft.settings["start"]:
            refuse_restart(demand, periods.tolist())
            number_pins(draft, Periods(None, None, 1).number, only_labels=True)
        else:
            _Numbering(draft).run()
    except InputError as error:
        draft.faults += error.faults


class _Numbering:
    """The numbering of one instance's periods."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._demand = draft, draft.tables["demand"]
        self._texts = label_texts(self._demand, "period")
        self._labels = {text: self._parse(text) for text in dict.fromkeys(self._texts)}
        self._sample = next(iter(self._labels.values()))
        self._start = _start_label(draft)
        self._production_header = draft.tables["products"].headers.get("production_time", "")

    def run(self) -> None:
        labels = self._labels.values()
        if any(label.is_count for label in labels) and self._start and not self._start.is_count:
            self._date_weeks_from_start()
        elif any(label.is_count for label in labels):
            self._refuse_other_unit(self._stated_length())
            self._count()
            return
        length = self._length()
        self._refuse_other_unit(length)
        days = self._days(length)
        first = self._first_day(days, length)
        if self._are_numbers_enough(days, first, length):
            number_pins(self._draft, Periods(None, None, 1).number, only_labels=True)
            return
        if self._start is None and length == "week" and "number" in self._sample.parts:
            # Within one year, week 10 stays period 10, as in the instances of format 1.
            year = first.isocalendar().year
            first = date.fromisocalendar(year, 1, 1) if max(days.values()).isocalendar().year == year else first
        numbers = {text: periods_between(first, day, length) + 1 for text, day in days.items()}
        self._finish(numbers, self._sample.for_day(first, length), length)

    def _count(self) -> None:
        """Number periods that are counted, as Week 1 or W0 are."""
        if odd := next((text for text, label in self._labels.items() if "number" not in label.parts), None):
            raise self._error(odd, f"{odd!r} is a date, but other periods are numbers; name them all alike")
        counts = {text: label.number for text, label in self._labels.items()}
        refuse_restart(self._demand, [counts[text] for text in self._texts])
        self._refuse_repeated_columns(counts)
        first = self._start.number if self._start else min(1, *counts.values())
        if first == 1:
            self._draft.settings["start"] = None
            self._store(counts)
            number_pins(self._draft, Periods(None, None, 1).number, only_labels=True)
            return
        word = "W" if self._stated_length() == "week" else "P"
        sample = self._sample if "word" in self._sample.parts and self._sample.is_count else Label(f"{word}1")
        for table, column in PIN_COLUMNS:
            if table in self._draft.tables and (columns := self._draft.tables[table].columns)[column].dtype != object:
                columns[column] = columns[column] - first + 1
        self._finish({text: count - first + 1 for text, count in counts.items()}, sample.for_count(first), "period")

    def _date_weeks_from_start(self) -> None:
        """Give bare weeks the year that puts them soonest after a start that has one."""
        assert self._start is not None
        if self._stated_length() != "week":
            message = "setting start is a date, but the periods are plain numbers; label them, or name the header Week"
            raise InputError(Fault(message))
        year, week = self._start.first_day("week").isocalendar()[:2]
        counts = {text: label.number for text, label in self._labels.items() if label.is_count}
        for text, count in counts.items():
            self._labels[text] = self._parse(f"{year + (count < week)}-W{count:02}", text)
        if just_past := [text for text, count in counts.items() if 0 < week - count < HALF_A_YEAR]:
            self._draft.warnings.append(
                f"{self._demand.source}: weeks before that of the start were taken as weeks of {year + 1} "
                f"({format_names(just_past)}); if that demand is overdue, delete it or give it a later week"
            )
        self._sample = next(iter(self._labels.values()))

    def _length(self) -> str:
        """Return the length of a period: as it is set, as a header or the labels say, or as their spacing shows."""
        labels = list(self._labels.values())
        stated = self._stated_length()
        if all("number" in label.parts for label in labels):
            if stated == "week":
                self._warn_if_like_months(labels)
            return stated if stated in ("week", "month") else self._weeks_or_months(labels)
        if any("number" in label.parts for label in labels):
            odd = next(text for text, label in self._labels.items() if "number" in label.parts)
            raise self._error(odd, f"{odd!r} is unlike the other periods; name them all alike")
        if any(label.parts.keys() <= {"name", "year"} for label in labels) or are_months_with_years(labels):
            if stated not in ("", "month"):
                raise self._error(None, f"the periods are months, but other times are in {stated}s; use one unit")
            return "month"
        return stated or self._length_by_spacing(sorted(set(self._days("day").values())))

    def _stated_length(self) -> str:
        if self._draft.settings["period_length"] in LENGTHS:
            return str(self._draft.settings["period_length"])
        return self._length_in_labels() or length_named_in(self._production_header)

    def _length_in_labels(self) -> str:
        return length_named_in(f"{self._sample.parts.get('word', '')} {self._demand.headers['period']}")

    def _refuse_other_unit(self, length: str) -> None:
        """Refuse production times in another unit than the periods', since they are counted in periods."""
        unit = length_named_in(self._production_header)
        if unit and unit != length:
            message = f"it is in {unit}s, but a period is a {length}; give the times in {length}s"
            raise InputError(self._draft.tables["products"].fault(None, "production_time", message))

    def _warn_if_like_months(self, labels: Sequence[Label]) -> None:
        """Warn where only the unit of the production times makes weeks of labels such as 2026-03."""
        is_said = self._draft.settings["period_length"] or self._length_in_labels()
        if not is_said and all(label.number <= 12 for label in labels):
            self._draft.warnings.append(
                f"{self._demand.source}: {self._sample.text!r} was read as a week, because of "
                f"{self._production_header!r}; if it is a month, give the production times in months"
            )

    def _weeks_or_months(self, labels: Sequence[Label]) -> str:
        if "word" in self._sample.parts and self._sample.parts["word"].lower() not in ("p", "period"):
            raise self._error(None, f"{self._sample.text!r} is no week or month; number the periods 1, 2, 3, …")
        if any(label.number > 12 for label in labels):
            return "week"
        if not self._sample.text.isdigit() or len({label.parts["year"] for label in labels}) > 1:
            return "month"
        return "week" if self._start is None and self._is_early_enough(labels) else self._ask_for_length("week")

    def _is_early_enough(self, labels: Sequence[Label]) -> bool:
        """Return whether no batch would start in the year before, so that weeks and months would count alike."""
        return min(label.number for label in labels) > int(self._production_times().max(initial=0))

    def _length_by_spacing(self, days: list[date]) -> str:
        gaps = [(second - first).days for first, second in pairwise(days)]
        if (
            gaps
            and min(gaps) >= 28
            and all(later(days[0], periods_between(days[0], day, "month"), "month") == day for day in days)
        ):
            return "month"
        if gaps and math.gcd(*gaps) == 7:
            return "week"
        return "day" if 2 * gaps.count(1) > len(gaps) else self._ask_for_length("day, week")

    def _ask_for_length(self, choices: str) -> str:
        message = f"the labels do not show how long a period is; give it with --set period_length={choices} or month"
        raise self._error(None, message)

    def _days(self, length: str) -> dict[str, date]:
        """Return each label's day. Without years, they lie in the twelve months from the first in the file."""
        days = {}
        for text, label in self._labels.items():
            try:
                days[text] = label.first_day(length)
            except ValueError as error:
                raise self._error(text, str(error)) from None
        if not self._sample.has_year(length):
            first = first_of_cycle(list(days.values()))
            days = {text: day if day >= first else later(day, 12, "month") for text, day in days.items()}
        self._refuse_repeated_columns(days)
        return days

    def _first_day(self, days: dict[str, date], length: str) -> date:
        """Return the first day of period 1: the start, or else as early as any demand needs."""
        anchor = min(days.values())
        if length == "week" and any((day - anchor).days % 7 for day in days.values()):
            if not self._sample.has_year(length):
                raise self._error(None, "the dates are not whole weeks apart; add their year")
            anchor -= timedelta(days=anchor.weekday())
        try:
            if self._start is not None:
                return later(anchor, periods_between(anchor, self._start_day(anchor, length), length), length)
            due = np.array([periods_between(anchor, days[text], length) for text in self._texts])
            needed = np.where(self._demand.columns["quantity"] > 0, due - self._production_times(), due)
            return later(anchor, int(needed.min()), length)
        except (ValueError, OverflowError) as error:
            raise InputError(Fault(f"setting start: {error}")) from None

    def _start_day(self, anchor: date, length: str) -> date:
        assert self._start is not None
        if self._start.is_count:
            raise ValueError(f"expected a period such as {self._sample.text}, found {self._start.text!r}")
        day = self._start.first_day(length)
        if self._start.has_year(length) and self._sample.has_year(length):
            return day
        # The nearest such day, which is more likely before the first demand than after it.
        same_year = later(day, 12 * (anchor.year - day.year), "month")
        return min(
            (later(same_year, shift, "month") for shift in (-12, 0, 12)), key=lambda d: abs((d - anchor).days + 60)
        )

    def _production_times(self) -> NDArray[np.int64]:
        """Return the production time of each demand's product, whatever the case of its name."""
        products = self._draft.tables["products"].columns
        times = {
            " ".join(name.casefold().split()): time
            for name, time in zip(products["product"], products["production_time"], strict=True)
        }
        return np.array(
            [times.get(" ".join(name.casefold().split()), 0) for name in self._demand.columns["product"]], np.int64
        )

    def _are_numbers_enough(self, days: dict[str, date], first: date, length: str) -> bool:
        """Return whether the user's own numbers, such as 202610, count rightly as all lies within one year."""
        years = {day.isocalendar().year if length == "week" else day.year for day in (first, *days.values())}
        are_numbers = self._demand.columns["period"].dtype != object and "number" in self._sample.parts
        return are_numbers and self._start is None and len(years) == 1

    def _finish(self, numbers: dict[str, int], start: str, length: str) -> None:
        draft = self._draft
        if early := next((text for text, number in numbers.items() if number < 1), None):
            raise self._error(early, f"{early} is before the start, {start}; delete the past, or set an earlier start")
        self._store(numbers)
        periods = Periods(start, length, max(numbers.values()))
        if self._start is None:
            draft.warnings.append(
                f"No start is set, so batches may start from {periods.label(1)}, "
                + ("the first period" if length == "period" else "which is as early as any demand needs")
                + "; give the first period in which one really can with --set start=PERIOD."
            )
        if length != "period":
            draft.notes.append(f"{self._demand.source}: a period is a {length}, and production times are in {length}s")
        draft.settings.update(start=periods.label(1), period_length=length)
        number_pins(draft, lambda text: pin_number(text, periods, start, length), only_labels=length == "period")

    def _store(self, numbers: dict[str, int]) -> None:
        self._demand.columns["period"] = np.array([numbers[text] for text in self._texts], np.int64)
        for table in self._draft.tables.values():
            # Carried along, the year would be taken again for that of the new numbers.
            table.carried.pop(table.headers.get("year", ""), None)

    def _refuse_repeated_columns(self, periods: Mapping[str, object]) -> None:
        """Refuse a sheet with one period twice across its top, as two years without their numbers have."""
        cells = zip(self._demand.rows.tolist(), self._demand.columns["product"], self._texts, strict=True)
        counts = Counter((row, product, periods[text]) for row, product, text in cells)
        for (*_, period), count in counts.items():
            if count > 1:
                text = next(text for text in periods if periods[text] == period)
                raise self._error(text, f"{text!r} stands twice across the top; {NO_YEAR}")

    def _parse(self, text: str, original: str | None = None) -> Label:
        try:
            return Label(text)
        except ValueError as error:
            raise self._error(original or text, str(error)) from None

    def _error(self, text: str | None, message: str) -> InputError:
        return InputError(self._demand.fault(None if text is None else self._texts.index(text), "period", message))


def _start_label(draft: Draft) -> Label | None:
    start = draft.settings["start"]
    try:
        return Label(re.sub(r"^((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", start)) if start else None
    except ValueError as error:
        raise InputError(Fault(f"setting start: {error}")) from None


def _stored_periods(draft: Draft) -> Periods:
    """Return the labels of an instance whose periods are numbers already, having checked that they can be written."""
    last = int(draft.tables["demand"].columns["period"].max(initial=1))
    try:
        periods = Periods(draft.settings["start"], draft.settings["period_length"], last)
        periods.number(periods.label(last))
    except (ValueError, OverflowError) as error:
        raise InputError(Fault(f"setting start: {error}")) from None
    return periods
