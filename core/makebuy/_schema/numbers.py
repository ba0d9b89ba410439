"""Numbers as people write them: 1,234.50, 1.234,50, $ 12, (5), 99.5%."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

CURRENCY = r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺]|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|KRW|SEK|NOK|DKK|PLN|CZK|zł|kr\.?|Fr\.|Kč"
SPACES = " '’\xa0\u2009\u202f"
_LONGEST = 400
_NARROW = {ord("−"): ord("-"), **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}}
"""The minus sign, and the full-width forms of East Asian keyboards."""


class AmbiguityError(ValueError):
    """A cell that can be read in two ways. The message is complete, and names the flag that decides."""


@cache
def _frame() -> re.Pattern[str]:
    """Return the pattern of a sign, a currency, a sign, the figures, a power of ten, and a currency or %."""
    return re.compile(
        rf"([-+]?)\s*({CURRENCY})?\s*([-+]?)([0-9.,][0-9.,{SPACES}]*?)(?:[eE]([-+]?[0-9]+))?\s*({CURRENCY}|%)?"
    )


@cache
def _digits(decimal: str) -> re.Pattern[str]:
    """Return the pattern of digits with this decimal mark, grouped in threes or the Indian way if at all."""
    group = re.escape(("," if decimal == "." else ".") + SPACES)
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    if decimal == ",":
        whole = whole.rpartition("|")[0]
    return re.compile(rf"({whole})?(?:{re.escape(decimal)}([0-9]*))?")


def readings(text: str) -> tuple[dict[str, float], str]:
    """Return the value of a text under each decimal mark that fits it, and its currency or percent sign."""
    text = text.strip()
    if len(text) >= _LONGEST:
        return {}, ""
    text = re.sub(r"(?<=[0-9][.,])[-–]+(?=\s|$)", "00", text.translate(_NARROW))  # 1.200,- is 1.200,00
    bracketed = text.startswith("(") and text.endswith(")")
    match = _frame().fullmatch(re.sub(" {2,}", " ", text[1:-1].strip() if bracketed else text))
    if match is None:
        return {}, ""
    outer_sign, prefix, inner_sign, figures, power, suffix = match.groups()
    if (outer_sign and inner_sign) or (prefix and suffix):
        return {}, ""
    sign = "-" if bracketed else outer_sign or inner_sign
    symbol = prefix or suffix or ""
    exponent = int(power or 0) - (2 if symbol == "%" else 0)
    values = {}
    for mark in ".,":
        digits = _digits(mark).fullmatch(figures)
        if digits and any(digits.groups()):
            whole, decimals = digits.groups("0")
            values[mark] = float(f"{sign}{re.sub('[^0-9]', '', whole)}.{decimals or 0}e{exponent}")
    if len(values) == 2 and prefix in ("$", "£") and "," in figures:
        del values[","]  # Nobody writes three decimals of a dollar after a comma.
    return values, symbol


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """Return the decimal marks that some cell proves to be in use."""
    marks: set[str] = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        values = readings(cell)[0]
        if len(values) == 1:
            marks.update(values)
    return marks
