"""Columns that say how far each row's work has come."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Sequence

from makebuy._input.units.parsing import split_name
from makebuy._interfaces.summary import format_names
from makebuy._schema import dates
from makebuy._schema.cells import TRUTH, as_text, choice_for, quoted
from makebuy._schema.columns import is_missing
from makebuy._schema.fields import Field
from makebuy._schema.status import CLOSED, STATUS

_FURTHEST_FIRST = ("cancelled", "done", "running", "open")
_FORECAST = re.compile(r"(?i)(?<![a-z])(est|exp|plan|sched|target|forecast|due|req)")
"""Under a header such as Est Complete, a date is when the work should be done, and no sign that it is."""


def is_status(column: Field) -> bool:
    """Return whether a column has the four choices of a status."""
    return column.choices == STATUS.choices


def read_statuses(header: str, cells: Sequence[object]) -> tuple[list[str], str]:
    """Return each cell's status, "" where it has none or an unknown one, and a warning of the unknown ones."""
    texts = ["" if is_missing(cell) else as_text(cell) for cell in cells]
    # Under a header such as Completed, a tick or a date says that the row is.
    flagged = next((s for word in split_name(header)[0] if (s := choice_for(STATUS, word)) in CLOSED), None)
    if "%" in header:
        # A workbook stores 50% as 0.5.
        scale = 1 if any(re.match(r"[2-9]|[1-9][0-9]", text) for text in texts) else 100
        texts = [
            f"{scale * float(text):.1f}%" if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", text) else text for text in texts
        ]
    dates_close = _FORECAST.search(header) is None
    meanings = {text: _meaning(text, flagged, dates_close=dates_close) for text in dict.fromkeys(texts)}
    warning = ""
    if unknown := [quoted(text) for text, status in meanings.items() if status is None]:
        warning = (
            f"rows whose {header!r} is {format_names(unknown)} are planned as open; "
            "to leave one out, mark it done or cancelled"
        )
    return [meanings[text] or "" for text in texts], warning


def _meaning(text: str, flagged: str | None, *, dates_close: bool) -> str | None:
    if not text:
        return ""
    if flagged and text.lower() in TRUTH:
        return flagged if TRUTH[text.lower()] else "open"
    if flagged and (share := re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?) ?%", text)):
        return "done" if float(share[1]) >= 100 else "running" if float(share[1]) else "open"
    if flagged and dates.readings(text):
        return flagged if dates_close else None
    if status := choice_for(STATUS, unicodedata.normalize("NFKC", text).rstrip(".")):
        return status
    if re.match("(?i)a?waiting", text):
        return "open"
    # A code may stand before the word, as in "90 - Closed", and several may stand together, as in "REL CNF".
    if re.fullmatch(r"[A-Z]{3,4}( +[A-Z]{2,4})+", text) and "NOT" not in text:
        return _furthest({choice_for(STATUS, code) for code in text.split()})
    parts = [part.strip() for part in re.split(r"\s+[-–]\s+|[:,;/()]|(?<=[0-9])[-. ]", text[:200])]
    found = {choice_for(STATUS, part) for part in parts if len(part) > 1}
    status = _furthest(found)
    # Some of the work is left in "Shipped (partial)" or "Open - Invoiced".
    is_unfinished = "running" in found or "open" in map(str.lower, parts)
    return None if status == "done" and is_unfinished else status


def _furthest(statuses: Container[str | None]) -> str | None:
    return next((status for status in _FURTHEST_FIRST if status in statuses), None)
