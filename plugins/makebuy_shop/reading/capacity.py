"""What planners write about a machine's time beside its shifts and its downtime."""

from __future__ import annotations

import numpy as np

from makebuy import Draft, DraftTable, format_names
from makebuy_shop.instance.clock import FIRST_HOUR
from makebuy_shop.instance.shifts import MINUTES_A_DAY, doubtful_spans
from makebuy_shop.reading.sheet import forget

SECOND, DAY = np.timedelta64(1, "s"), np.timedelta64(1, "D")
DATES = np.dtype("datetime64[D]")
_UNHONOURED = {
    "machines": {
        "available_from": "a machine is open from the start; to close it until then, add a row in the table downtime",
        "available_until": "a machine stays open; to close it from then, add a row in the table downtime",
        "capacity": "only count and shifts give a machine's capacity; allow for it in the table or in the steps' times",
    },
    "downtime": {
        "repeat": "each row closes its machine once; give each closure a row",
        "extent": "all of a machine's units are closed from one time to the other; allow for it in the table",
    },
}
"""By table and auxiliary column, what the plan does instead, and the way out."""


def settle_hours_per_day(draft: Draft) -> None:
    """Turn a machine's hours per day into shifts on the workdays, unless it has shifts."""
    machines = draft.tables.get("machines")
    if machines is None or "hours_per_day" not in machines.headers:
        return
    header = machines.headers["hours_per_day"]
    hours, shifts = machines.columns["hours_per_day"], machines.columns["shifts"]
    given = ~np.isnan(hours)
    if (both := given & (shifts != "")).any():
        names = format_names(machines.columns["machine"][both].tolist())
        draft.warnings.append(f"{machines.source}: {header!r} is not used for {names}, as shifts are given")
    if (used := given & ~both).any():
        shifts = shifts.copy()
        shifts[used] = [_one_shift(length) for length in hours[used].tolist()]
        machines.columns["shifts"] = shifts
        machines.headers.setdefault("shifts", header)
        draft.warnings.append(
            f"{machines.source}: {header!r} was read as the hours of each unit on the workdays, from 08:00 or else up "
            "to midnight; for other times, give a column shifts"
        )
    # Saved beside the shifts that it gave, it would be read again as their rival.
    machines.carried.pop(header, None)


def _one_shift(hours: float) -> str:
    length = round(60 * hours)
    begin = min(60 * FIRST_HOUR, MINUTES_A_DAY - length)
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in (begin, begin + length))


def warn_of_unclear_hours(draft: Draft) -> None:
    """Say how shifts were read that could be of the morning or of the afternoon."""
    machines = draft.tables.get("machines")
    if machines is None:
        return
    spans = dict.fromkeys(span for text in machines.columns["shifts"].tolist() for span in doubtful_spans(text))
    if spans:
        advice = "for other hours, use the 24-hour clock, as in 09:00-17:00"
        draft.warnings.append(f"{machines.source}: in the shifts, read {format_names(list(spans))}; {advice}")


def warn_of_unhonoured(draft: Draft) -> None:
    """Warn of the columns that limit a machine's time in a way that the model has not."""
    for name, effects in _UNHONOURED.items():
        if (table := draft.tables.get(name)) is None:
            continue
        for column, effect in effects.items():
            header = table.headers.get(column)
            if (cells := forget(table, column)) is not None and any(cells.tolist()):
                draft.warnings.append(f"{table.source}: {header!r} is not used, as {effect}")


def settle_midnights(draft: Draft) -> None:
    """Leave the ends of downtime all dates, or all times other than 00:00, so that they are saved as meant."""
    downtime = draft.tables.get("downtime")
    if downtime is None or downtime.columns["to"].dtype.kind != "M":
        return
    _restore_whole_dates(downtime)
    ends = downtime.columns["to"]
    if ends.dtype != DATES and (whole := ends == ends.astype(DATES)).any():
        downtime.columns["to"] = np.where(whole, ends + DAY - SECOND, ends)
        days = format_names([str(day) for day in np.unique(ends[whole].astype(DATES))])
        draft.warnings.append(f"{downtime.source}: without a time of day, downtime lasts to the end of {days}")


def _restore_whole_dates(downtime: DraftTable) -> None:
    """Undo the reading of 00:00 as the end of the day before, where it would leave a closure no time.

    If every time is then a midnight, the export writes 00:00 after every date, and all its rows mean whole dates.
    """
    begins, ends = downtime.columns["from"], downtime.columns["to"]
    if begins.dtype.kind != "M":
        return
    reopens = ends + SECOND
    at_midnight = reopens == reopens.astype(DATES)
    empty = at_midnight & (reopens == begins)
    if empty.any() and begins.dtype == DATES and at_midnight.all():
        downtime.columns["to"] = reopens.astype(DATES)
    elif empty.any():
        downtime.columns["to"] = np.where(empty, reopens, ends)
