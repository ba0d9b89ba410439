"""What an order book's cells mean beyond their declaration."""

from __future__ import annotations

import numpy as np

from makebuy._interfaces.summary import format_names
from makebuy._schema.draft import Draft, DraftTable
from makebuy.numerics import Mask
from makebuy.scheduling._calendar import OPENING_HOUR


def prepare_jobs(draft: Draft) -> None:
    """Serve as the ``prepare`` of a model whose table ``jobs`` has the usual columns and AUXILIARY.

    Times of day that all fall after the day's work are dropped, as they change nothing. Jobs that could be bought for
    nothing, or although work on them has begun, are warned of.

    Args:
        draft: The instance.
    """
    jobs = draft.tables["jobs"]
    _drop_idle_times(jobs, draft.settings["hours_per_day"])
    prices = jobs.columns["outsourcing_cost"]
    if jobs.headers.get("outsourcing_cost", "outsourcing_cost") != "outsourcing_cost":
        _warn(draft, prices == 0, "a price of 0 lets {} be bought for nothing; if there is no quote, empty the cell")
    if "status" in jobs.columns:
        may_be_bought = ~np.isnan(prices) & (jobs.columns["pin"] == "")
        running = may_be_bought & (jobs.columns["status"] == "running")
        _warn(draft, running, "{} may be bought although work has begun; to prevent that, add a column pin with make")


def _drop_idle_times(jobs: DraftTable, hours_per_day: float) -> None:
    due = jobs.columns["due_date"]
    if due.dtype == np.dtype("datetime64[s]"):
        days = due.astype("datetime64[D]")
        clock = (due - days) / np.timedelta64(1, "h")
        closing = min(OPENING_HOUR + hours_per_day, 23 + 59 / 60)
        if not ((clock > 0) & (clock < closing)).any():
            jobs.columns["due_date"] = days


def _warn(draft: Draft, rows: Mask, message: str) -> None:
    if rows.any():
        jobs = draft.tables["jobs"]
        draft.warnings.append(f"{jobs.source}: {message.format(format_names(jobs.columns['job'][rows].tolist()))}")
