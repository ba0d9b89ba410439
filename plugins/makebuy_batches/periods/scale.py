"""The labels of an instance's periods, to and from the numbers that the solvers use."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError, Plan, Table
from makebuy_batches.periods.labels import Label, in_year_to, later, periods_between

PLAN_COLUMNS = {"batches": "start", "purchases": "period"}
YEAR_BEFORE = " (year before)"
"""What tells last December from this one, among labels without a year."""
LEAST_CODE = 190_001
"""From here on a number is a label such as 202610, and no count of periods."""


class Periods:
    """The labels of periods 1, 2, 3, … Without a label for the first, they are just those numbers.

    Args:
        start: The label of period 1, which also shows how the others are written.
        length: "day", "week", "month", or "period" for labels that only count, such as W0.
        last: The last period with demand. A label without a year means the twelve months up to it.

    Attributes:
        last: As given.
    """

    def __init__(self, start: str | None, length: str | None, last: int) -> None:
        self._first = Label(start) if start and length else None
        self._length, self.last = length or "", last

    @property
    def labelled(self) -> bool:
        """Whether periods have other labels than their numbers."""
        return self._first is not None

    def label(self, period: int) -> str:
        """Return a period's label."""
        first, length = self._first, self._length
        if first is None:
            return str(period)
        if first.is_count:
            return first.for_count(first.number + period - 1)
        try:
            day = later(first.first_day(length), period - 1, length)
        except (ValueError, OverflowError):
            return str(period)
        last_day = later(first.first_day(length), self.last - 1, length)
        is_earlier = not first.has_year(length) and day < in_year_to(last_day, day)
        return first.for_day(day, length) + YEAR_BEFORE * is_earlier

    def number(self, text: str) -> int:
        """Return the number of the period with a label; raise ValueError if it is none of these periods'."""
        first, label, length = self._first, Label(text), self._length
        if label.is_count and (first is None or "word" not in label.parts):
            return label.number
        if first is None or label.is_count != first.is_count:
            raise ValueError(f"expected a period such as {self.label(self.last)}, found {text!r}")
        if first.is_count:
            return label.number - first.number + 1
        first_day, day = first.first_day(length), label.first_day(length)
        if not (label.has_year(length) and first.has_year(length)):
            day = in_year_to(later(first_day, self.last - 1, length), day)
            day = later(day, -12, "month") if text.endswith(YEAR_BEFORE) else day
        return periods_between(first_day, day, length) + 1

    def labels(self, periods: NDArray[np.int64]) -> NDArray[Any]:
        """Return a column of periods as labels. Those such as 202610 are numbers, as in the user's file."""
        if self._first is None:
            return periods
        known = {period: self.label(period) for period in set(periods.tolist())}
        column = np.array([known[period] for period in periods.tolist()], dtype=object)
        return column.astype(np.int64) if self._first.text.isdigit() else column

    def numbered(self, plan: Plan) -> Plan:
        """Return a plan with numbers for its periods, whether it had labels or numbers."""
        return {name: self._with(table, name, self._numbers) for name, table in plan.items()}

    def with_labels(self, plan: Plan) -> Plan:
        """Return a numbered plan with labels for its periods."""
        return {name: self._with(table, name, self.labels) for name, table in plan.items()}

    def in_words(self, sentence: str) -> str:
        """Return a sentence with each "period 3" or "period 3 to 5" in labels."""
        if self._first is None:
            return sentence
        mention = r"(?<=\b[Pp]eriod )-?[0-9]+(?: to -?[0-9]+)?"
        return re.sub(mention, lambda found: " to ".join(self.label(int(n)) for n in found[0].split(" to ")), sentence)

    def _numbers(self, periods: NDArray[Any]) -> NDArray[np.int64]:
        if periods.dtype != object and (self._first is None or periods.max(initial=0) < LEAST_CODE):
            return periods
        try:
            known = {period: self.number(str(period)) for period in set(periods.tolist())}
        except ValueError as error:
            raise InputError(f"the plan: {error}") from None
        return np.array([known[period] for period in periods.tolist()], np.int64)

    @staticmethod
    def _with(table: Table, name: str, convert: Any) -> Table:
        column = PLAN_COLUMNS[name]
        converted = convert(table[column])
        return table if converted is table[column] else Table({**table.columns, column: converted})
