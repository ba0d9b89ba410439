"""Steps as exports give them: by part rather than by job, by name rather than by number, and with two statuses."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from makebuy import format_names
from makebuy_shop.instance.routings import natural_order
from makebuy_shop.reading.sheet import Export, only_carry

CLOSED = ("done", "cancelled")
MOST_FAULTS = 21


def route_by_part(export: Export) -> None:
    """Give each order the routing of its part, if the sheet of operations names parts and not jobs."""
    orders = export.jobs
    only_carry(export.operations, "part")
    if orders is None or "part" not in orders.headers:
        return
    routings = defaultdict(list)
    for index, part in enumerate(export["job"].tolist()):
        routings[part.casefold()].append(index)
    jobs, parts = orders.columns["job"].tolist(), orders.columns["part"].tolist()
    by_job = sum(job.casefold() in routings for job in jobs)
    if by_job >= sum(part.casefold() in routings for part in parts):
        only_carry(orders, "part")
        return
    is_open = ~np.isin(orders.columns.get("job_status", np.full(len(orders), "")), CLOSED)
    unknown = [index for index, part in enumerate(parts) if part.casefold() not in routings and is_open[index]]
    for index in unknown[:MOST_FAULTS]:
        message = f"{parts[index]!r} has no routing in {export.operations.source}"
        export.draft.faults.append(orders.fault(index, "part", message))
    steps = [
        (job, row) for job, part in dict(zip(jobs, parts, strict=True)).items() for row in routings[part.casefold()]
    ]
    export.operations.keep(np.array([row for _, row in steps], np.intp))
    export["job"] = np.array([job for job, _ in steps], dtype=object)
    export.note(f"each order has the routing of its {orders.headers['part']!r}")
    only_carry(orders, "part")


def settle_statuses(export: Export) -> None:
    """Leave one status for each step. Beside the step's own, a plain Status is its job's, and closes all its steps."""
    columns = export.operations.columns
    of_jobs = [
        (sheet.columns["job"], sheet.columns["job_status"])
        for sheet in export.job_sheets
        if "job_status" in sheet.headers
    ]
    if export.has("operation_status"):
        if export.has("status"):
            of_jobs.append((export["job"], export["status"]))
            export.operations.headers.setdefault("job_status", export.operations.headers["status"])
        export["status"] = columns.pop("operation_status")
        export.operations.headers["status"] = export.operations.headers.pop("operation_status")
    elif export.draft.exported and _on_first_rows_only(export):
        of_jobs.append((export["job"], export["status"]))
        export.warn(
            f"{export.header('status')} stands on each job's first row only, so it was taken as the whole job's"
        )
    for jobs, statuses in of_jobs:
        _close_jobs(export, jobs.tolist(), statuses.tolist())


def number_named_steps(export: Export) -> None:
    """Put a number before steps that are named Saw or Mill, so that they run in the order of their rows."""
    labels = set(export["step"].tolist()) - {""}
    numbered = [re.fullmatch(r"(\D*?)\W*[0-9].*", label, re.DOTALL) for label in labels]
    prefixes = {found[1].casefold() if found else None for found in numbered}
    lettered = all(len(label) == 1 for label in labels)
    if len(prefixes) <= 1 and all(numbered):
        return
    if export.operations.headers.get("step", "step") == "step" or lettered:
        _warn_of_alphabetical_steps(export)
        return
    # Rows that a join repeated, and a step's alternatives, keep one number.
    details = zip(*(export[name].astype(str) for name in ("machine", "processing_time", "unit_time")), strict=True)
    positions: dict[str, dict[object, int]] = defaultdict(dict)
    steps = []
    for job, step, alternative, detail in zip(
        export["job"], export["step"], export["alternative"], details, strict=True
    ):
        known = positions[job]
        position = known.setdefault(step if alternative else (step, detail), len(known) + 1)
        steps.append(f"{position} {step}" if step else "")
    export["step"] = np.array(steps, dtype=object)
    if any(len(known) > 1 for known in positions.values()):
        export.warn(
            f"{export.header('step')} holds names, not numbers, so a job's steps run in the order of their rows"
        )
    if not export.has("machine") and len(labels) > 1:
        way_out = f"if they are machines, pass --column machine={export.header('step')}"
        export.warn(f"no column names a machine, so {format_names(sorted(labels), 3)} share one; {way_out}")


def _warn_of_alphabetical_steps(export: Export) -> None:
    """Warn of the jobs whose steps are sorted by their names into another order than that of their rows."""
    reordered = []
    for rows in export.rows_by_job():
        labels = list(dict.fromkeys(filter(None, export["step"][rows].tolist())))
        is_named = any(not label[0].isdigit() for label in labels)
        if is_named and labels != sorted(labels, key=natural_order):
            reordered.append(export["job"][rows[0]])
    if reordered:
        export.warn(
            f"the steps of {format_names(reordered)} run in the alphabetical order of {export.header('step')}, "
            "and not in that of their rows; to choose their order, number them"
        )


def warn_of_alternatives(export: Export) -> None:
    """Warn of other machines for a step that stand in a column of their own, or in a list in one cell."""
    way_out = "to offer a choice, give the step a row for each machine, with different labels in a column alternative"
    for header, cells in export.operations.carried.items():
        if re.match(r"(?i)(alt|eligible|backup).*(machine|work.?cent|resource)", header) and any(cells.tolist()):
            export.warn(f"{header!r} is not used; {way_out}")
    names = set(export["machine"].tolist())
    lists = [name for name in sorted(names) if re.search("[|;]", name) or names & _listed(name)]
    if lists:
        export.warn(f"{format_names([repr(name) for name in lists])} is planned as a machine of its own; {way_out}")


def _listed(name: str) -> set[str]:
    return {part.strip() for part in re.split(r"[,/]|\bor\b", name)} - {name, ""}


def _on_first_rows_only(export: Export) -> bool:
    """Return whether every job has a status on its first row alone, though some have several rows and are open."""
    if not export.has("status"):
        return False
    statuses = [export["status"][rows].tolist() for rows in export.rows_by_job()]
    several = [of_job for of_job in statuses if len(of_job) > 1]
    first_only = all(of_job[0] and not any(of_job[1:]) for of_job in statuses)
    return first_only and any(of_job[0] in ("open", "cancelled") for of_job in several)


def _close_jobs(export: Export, jobs: list[str], statuses: list[str]) -> None:
    """Bring a closed job's status down to its steps. A job that some row calls open is not closed."""
    still_open = {job for job, status in zip(jobs, statuses, strict=True) if status and status not in CLOSED}
    closed = {job: status for job, status in zip(jobs, statuses, strict=True) if status and job not in still_open}
    own = zip(export["job"].tolist(), export["status"].tolist(), strict=True)
    export["status"] = np.array(
        [status if status in CLOSED else closed.get(job, status) for job, status in own], object
    )
