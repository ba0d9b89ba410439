"""What planners write about a machine's time beside its shifts and its downtime."""

from __future__ import annotations

import numpy as np

from makebuy import Draft, DraftTable, format_names
from makebuy_shop.instance.clock import FIRST_HOUR
from makebuy_shop.instance.shifts import MINUTES_A_DAY
from makebuy_shop.reading.sheet import forget

SECOND = np.timedelta64(1, "s")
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
    """Read downtime as whole dates after all, where 00:00 after a date would leave a closure no time."""
    downtime = draft.tables.get("downtime")
    if downtime is None or not _is_dated(downtime):
        return
    begins, ends = downtime.columns["from"], downtime.columns["to"]
    reopens = ends + SECOND
    at_midnight = reopens == reopens.astype("datetime64[D]")
    if (whole := at_midnight & (reopens == begins)).any():
        if begins.dtype == np.dtype("datetime64[D]") and at_midnight.all():
            whole = at_midnight
        downtime.columns["to"] = reopens.astype("datetime64[D]") if whole.all() else np.where(whole, reopens, ends)


def _is_dated(downtime: DraftTable) -> bool:
    return all(downtime.columns[name].dtype.kind == "M" for name in ("from", "to"))
