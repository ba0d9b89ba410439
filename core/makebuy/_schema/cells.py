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

TRUTH = dict.fromkeys(("true", "yes", "y", "1", "x"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
PADDING = " \t\r\n\x0b\x0c\x1c\x1d\x1e\x1f\x85\xa0\u2007\u2009\u200b\u2028\u2029\u202f\u3000\ufeff"
UNCALCULATED = "#UNCALCULATED"
"""What stands for a formula whose value was not saved with it."""
WORKBOOK_EPOCH = datetime(1899, 12, 31)
"""Day 0 of a workbook's first weeks, in which it shows a duration of over a day as a date."""

_ERRORS = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!?)")
_SPANS = (
    r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?",
    r"PT(\d{1,9})H(\d\d)M(\d\d)S",
    r"(?i)(\d{1,9}) ?h(?:rs?|ours?)? ?([0-5]?\d) ?m(?:ins?|inutes?)?()",
)


def read_cell(field: Field, cell: Any, conventions: Conventions) -> Any:
    """Return the value of a cell that is not blank."""
    if is_uncalculated(cell):
        raise ValueError("its formula has not been calculated; open the workbook in a spreadsheet program and save it")
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[s]").item()
    elif isinstance(cell, np.generic):
        cell = cell.item()
    match field.kind:
        case "text":
            return _text(field, as_text(cell))
        case "boolean":
            return _truth(cell)
        case "date":
            return dates.day_of(_date(cell, conventions))
        case "dates":
            return tuple(sorted({dates.day_of(_date(item, conventions)) for item in _items(cell)}))
        case "datetime":
            moment = _date(cell, conventions)
            return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
        case "moment" if is_date(cell, conventions):
            return _date(cell, conventions)
    return _within_limits(field, _number(field, cell, conventions), cell)


def as_text(cell: object) -> str:
    """Return a cell as the name that it shows: a workbook holds job 7 as 7.0."""
    if isinstance(cell, str):
        return cell.strip(PADDING) if cell.isascii() else _normalised(cell.strip(PADDING))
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
    """Return a cell as a message shows it, cut to 60 characters."""
    text = repr(cell) if isinstance(cell, str) else str(cell)
    return text if len(text) <= 60 else text[:57] + "…"


def choice_for(field: Field, text: str) -> str | None:
    """Return the choice that a text means, whatever its case and spacing, or None."""
    words = re.sub(r"[\s_-]+", " ", text.lower())
    spelt = (choice for choice in field.choices if re.sub("[_-]", " ", choice.lower()) == words)
    return next(spelt, field.synonyms.get(words))


def is_uncalculated(cell: object) -> bool:
    """Return whether a cell is a formula without a value."""
    return isinstance(cell, str) and cell == UNCALCULATED


def is_date(cell: object, conventions: Conventions) -> bool:
    """Return whether a cell is a date, or a text that spells one."""
    if isinstance(cell, str):
        return len(cell) > 5 and conventions.date(cell) is not None
    return isinstance(cell, date)


def duration_in_hours(cell: object) -> float | None:
    """Return the hours in a cell such as 2:30, in any of the forms that workbooks store it in, or None."""
    if isinstance(cell, date) and cell.year == 1900 and cell.month <= 2:
        cell = datetime.combine(cell, cell.time() if isinstance(cell, datetime) else time()) - WORKBOOK_EPOCH
    elif isinstance(cell, time):
        cell = datetime.combine(WORKBOOK_EPOCH, cell, tzinfo=None) - WORKBOOK_EPOCH
    if isinstance(cell, timedelta):
        return round(cell.total_seconds(), 3) / 3600
    if isinstance(cell, str):
        for pattern in _SPANS:
            if span := re.fullmatch(pattern, cell.strip()):
                hours, minutes, seconds = (int(part or 0) for part in span.groups())
                return (hours * 3600 + minutes * 60 + seconds) / 3600
    return None


def _normalised(text: str) -> str:
    """Return the same letters always as the same characters, and none that cannot be written out again."""
    writable = text.encode(errors="replace").decode()
    return unicodedata.normalize("NFC", writable.replace("\xa0", " "))


def _text(field: Field, text: str) -> str:
    if field.choices and text not in field.choices:
        if (choice := choice_for(field, text)) is None:
            raise ValueError(unknown_name("value", text[:60], field.choices))
        return choice
    if _ERRORS.fullmatch(text):
        raise ValueError(f"{text} is a spreadsheet's error, not a name; put the formula right, and save the workbook")
    if field.check is not None:
        field.check(text)
    return text


def _truth(cell: object) -> bool:
    if (truth := TRUTH.get(as_text(cell).lower())) is None:
        raise ValueError(f"expected yes or no, found {quoted(cell)}")
    return truth


def _items(cell: object) -> list[object]:
    """Return the several dates that one setting may hold."""
    if isinstance(cell, str):
        return list(dates.split(cell))
    return list(cell) if isinstance(cell, list | tuple) else [cell]


def _date(cell: object, conventions: Conventions) -> date:
    found = conventions.date(cell) if isinstance(cell, str) else cell
    if not isinstance(found, date):
        raise ValueError(f"expected a date such as 2026-03-04, found {quoted(cell)}")
    return dates.tidy(found)


def _number(field: Field, cell: object, conventions: Conventions) -> float | int:
    value = _any_number(field, cell, conventions)
    if value is None or not math.isfinite(value):
        wanted = {"integer": "a whole number", "moment": "a number or a date"}.get(field.kind, "a number")
        raise ValueError(f"expected {wanted}, found {quoted(cell)}")
    if field.kind != "integer":
        return float(value)
    if value != int(value):
        raise ValueError(f"expected a whole number, found {quoted(cell)}")
    if abs(value) >= 2**63:
        raise ValueError(f"expected a whole number below 2**63, found {quoted(cell)}")
    return int(value)


def _any_number(field: Field, cell: object, conventions: Conventions) -> float | int | None:
    """Return the number in a cell of any type. Whole numbers stay exact."""
    if isinstance(cell, bool):
        return None
    if isinstance(cell, Integral):
        return int(cell) if abs(int(cell)) < 1e308 else math.inf
    if isinstance(cell, Real | Decimal):
        return float(cell)
    if field.unit.startswith("time") and (hours := duration_in_hours(cell)) is not None:
        return hours
    return _written_number(field, cell, conventions) if isinstance(cell, str) else None


def _written_number(field: Field, cell: str, conventions: Conventions) -> float | int | None:
    if re.fullmatch("[0-9]{1,19}", cell):
        return int(cell)
    text = cell.strip(PADDING)
    if field.unit == "time":
        text = re.sub(r"(?i)(?<=[0-9]) ?(h|hrs?|hours?)$", "", text)
    if (found := conventions.number(text)) is None:
        return None
    value, symbol = found
    if symbol == "%" and field.kind != "fraction" and field.unit not in ("", "fraction"):
        raise ValueError(f"expected an amount, found the percentage {quoted(cell)}")
    if symbol not in ("", "%") and field.unit.startswith("time"):
        raise ValueError(f"expected a time, found the sum of money {quoted(cell)}")
    return value


def _within_limits(field: Field, value: float, cell: object) -> float:
    if field.minimum is not None and value < field.minimum:
        raise ValueError(f"expected at least {field.minimum:g}, found {quoted(cell)}")
    if field.above is not None and value <= field.above:
        raise ValueError(f"expected more than {field.above:g}, found {quoted(cell)}")
    if field.maximum is not None and value > field.maximum:
        meant_per_cent = field.kind == "fraction" and value / 100 <= field.maximum
        advice = f"; for {value:g}% write {value / 100:g} or '{value:g}%'" if meant_per_cent else ""
        raise ValueError(f"expected at most {field.maximum:g}, found {quoted(cell)}{advice}")
    return value
