"""Values and names as the pages write them."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from makebuy import format_number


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
    return "–" if fraction is None else f"{100 * fraction:,.3g}%" if fraction < 1 else f"{fraction:,.0%}"


FILTERS: dict[str, Callable[[Any], str]] = {
    function.__name__: function for function in (as_typed, sentence, label, number, signed, percent)
}
