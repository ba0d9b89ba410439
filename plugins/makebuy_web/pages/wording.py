"""Values and names as the pages write them."""

import re
from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from makebuy import format_number

LONGEST_CELL = 50
_ADVICE = (
    (r"\bpass (?=--)", "choose "),
    (r"--column NAME=HEADER", "their dropdowns"),
    (r"--column (\w+)=HEADER", r"\1 in its header's dropdown"),
    (r"--column (\w+)=", r"\1 in the dropdown of "),
    (r"such as --set \w+=", "such as "),
    (r"--set (\w+)=[A-Z]+\b", r"the setting \1"),
    (r"--set (\w+)=", r"the setting \1: "),
    (r"--sheet (?:\w+=)?NAME", "the sheets' dropdowns"),
    (r"--sheet (\w+)=", r"\1 in the dropdown of "),
    (r"--decimal point or --decimal comma", "the decimal mark below"),
    (r"--date-order dmy or --date-order mdy", "the date order below"),
    (r"--(model|format) (?=\w)", r"the \1 "),
    (r"--(delimiter|encoding|instance|model)\b", r"the \1 dropdown"),
)
"""The reader's advice on flags, and the same advice in terms of the screen."""


def as_typed(value: object) -> str:
    """Write a cell or a setting as one would type it, so that reading it back gives the same value."""
    if value is None or value is ...:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(":00")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, tuple):
        return "; ".join(map(as_typed, value))
    return str(value)


def in_brief(value: object) -> str:
    """Write a cell that is only looked at, without a long text's end or a fraction's last digits."""
    text = f"{value:.10g}" if isinstance(value, float) else as_typed(value)
    return text if len(text) <= LONGEST_CELL else f"{text[:LONGEST_CELL]}…"


def without_flags(message: str) -> str:
    """Reword a message of the reader for someone who has dropdowns, and no command line."""
    for pattern, advice in _ADVICE:
        message = re.sub(pattern, advice, message)
    return message


def sentence(text: str) -> str:
    """Begin a text with a capital."""
    return text[:1].upper() + text[1:]


def label(name: str) -> str:
    """Turn a declared name into a label."""
    return sentence(name.replace("_", " "))


def number(value: float | None) -> str:
    """Write a number, or a dash for none."""
    return "–" if value is None else format_number(value)


def signed(value: float | None) -> str:
    """Write a difference with its sign."""
    if not value:
        return number(value)
    return f"{'+' if value > 0 else '−'}{format_number(abs(value))}"


def percent(fraction: float | None) -> str:
    """Write a fraction as a percentage, or a dash for none."""
    if fraction is None:
        return "–"
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{fraction:,.0%}"


FILTERS: dict[str, Callable[[Any], str]] = {
    function.__name__: function
    for function in (as_typed, in_brief, without_flags, sentence, label, number, signed, percent)
}
