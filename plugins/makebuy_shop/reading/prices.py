"""Prices as exports give them: as 0 where there is none, in one column for jobs and steps, or not at all."""

from __future__ import annotations

import numpy as np

from makebuy import format_names
from makebuy_shop.reading.sheet import Export


def drop_zero_prices(export: Export) -> None:
    """Read a price of 0 under an export's own header as no quote, rather than as work done for nothing."""
    for sheet in export.job_sheets if export.draft.exported else ():
        for column in ("step_price", "outsourcing_cost"):
            header = sheet.headers.get(column, column)
            if header != column and (zero := sheet.columns[column] == 0).any():
                sheet.columns[column] = np.where(zero, np.nan, sheet.columns[column])
                advice = f"if the work is really free, head the column {column}"
                export.draft.warnings.append(f"{sheet.source}: read 0 in {header!r} as no quote; {advice}")


def recognise_step_prices(export: Export) -> None:
    """Read the subcontractor's price as a step's, where it stands on outside steps or on one of several rows."""
    if not export.guessed("outsourcing_cost") or export.has("step_price"):
        return
    priced = ~np.isnan(export["outsourcing_cost"])
    sent_out = (export["supplier"] != "") | export.positive("lead_time")
    routed = [rows for rows in export.rows_by_job() if len(rows) > 1 and priced[rows].any()]
    on_some_rows = [rows for rows in routed if not priced[rows].all()]
    header = export.header("outsourcing_cost")
    if on_some_rows and sent_out[priced].all():
        export.operations.move("outsourcing_cost", "step_price")
        export.warn(
            f"{header} stands only on steps that have a vendor, so it was read as their price; "
            f"if it is the whole job's, pass --column outsourcing_cost={header}"
        )
    elif any(priced[rows[1:]].any() for rows in on_some_rows):
        export.warn(
            f"{header} stands on only some of a job's rows, and was read as the price of the whole job; "
            f"if it is the step's, pass --column step_price={header}"
        )


def has_prices(export: Export) -> bool:
    """Return whether anything has a subcontractor's price, counting a column that could not be read."""
    for sheet in export.job_sheets:
        for column in {"step_price", "outsourcing_cost"} & set(sheet.headers):
            if column not in sheet.columns or not np.isnan(sheet.columns[column]).all():
                return True
    return export.draft.settings["outsourcing_rate"] is not None


def check_for_prices(export: Export) -> None:
    """Say that no prices were found, and which columns might hold them."""
    if has_prices(export):
        return
    candidates = [repr(header) for header in export.unused_numbers()]
    if export.has("cost") and export.operations.headers["cost"].lower() == "cost":
        candidates.insert(0, f"{export.header('cost')} (read as our own cost)")
    flag = "--column outsourcing_cost=HEADER"
    advice = f"if a column holds them, name it with {flag}"
    if candidates:
        advice = f"the unused columns of numbers are {format_names(candidates, 12)}; if one is the price, pass {flag}"
    export.warn(f"no prices were found for buying a job or a step; {advice}")
