"""What a column of periods shows as a whole: its years, its day numbers, and where a year of labels begins."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from makebuy import DraftTable, InputError
from makebuy_batches.periods.labels import Label

LENGTHS = {
    "week": r"w|wk|weeks?|wks|weekly|cw|kw|woche|wochen|semaines?|semanas?",
    "month": r"m|mo|months?|mth|monthly|monat",
    "day": r"d|days?|daily",
}
DAY_NUMBERS = range(43_831, 49_674)
"""The numbers by which a spreadsheet knows the days of 2020 to 2035."""
NO_YEAR = "add the year, in a column Year or as in 2026-W51, or number them on from the first, as 1, 2, 3, …"


def label_texts(table: DraftTable, column: str) -> list[str]:
    """Return a column's labels as text: with the year from a column of its own, and with dates for day numbers."""
    cells = table.columns[column].tolist()
    if table.columns[column].dtype != object and cells and table.headers.get(column) is not None:
        if all(cell in DAY_NUMBERS for cell in cells):
            return [str(date(1899, 12, 30) + timedelta(days=cell)) for cell in cells]
        if all(19_900_101 <= cell <= 21_001_231 for cell in cells):
            return [f"{cell // 10_000}-{cell // 100 % 100:02}-{cell % 100:02}" for cell in cells]
    if "year" not in table.columns:
        return [str(cell) for cell in cells]
    header = table.headers.get(column, "").lower()
    word = "W" if re.search(rf"\b({LENGTHS['week']})\b", header.replace("_", " ")) else ""
    texts = []
    year = math.nan
    for cell, own_year in zip(cells, table.columns["year"].tolist(), strict=True):
        year = year if math.isnan(own_year) else own_year + 2000 * (own_year < 100)
        if math.isnan(year) or re.search("[0-9]{4}", str(cell)):
            texts.append(str(cell))
        else:
            texts.append(f"{year:.0f}-{word}{cell:02}" if isinstance(cell, int) else f"{cell} {year:.0f}")
    return texts


def refuse_restart(demand: DraftTable, numbers: list[int]) -> None:
    """Refuse weeks or months that run on past New Year without saying so, as 51, 52, 1, 2 do."""
    if not numbers or max(numbers) > 53:
        return
    header = demand.headers.get("period", "period").lower()
    present = set(numbers)
    latest: dict[str, int] = {}
    for index, (product, number) in enumerate(zip(demand.columns["product"].tolist(), numbers, strict=True)):
        last = latest.get(product, 0)
        is_year_end = last >= 50 or (last == 12 and "month" in header)
        if header != "period" and is_year_end and number <= 3 and number == min(present) and numbers[0] > number:
            raise InputError(demand.fault(index, "period", f"the periods start again after {last}; {NO_YEAR}"))
        latest[product] = number
    widest = max((second - first for first, second in pairwise(sorted(present))), default=0)
    if re.search(rf"\b({LENGTHS['week']})\b", header) and widest > 26 and max(present) >= 45 and min(present) <= 8:
        index = numbers.index(min(present))
        raise InputError(
            demand.fault(index, "period", f"the weeks seem to start again after {max(present)}; {NO_YEAR}")
        )


def are_months_with_years(labels: Sequence[Label]) -> bool:
    """Return whether labels such as Nov-26, Dec-26 and Jan-27 end in years, as no month comes twice within a year."""
    if not all("figure" in label.parts for label in labels):
        return False
    figures = {int(label.parts["figure"]) for label in labels}
    runs_on = max(figures) - min(figures) < len(figures) and len(figures) <= 1 + (len(labels) + 10) // 12
    names = {label.parts["name"] for label in labels}
    return min(figures) >= 20 and runs_on and len(names) > 1


def first_of_cycle(days: list[date]) -> date:
    """Return the day that a year of labels begins with: the file's first if they are in order, else after the gap."""
    if sum(second < first for first, second in pairwise([*days, days[0]])) <= 1:
        return days[0]
    ordered = sorted(days)
    gaps = {second: (second - first).days % 365 for first, second in pairwise([ordered[-1], *ordered])}
    return max(gaps, key=gaps.__getitem__)


def length_named_in(text: str) -> str:
    """Return the first length of a period that a header or a label names, or the empty text."""
    words = re.findall(r"[a-z]+", text.lower())
    return next((length for word in words for length, names in LENGTHS.items() if re.fullmatch(names, word)), "")
