"""Work done outside, as exports mark it: by a vendor in the work-centre column, a stand-in centre, or a flag."""

from __future__ import annotations

import re

import numpy as np

from makebuy.numerics import Mask
from makebuy_shop.reading.sheet import Export, only_carry

OUTSIDE = r"outside\b.*|out ?s(ou)?rc.*|sub-? ?con.*|external\b.*|osp\b.*|osv|o/s|vendor|fremd.*|extern"
"""The names of stand-in work centres, and the words of a column that says where a step is done."""
YES, NO = ("true", "yes", "y", "1", "x", "-1"), ("false", "no", "n", "0")


def recognise_job_quotes(export: Export) -> None:
    """Read a vendor and a lead time as those of the job's own quote, where all its rows have them and are our work."""
    if export.jobs is not None and "lead_time" in export.jobs.headers and "buy_lead_time" not in export.jobs.headers:
        export.jobs.move("lead_time", "buy_lead_time")
    if not export.draft.exported or export.has("step_price") or not (export.has("supplier") or export.has("lead_time")):
        return
    priced = ~np.isnan(export.of_job("outsourcing_cost"))
    has_time = export.positive("processing_time") | export.positive("unit_time")
    ours = (export["machine"] != "" if export.has("machine") else has_time) & ~_marked_outside(export)
    quoted = (export["supplier"] != "") | export.positive("lead_time")
    # The quote stands on all of a job's rows, or on its first.
    on_job = all(
        ours[rows].all() and (quoted[rows].all() or (has_time[rows[0]] and not quoted[rows[1:]].any()))
        for rows in export.rows_by_job()
        if quoted[rows].any()
    )
    if not (on_job and (priced & quoted).any()):
        return
    sheet = export.operations
    if export.has("supplier"):
        sheet.carried[sheet.headers.pop("supplier") + " (quote)" * ("supplier" in sheet.explicit)] = export["supplier"]
        export.clear("supplier")
    if export.has("lead_time") and not export.has("buy_lead_time"):
        export.warn(f"{export.header('lead_time')} was read as the time until a bought job arrives")
        sheet.move("lead_time", "buy_lead_time")


def recognise_outside_steps(export: Export) -> None:
    """Leave each step that is always done outside with a supplier and no machine, as the model has them."""
    if not export.draft.exported:
        return
    no_quote = (export["supplier"] == "") & np.isnan(export["step_price"])
    marked = _marked_outside(export)
    export.clear("lead_time", no_quote & ~marked & (export["lead_time"] == 0))
    has_time = export.positive("processing_time") | export.positive("unit_time") | export.positive("setup_time")
    unpriced = np.isnan(export["step_price"])
    only_waits = export.positive("lead_time") & ~has_time & unpriced
    outside = marked | only_waits
    if not export.has("machine"):
        outside |= (export["supplier"] != "") & unpriced
    if (moved := outside & (export["machine"] != "")).any():
        export.note(f"read {export.describe(moved)} as done outside, whatever {export.header('machine')} says")
    named = np.where(export["machine"] != "", export["machine"], "outside")
    export["supplier"] = np.where((export["supplier"] == "") & (marked | moved), named, export["supplier"])
    export.clear("machine", outside)
    always_outside = outside | ((export["supplier"] != "") & (export["machine"] == "") & export.has("machine"))
    _wait_for_hours(export, always_outside & has_time & ~export.positive("lead_time"))
    if not export.has("machine"):
        # With no machine at all, the model would take a row with a supplier and hours for one that may stay.
        for column in ("processing_time", "unit_time", "setup_time"):
            export.clear(column, outside)
    if not _flagged(export).any():
        only_carry(export.operations, "place")


def _marked_outside(export: Export) -> Mask:
    """Return the rows whose work centre is a vendor or a stand-in for one, or that a flag puts outside."""
    machines, suppliers = export["machine"].tolist(), export["supplier"]
    vendors = {name.casefold() for name in suppliers.tolist()} - {""}
    is_vendor = {name: name.casefold() in vendors or _says_outside(name) for name in set(machines)}
    marked = np.array([is_vendor[name] for name in machines], bool)
    if export.header_says("machine", "vendor|supplier"):
        marked |= (suppliers != "") & np.isnan(export["step_price"])
    return np.asarray(marked | _flagged(export))


def _flagged(export: Export) -> Mask:
    if not export.has("place"):
        return np.zeros(len(export.operations), bool)
    asks_if_inside = export.header_says("place", "inside|in.?house")
    flags = () if export.header_says("place", "type") else NO if asks_if_inside else YES
    return np.array([_says_outside(cell) or cell.lower() in flags for cell in export["place"].tolist()], bool)


def _says_outside(text: str) -> bool:
    return re.fullmatch(OUTSIDE, text, re.IGNORECASE) is not None and not re.search("(?i)grind|diam|turn|thread", text)


def _wait_for_hours(export: Export, rows: Mask) -> None:
    """Take the hours of outside steps that have no lead time as the time that they are away."""
    if not rows.any():
        return
    run = export["unit_time"] * np.nan_to_num(export.of_job("quantity"), nan=1.0)
    hours = np.nansum([export["processing_time"], export["setup_time"], run], axis=0)
    lead_time = hours if export.draft.settings["start"] is None else hours / 24
    export["lead_time"] = np.where(rows, lead_time, export["lead_time"])
    export.warn(
        f"the outside steps in {export.describe(rows)} have no lead time, so they are away for just their hours"
    )
