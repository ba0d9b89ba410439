"""Times of day that a date's own reader misses: in a column of their own, or with a time zone."""

from __future__ import annotations

import re
from collections.abc import Container
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._input.sheets import Sheet
from makebuy._input.spelling import spelling
from makebuy._schema import dates
from makebuy._schema.cells import as_text
from makebuy._schema.columns import is_missing
from makebuy._schema.frames import Cells, python_cells


def clock_column(position: int, body: Sheet, taken: Container[int]) -> int | None:
    """Return the position of the column with the times of day of a column of dates, if there is one."""
    headers = [spelling(header) for header in body.headers or ()]
    wanted = headers[position].replace("date", "") + "time"
    for other, header in enumerate(headers):
        if other not in taken and (header == wanted or (header == "time" and other == position + 1)):
            cells = [cell for cell in python_cells(body.columns[other]) if not is_missing(cell)]
            days = (cell for cell in python_cells(body.columns[position]) if not is_missing(cell))
            if cells and all(map(dates.time_of_day, set(map(str, cells)))) and all(map(_is_bare_date, days)):
                return other
    return None


def with_times(days: Cells, clocks: Cells) -> list[object]:
    """Return each date with its time of day, as text."""
    pairs = zip(python_cells(days), python_cells(clocks), strict=True)
    return [day if is_missing(day) or is_missing(at) else f"{as_text(day)} {str(at).strip()}" for day, at in pairs]


def with_midnights_ending(moments: NDArray[Any], cells: Cells) -> NDArray[Any]:
    """Return moments with each date that has 00:00 written after it as 24:00 of the day before."""
    if moments.dtype.kind != "M":
        return moments
    written = np.array([_has_clock(cell) for cell in cells], bool) & (moments == moments.astype("datetime64[D]"))
    return np.where(written, moments - np.timedelta64(1, "s"), moments) if written.any() else moments


def _has_clock(cell: object) -> bool:
    return re.search(r"(?i):|[0-9] ?am", cell) is not None if isinstance(cell, str) else isinstance(cell, datetime)


def has_time_zone(cell: object) -> bool:
    """Return whether a cell is a text with a time of day, other than midnight, and then Z or an offset."""
    zoned = r"[T ](?!00:00)[0-9]{2}:[0-9]{2}[0-9:.]* ?(Z|UTC|[-+][0-9:]{2,5})$"
    return isinstance(cell, str) and re.search(zoned, cell[:60]) is not None


def _is_bare_date(cell: object) -> bool:
    return isinstance(cell, str | date) and ":" not in as_text(cell) and bool(dates.readings(as_text(cell)))
