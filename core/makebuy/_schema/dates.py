"""Dates as people write them: 2026-03-04, 4.3.2026, 03/04/26, 4 March 2026."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+"
_TIME = r"[t ,]+[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?\s*(?:am|pm|z|[-+][0-9]{2}:?[0-9]{2})?$"


def readings(text: str) -> dict[str, date]:
    """The date under each order ("dmy", "mdy") that fits the text; under "" if the text itself fixes the order."""
    if len(text) > 60:
        return {}
    text = re.sub(_TIME, "", re.sub(_WEEKDAY, "", text.strip().lower()))
    parts = re.split(r"[-/.,\s]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text).rstrip("."))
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
                found[order] = date(int(year) + (2000 if len(year) == 2 else 0), _month(month), int(day))
    return found


def date_orders(cells: Iterable[object]) -> set[str]:
    """The orders that some cell proves to be in use."""
    texts = {part for cell in cells if isinstance(cell, str) for part in (cell, *re.split("[;,]", cell))}
    return {next(iter(found)) for found in map(readings, texts) if len(found) == 1} - {""}


def split(text: str) -> list[str]:
    """Several dates in one cell, parted by commas, semicolons or spaces."""
    parts = [part.strip() for part in re.split(r"[;\n]|,(?!\s*[0-9]{4}\s*(?:[;,]|$))", text) if part.strip()]
    return [word for part in parts for word in ([part] if readings(part) else part.split())]


def _month(text: str) -> int:
    if not text.isalpha():
        return int(text)
    return next((number for number, name in enumerate(MONTHS, 1) if len(text) >= 3 and name.startswith(text)), 0)
