"""One value, read as its field declares. Every function raises ValueError with a message for the user."""

from __future__ import annotations

import math
import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from makebuy._schema import dates
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import unknown_name
from makebuy._schema.fields import Field

TRUTH = {
    "true": True,
    "yes": True,
    "y": True,
    "1": True,
    "x": True,
    "false": False,
    "no": False,
    "n": False,
    "0": False,
}
PADDING = " \t\r\n\x0b\x0c\x1c\x1d\x1e\x1f\x85\xa0\u2007\u2009\u200b\u2028\u2029\u202f\u3000\ufeff"


def read_cell(field: Field, cell: Any, conventions: Conventions) -> Any:
    """The value of a cell that is not blank."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[s]").item()
    elif isinstance(cell, np.generic):
        cell = cell.item()
    if field.kind == "text":
        return _choice(field, as_text(cell))
    if field.kind == "boolean":
        if (truth := TRUTH.get(as_text(cell).lower())) is None:
            raise ValueError(f"expected yes or no, found {quoted(cell)}")
        return truth
    if field.kind == "date":
        return dates.day_of(_date(cell, conventions))
    if field.kind == "datetime":
        moment = _date(cell, conventions)
        return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    if field.kind == "dates":
        items = dates.split(cell) if isinstance(cell, str) else cell if isinstance(cell, list | tuple) else [cell]
        return tuple(sorted({dates.day_of(_date(item, conventions)) for item in items}))
    if field.kind == "moment" and (isinstance(cell, date) or (isinstance(cell, str) and _is_date(cell, conventions))):
        return _date(cell, conventions)
    return _within_limits(field, _number(field, cell, conventions), cell)


def as_text(cell: object) -> str:
    """Identifiers are text; a workbook holds job 7 as 7.0."""
    if isinstance(cell, str):
        return cell.strip(PADDING) if cell.isascii() else _sound(cell.strip(PADDING))
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, list | tuple):
        return ", ".join(map(as_text, cell))
    if isinstance(cell, dict):
        raise ValueError("expected text, found a nested object")
    return "" if cell is None else str(cell)


def quoted(cell: object) -> str:
    text = repr(cell) if isinstance(cell, str) else str(cell)
    return text if len(text) <= 60 else text[:57] + "…"


def _sound(text: str) -> str:
    """The same letters always as the same characters, and none that cannot be written out again."""
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode().replace("\xa0", " "))


def _choice(field: Field, text: str) -> str:
    if field.choices and text not in field.choices:
        spelt = re.sub(r"[\s_]+", "-", text.lower())
        match = next((choice for choice in field.choices if choice.lower().replace("_", "-") == spelt), None)
        if match is None:
            raise ValueError(unknown_name("value", text[:60], field.choices))
        return match
    if field.check is not None:
        field.check(text)
    return text


def _is_date(text: str, conventions: Conventions) -> bool:
    return len(text) > 5 and conventions.date(text) is not None


def _date(cell: object, conventions: Conventions) -> date:
    found = conventions.date(cell) if isinstance(cell, str) else cell
    if not isinstance(found, date):
        raise ValueError(f"expected a date such as 2026-03-04, found {quoted(cell)}")
    return dates.tidy(found)


def _number(field: Field, cell: object, conventions: Conventions) -> float | int:
    value: float | int | None = None
    if isinstance(cell, Integral) and not isinstance(cell, bool):
        value = int(cell) if abs(int(cell)) < 1e308 else math.inf
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        value = float(cell)
    elif field.unit == "time" and (hours := _hours(cell)) is not None:
        value = hours
    elif isinstance(cell, str) and re.fullmatch("[0-9]{1,19}", cell):
        value = int(cell)
    elif isinstance(cell, str) and (found := conventions.number(_without_hours(field, cell.strip(PADDING)))):
        value, symbol = found
        if symbol == "%" and field.kind != "fraction" and field.unit not in ("", "fraction"):
            raise ValueError(f"expected an amount, found the percentage {quoted(cell)}")
        if symbol not in ("", "%") and field.unit == "time":
            raise ValueError(f"expected a time, found the sum of money {quoted(cell)}")
    if value is None or not math.isfinite(value):
        wanted = {"integer": "a whole number", "moment": "a number or a date"}.get(field.kind, "a number")
        raise ValueError(f"expected {wanted}, found {quoted(cell)}")
    if field.kind != "integer":
        return float(value)
    if value != int(value) or abs(value) >= 2**63:
        raise ValueError(f"expected a whole number{'' if value % 1 else ' below 2**63'}, found {quoted(cell)}")
    return int(value)


def _without_hours(field: Field, text: str) -> str:
    return re.sub(r"(?i)(?<=[0-9]) ?(h|hrs?|hours?)$", "", text) if field.unit == "time" else text


def _hours(cell: object) -> float | None:
    """A duration written as 2:30, which a workbook stores as a time of day, a span, or PT30H30M00S."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    if isinstance(cell, str) and (span := re.fullmatch(r"PT(\d{1,9})H(\d\d)M(\d\d)S", cell)):
        cell = ":".join(span.groups())
    if isinstance(cell, str | time) and (
        clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?", str(cell).strip())
    ):
        return (int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / 3600
    return None


def _within_limits(field: Field, value: float, cell: object) -> float:
    if field.minimum is not None and value < field.minimum:
        raise ValueError(f"expected at least {field.minimum:g}, found {quoted(cell)}")
    if field.above is not None and value <= field.above:
        raise ValueError(f"expected more than {field.above:g}, found {quoted(cell)}")
    if field.maximum is not None and value > field.maximum:
        meant = field.kind == "fraction" and value / 100 <= field.maximum
        advice = f"; for {value:g}% write {value / 100:g} or '{value:g}%'" if meant else ""
        raise ValueError(f"expected at most {field.maximum:g}, found {quoted(cell)}{advice}")
    return value
