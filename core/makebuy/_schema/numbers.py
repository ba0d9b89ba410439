"""Numbers as people write them: 1,234.50, 1.234,50, $ 12, (5), 99.5%."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

CURRENCY = r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺]|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|KRW|SEK|NOK|DKK|PLN|CZK|zł|kr\.?|Fr\.|Kč"
SPACES = " '’\xa0\u2009\u202f"
_NARROW = {ord("−"): ord("-"), **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}}
"""The minus sign, and the full-width forms of East Asian keyboards."""


class AmbiguityError(ValueError):
    """A cell that can be read in two ways. The message is complete, and names the flag that decides."""


@cache
def _frame() -> re.Pattern[str]:
    return re.compile(
        rf"([-+]?)\s*({CURRENCY})?\s*([-+]?)([0-9.,][0-9.,{SPACES}]*?)([eE][-+]?[0-9]+)?\s*({CURRENCY}|%)?"
    )


@cache
def _digits(decimal: str) -> re.Pattern[str]:
    """Digits with this decimal mark, in groups of three (or the Indian way) if they are grouped at all."""
    group = re.escape(("," if decimal == "." else ".") + SPACES)
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    if decimal == ",":
        whole = whole.rpartition("|")[0]
    return re.compile(rf"({whole})?(?:{re.escape(decimal)}([0-9]*))?")


def readings(text: str) -> tuple[dict[str, float], str]:
    """The value of the text under each decimal mark that fits it, and its currency or percent sign."""
    text = re.sub(r"(?<=[0-9][.,])[-–]+(?=\s|$)", "00", text.strip().translate(_NARROW))  # 1.200,- is 1.200,00
    bracketed = text.startswith("(") and text.endswith(")")
    match = _frame().fullmatch(text[1:-1].strip() if bracketed else text) if len(text) < 400 else None
    if match is None or (match[1] and match[3]) or (match[2] and match[6]):
        return {}, ""
    sign = "-" if bracketed else match[1] or match[3]
    symbol = match[2] or match[6] or ""
    exponent = int((match[5] or "e0")[1:]) - (2 if symbol == "%" else 0)
    values = {}
    for mark in ".,":
        if (digits := _digits(mark).fullmatch(match[4])) and (digits[1] or digits[2]):
            values[mark] = float(f"{sign}{re.sub('[^0-9]', '', digits[1] or '0')}.{digits[2] or 0}e{exponent}")
    if len(values) == 2 and match[2] in ("$", "£") and "," in match[4]:
        del values[","]  # Nobody writes three decimals of a dollar after a comma.
    return values, symbol


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that some cell proves to be in use."""
    marks: set[str] = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        values = readings(cell)[0]
        if len(values) == 1:
            marks.update(values)
    return marks
