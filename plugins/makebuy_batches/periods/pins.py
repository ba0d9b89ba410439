"""The periods of committed batches and of unavailable spans, numbered as the demand's are."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from makebuy import Draft, InputError
from makebuy_batches.periods.columns import label_texts
from makebuy_batches.periods.labels import Label
from makebuy_batches.periods.scale import LEAST_CODE, Periods

PIN_COLUMNS = (("committed", "start"), ("unavailable", "first_period"), ("unavailable", "last_period"))


def number_pins(draft: Draft, number: Callable[[str], int], *, only_labels: bool) -> None:
    """Number the periods of the committed and unavailable tables, leaving plain numbers be if ``only_labels``."""
    for name, column in PIN_COLUMNS:
        table = draft.tables.get(name)
        if table is None or (only_labels and table.columns[column].dtype != object):
            continue
        numbers = []
        for index, text in enumerate(label_texts(table, column)):
            try:
                numbers.append(number(text))
            except (ValueError, OverflowError) as error:
                raise InputError(table.fault(index, column, str(error))) from None
        table.columns[column] = np.array(numbers, np.int64)


def pin_number(text: str, periods: Periods, start: str, length: str) -> int:
    """Return the number of a period outside the demand, where a bare week is the one nearest to the demand's."""
    label = Label(text)
    if length == "period" or not label.is_count:
        return periods.number(text)
    first = Label(start)
    if length != "week" or "number" not in first.parts or not 1 <= label.number < LEAST_CODE:
        raise ValueError(f"expected a period such as {start}, as in the demand, found {text!r}")
    year = int(first.parts["year"])
    if first.number == 1 and periods.last <= 53:
        return label.number
    numbers = [periods.number(f"{year + shift}-W{min(label.number, 52):02}") for shift in (-1, 0, 1)]
    return min(numbers, key=lambda number: abs(2 * number - periods.last)) + max(label.number - 52, 0)
