"""Due dates as exports give them: in two columns, as a deadline, or as a far-off day that means none."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Draft, DraftTable, format_names
from makebuy_shop.reading.sheet import forget

MOMENTS = ("release_date", "due_date", "second_due_date", "deadline", "from", "to")
NEVER = np.datetime64("2099-01-01")
DAY = np.timedelta64(1, "D")


def decode_eight_digits(draft: Draft) -> None:
    """Turn columns of dates such as 20260302, which the reader leaves as numbers, into dates."""
    for table in draft.tables.values():
        for name in set(MOMENTS) & set(table.headers):
            numbers = table.columns[name]
            if numbers.dtype.kind == "f" and len(numbers) and 19900101 <= numbers.min() <= numbers.max() <= 21001231:
                with suppress(ValueError):
                    days = [date.fromisoformat(f"{number:.15g}") for number in numbers.tolist()]
                    table.columns[name] = np.array(days, "datetime64[D]")


def drop_idle_order_dates(sheet: DraftTable, draft: Draft) -> None:
    """Leave out the dates of orders where there is no calendar and nothing else needs one."""
    is_order_date = "order" in sheet.headers.get("release_date", "").lower()
    dated = [name for name in MOMENTS if name in sheet.headers and sheet.columns[name].dtype.kind == "M"]
    if is_order_date and dated == ["release_date"] and draft.settings["start"] is None:
        sheet.carried[sheet.headers.pop("release_date")] = sheet.columns["release_date"].astype(str).astype(object)
        sheet.columns["release_date"] = np.full(len(sheet), np.nan)


def settle_due_dates(sheet: DraftTable, draft: Draft) -> None:
    """Leave a sheet with one column of due dates, empty where a job has none."""
    if _deadline_means_due_date(sheet):
        advice = "if it must be met at any cost, head the column 'Hard Deadline'"
        draft.warnings.append(f"{sheet.source}: {sheet.headers['deadline']!r} was read as the due date; {advice}")
        sheet.move("deadline", "due_date")
    for name in {"due_date", "second_due_date", "deadline"} & set(sheet.headers):
        if (moments := sheet.columns[name]).dtype.kind == "M":
            sheet.columns[name] = np.where(moments >= NEVER, np.datetime64("NaT", "D"), moments)
    if "second_due_date" in sheet.headers and "due_date" in sheet.headers:
        _take_stricter(sheet, draft)
    elif "second_due_date" in sheet.headers:
        sheet.move("second_due_date", "due_date")


def _deadline_means_due_date(sheet: DraftTable) -> bool:
    """Return whether a sheet's only date for a job is a deadline in the everyday sense, and not called a hard one."""
    header = sheet.headers.get("deadline", "")
    if "due_date" in sheet.headers or not header.istitle():
        return False
    is_guessed = "deadline" not in sheet.explicit
    return header == "Deadline" or (is_guessed and "Deadline" in header and "Hard" not in header)


def _take_stricter(sheet: DraftTable, draft: Draft) -> None:
    both = f"{sheet.headers['due_date']!r} and {sheet.headers['second_due_date']!r}"
    first, second = sheet.columns["due_date"], forget(sheet, "second_due_date")
    assert second is not None
    if np.isnan(second).all():
        return
    if np.isnan(first).all():
        sheet.columns["due_date"] = second
    elif _varies_by_step(sheet, first) and not _varies_by_step(sheet, second) and not np.isnan(second).any():
        sheet.columns["due_date"] = second
        draft.warnings.append(f"{sheet.source}: of {both}, the first differs by step, so the second is the due date")
        return
    elif first.dtype.kind != second.dtype.kind:
        draft.warnings.append(f"{sheet.source}: {both} could each be the due date; only the first is used")
        return
    else:
        sheet.columns["due_date"] = np.where(np.isnan(first) | (_end(second) < _end(first)), second, first)
        differ = ~np.isnan(first) & ~np.isnan(second) & (first != second)
        if jobs := list(dict.fromkeys(sheet.columns["job"][differ].tolist())):
            draft.warnings.append(f"{sheet.source}: {both} differ, so the earlier was taken for {format_names(jobs)}")
    draft.notes.append(f"{sheet.source}: read the earlier of {both} as due_date")


def _varies_by_step(sheet: DraftTable, moments: NDArray[Any]) -> bool:
    """Return whether most jobs of several rows have several dates, as when each operation has its own."""
    jobs = sheet.columns["job"].tolist()
    rows = Counter(jobs)
    dates = Counter(job for job, _ in set(zip(jobs, moments.astype(str).tolist(), strict=True)))
    return 2 * sum(count > 1 for count in dates.values()) > sum(count > 1 for count in rows.values())


def _end(moments: NDArray[Any]) -> NDArray[Any]:
    """Return when each due date passes: a date without a time of day does so at its end."""
    if moments.dtype.kind != "M":
        return moments
    return np.where(moments == moments.astype("datetime64[D]"), moments + DAY, moments)
