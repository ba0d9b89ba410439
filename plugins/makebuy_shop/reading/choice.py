"""When a file that looks like a single-machine order book needs this model."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from makebuy import Draft, DraftTable, Extension
from makebuy_shop.reading.prices import has_prices
from makebuy_shop.reading.sheet import Export

_FIGURES = {
    "setup_time": "setup times",
    "unit_time": "times per piece",
    "step_price": "prices for single steps",
    "tardiness_cost": "a price for each day late",
}


def reason(draft: Draft) -> str:
    """Return what a draft has that only this model honours, or "" if a single-machine model reads it rightly."""
    return next(_reasons(draft), "")


def _reasons(draft: Draft) -> Iterator[str]:
    export = Export(draft)
    if "job" not in export.operations.columns or not (len(export.operations) or export.jobs is not None):
        return
    if "machine" in export.operations.columns and len({name.casefold() for name in export["machine"]} - {""}) > 1:
        yield "it has several machines"
    if (export.has("step") or export.has("machine")) and len(set(export["job"])) < len(export.operations):
        yield "a job has several steps"
    for sheet in export.job_sheets:
        if _has_releases(sheet, draft):
            yield "it has release dates"
        yield from (f"it has {what}" for column, what in _FIGURES.items() if _has_figures(sheet, column))
        if "buy_lead_time" in sheet.explicit or {"due_date", "deadline"} <= sheet.explicit:
            yield "it has deadlines or lead times for bought jobs"
    if export.jobs is not None and "total_time" not in export.jobs.headers:
        yield "its jobs and their operations are on separate sheets"
    yield from _further_tables(draft)
    # A single-machine model takes a bare Cost for the price.
    if not has_prices(export) and export.operations.headers.get("cost", "").lower().split()[:1] != ["cost"]:
        yield "it has no prices"


def _has_figures(sheet: DraftTable, column: str) -> bool:
    """Return whether a column holds a number above 0, or could not be read and so might."""
    return column in sheet.headers and (column not in sheet.columns or bool((sheet.columns[column] > 0).any()))


def _has_releases(sheet: DraftTable, draft: Draft) -> bool:
    """Return whether some job cannot start at once. The date of an order says too little to change the model."""
    if re.search(r"(?i)order.?date", sheet.headers.get("release_date", "order date")):
        return False
    releases = sheet.columns.get("release_date")
    if releases is None or releases.dtype.kind != "M":
        return _has_figures(sheet, "release_date")
    start = draft.settings["start"]
    return start is not None and bool((releases > np.datetime64(start)).any())


def _further_tables(draft: Draft) -> Iterator[str]:
    for name in ("downtime", "changeovers"):
        if name in draft.tables and len(draft.tables[name]):
            yield f"it has {name}"
    if (machines := draft.tables.get("machines")) is not None and len(machines):
        several = "count" in machines.columns and (machines.columns["count"] > 1).any()
        if several or "shifts" in machines.headers or _has_figures(machines, "hourly_cost"):
            yield "its machines have shifts, costs or several units"


EXTENSION = Extension(("due-dates", "late-jobs"), reason)
