"""A model's timeline as the data of the Gantt chart in ``static/gantt.js``."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Problem, Table
from makebuy.scheduling import JOB, OUTSOURCING_COST, PIN
from makebuy_web.pages.wording import as_typed
from makebuy_web.scenarios.editing import jobs_spec
from makebuy_web.scenarios.scenario import Solved

TIMES = ("start", "finish", "due")


def chart_data(solved: Solved, current: Problem) -> dict[str, Any] | None:
    """Lay a plan out by column, with the pins and quotes of the current instance. It is None if there is no chart."""
    problem, result = solved
    if problem.model.timeline is None or not result.plan:
        return None
    timeline = problem.model.timeline(problem, result)
    spec = jobs_spec(current.model)
    own_rows = {row[JOB.name]: row for row in current.tables[spec.name]} if spec else {}
    declared = {field.name for field in spec.columns} if spec else set()
    editable = [field.name for field in (PIN, OUTSOURCING_COST) if field.name in declared]
    jobs = _columns(timeline.jobs)
    for column in editable:
        jobs[column] = [as_typed(own_rows.get(job, {}).get(column)) for job in jobs["job"]]

    # Many lanes share one calendar, which is sent once.
    calendars = {id(table): table for table in timeline.closed.values()}
    return {
        "dated": timeline.jobs["finish"].dtype.kind == "M",
        "editable": editable,
        "jobs": jobs,
        "bars": _columns(timeline.bars),
        "calendars": {str(key): _columns(table) for key, table in calendars.items()},
        "closed": [(lane, str(id(table))) for lane, table in timeline.closed.items()],
    }


def _columns(table: Table) -> dict[str, list[Any]]:
    return {name: _times(column) if name in TIMES else column.tolist() for name, column in table.columns.items()}


def _times(column: NDArray[Any]) -> list[float | None]:
    """Write times as numbers, dates as milliseconds since 1970, and an empty one as None."""
    if column.dtype.kind == "M":
        column = (column - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")
    return [time if np.isfinite(time) else None for time in column.tolist()]
