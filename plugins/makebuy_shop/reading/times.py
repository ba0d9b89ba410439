"""Times as exports give them: twice over, or as a job's total on each of its rows."""

from __future__ import annotations

import re

import numpy as np

from makebuy import format_names
from makebuy.numerics import Floats, Mask
from makebuy_shop.reading.sheet import Export, forget

AGREEMENT = 0.03
"""How far two figures for the same time may differ, relatively, since exports round each of them."""
COINCIDENCES = 6
"""Under a plain header, this many steps with just the hours of their job's first are taken as no accident."""
TIME_WORDS = r"hours|hrs|time|duration|minutes|(?<![a-z])(mins?|secs?|h)(?![a-z])"
OTHER_TIMES = r"act|real|booked|used|spent|done|complete|lead|per.?day"
TIMES = ("processing_time", "unit_time", "setup_time", "total_time", "lead_time")


def settle_unit_times(export: Export) -> None:
    """Leave one time per piece, where a sheet gives both a run time and a cycle time."""
    if not export.has("second_unit_time"):
        return
    both = f"{export.header('unit_time')} and {export.header('second_unit_time')}"
    first, second = export["unit_time"], forget(export.operations, "second_unit_time")
    assert second is not None
    export["unit_time"] = np.where((first > 0) | np.isnan(second), first, second)
    export.note(f"{both} are both times per piece; the second is used only where the first is empty or 0")
    if (differ := (first > 0) & (second > 0) & ~_agree(first, second)).any():
        advice = "to use the second, pass it with --column unit_time=HEADER"
        export.warn(f"{both} disagree in {export.describe(differ)}, and the first was taken; {advice}")


def recognise_totals(export: Export) -> None:
    """Tell hours that are a job's total, on each of its rows or on the first, from hours that are a step's own."""
    if export.has("total_time") and _varies_within_a_job(export, "total_time"):
        if export.has("processing_time"):
            export.note(f"{export.header('total_time')} is not used, as the steps have times of their own")
            export.clear("total_time")
            del export.operations.headers["total_time"]
        else:
            export.operations.move("total_time", "processing_time")
        return
    if not export.guessed("processing_time") or export.has("total_time"):
        return
    if _varies_within_a_job(export, "processing_time") or export.header_says("processing_time", r"op(er|\b|_)|step"):
        return
    hours, steps = export["processing_time"], np.stack([export["step"], export["machine"]], axis=1)
    routed = [rows for rows in export.rows_by_job() if len(set(map(tuple, steps[rows]))) > 1 and hours[rows[0]] > 0]
    repeats = sum(int((hours[rows] > 0).sum()) - 1 for rows in routed)
    distinct = len({hours[rows[0]] for rows in routed})
    header = export.header("processing_time")
    if routed and (export.header_says("processing_time", "tot") or (repeats >= COINCIDENCES and distinct > 2)):
        export.operations.move("processing_time", "total_time")
        export.warn(
            f"{header} does not vary within a job, so it was read as the job's total, shared equally among its "
            f"in-house steps; if it is each step's own, pass --column processing_time={header}"
        )
    elif distinct > 1 or (routed and not repeats):
        export.warn(
            f"{header} does not vary within a job, and was read as each step's own time; "
            f"if it is the job's total, pass --column total_time={header}"
        )


def settle_setups_beside_totals(export: Export) -> None:
    """Take the totals of jobs with one row as their step's hours, which may hold its setup. Warn of any others."""
    if not export.guessed("total_time") or export.has("processing_time"):
        return
    if not export.positive("setup_time").any() or export.positive("unit_time").any():
        return
    if all(len(rows) == 1 for rows in export.rows_by_job()):
        export.operations.move("total_time", "processing_time")
    else:
        both = f"{export.header('setup_time')} is added to each step's share of {export.header('total_time')}"
        export.warn(f"{both}; if the total includes the setups, delete their column")


def avoid_counting_twice(export: Export) -> None:
    """Drop times per piece and setups that a step's hours already hold."""
    is_named = not export.guessed("processing_time") and not export.header_says("processing_time", "tot")
    if is_named and not export.guessed("unit_time"):
        return
    hours, has_hours = export["processing_time"], export.positive("processing_time")
    run = export["unit_time"] * np.nan_to_num(export.of_job("quantity"), nan=1.0)
    setup = np.nan_to_num(export["setup_time"])
    twice = has_hours & (run > 0)
    differ = twice & ~_agree(hours, run) & ~_agree(hours, run + setup)
    if is_named and differ.any():
        both = f"{export.header('unit_time')} × the quantity is added to {export.header('processing_time')}"
        export.warn(f"{both} in {export.describe(twice)}; if that includes it, delete one of the two columns")
        return
    holds_setup = export.header_says("processing_time", "tot") and (setup <= hours)[has_hours].all()
    holds_setup = holds_setup or (twice.any() and _agree(hours, run + setup)[twice].all())
    header = export.header("processing_time")
    if twice.any() and export.guessed("unit_time"):
        export.clear("unit_time", twice)
        export.note(f"{export.header('unit_time')} is not used where {header} gives the time for the whole quantity")
        if differ.any():
            export.warn(
                f"{header} is not {export.header('unit_time')} × the quantity in {export.describe(differ)}, and was "
                f"taken alone; to add the two, pass --column unit_time={export.header('unit_time')}"
            )
    if holds_setup and (has_hours & (setup > 0)).any():
        export.clear("setup_time", has_hours)
        export.warn(
            f"{header} was taken to include {export.header('setup_time')}; if it does not, rename it to run time"
        )


def check_for_times(export: Export) -> None:
    """Object to times per piece without a quantity, and to a sheet that does not say how long anything takes."""
    sheets, faults = export.job_sheets, export.draft.faults
    if export.positive("unit_time").any() and not any("quantity" in sheet.headers for sheet in sheets):
        advice = "add one, or name it with --column quantity=HEADER"
        if export.operations.headers.get("unit_time") != "unit_time":
            message = f"it is a time per piece, but no column has a quantity; {advice}"
            faults.append(export.operations.fault(None, "unit_time", message))
    if any(name in sheet.headers for sheet in sheets for name in TIMES):
        return
    unused = format_names([repr(header) for header in export.unused_numbers()], 12)
    advice = f"if one of {unused} does, pass --column processing_time=HEADER; else " if unused else ""
    message = f"no column says how long the work takes; {advice}add one, or a sheet of routings by job or by part"
    has_due_dates = any("due_date" in sheet.headers for sheet in sheets)
    if has_due_dates and not any("outsourcing_cost" in sheet.headers for sheet in sheets):
        export.warn(f"{message}. Until then the plan shows only what is late whatever the load")
    else:
        faults.append(export.operations.fault(None, "processing_time", message))


def warn_of_unused_times(export: Export) -> None:
    """Warn of columns of hours or minutes that are not used, unless they are plainly a record of the past."""
    if not any(export.has(name) for name in TIMES):
        return
    timed = [header for header in export.unused_numbers() if re.search(TIME_WORDS, header, re.IGNORECASE)]
    if unused := [repr(header) for header in timed if not re.search(OTHER_TIMES, header, re.IGNORECASE)]:
        way_out = "--column setup_time=HEADER, or likewise processing_time, unit_time or lead_time"
        export.warn(f"the times in {format_names(unused)} are not planned for; to have one honoured, pass {way_out}")


def _varies_within_a_job(export: Export, column: str) -> bool:
    given = ~np.isnan(export[column])
    jobs = export["job"][given].tolist()
    return len(set(zip(jobs, export[column][given].tolist(), strict=True))) > len(set(jobs))


def _agree(first: Floats, second: Floats) -> Mask:
    return np.isclose(first, second, rtol=AGREEMENT, atol=0)
