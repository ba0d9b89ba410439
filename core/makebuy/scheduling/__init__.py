"""What models of jobs on one machine share: their columns, a working calendar, timetables and how they are shown."""

from makebuy._schema.status import STATUS
from makebuy.scheduling._calendar import week_mask
from makebuy.scheduling._chart import gantt
from makebuy.scheduling._columns import (
    AUXILIARY,
    CALENDAR,
    DUE_DATE,
    JOB,
    LINE,
    OUTSOURCING_COST,
    PIN,
    PROCESSING_TIME,
    TIMETABLE,
)
from makebuy.scheduling._jobs import Jobs, draw_due_dates
from makebuy.scheduling._preparation import prepare_jobs
from makebuy.scheduling._program import add_running_total, solve_whole
from makebuy.scheduling._sections import job_sections
from makebuy.scheduling._sums import ROUNDING, running_total
from makebuy.scheduling._timeline import timeline
from makebuy.scheduling._timetable import Timetable

__all__ = [
    "AUXILIARY",
    "CALENDAR",
    "DUE_DATE",
    "JOB",
    "LINE",
    "OUTSOURCING_COST",
    "PIN",
    "PROCESSING_TIME",
    "ROUNDING",
    "STATUS",
    "TIMETABLE",
    "Jobs",
    "Timetable",
    "add_running_total",
    "draw_due_dates",
    "gantt",
    "job_sections",
    "prepare_jobs",
    "running_total",
    "solve_whole",
    "timeline",
    "week_mask",
]
