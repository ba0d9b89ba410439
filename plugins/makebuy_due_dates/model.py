"""The declaration. In the paper, processing_time is p, due_date is d and outsourcing_cost is o."""

from dataclasses import replace

from makebuy import Field, Model, TableSpec
from makebuy.scheduling import (
    AUXILIARY,
    CALENDAR,
    DUE_DATE,
    JOB,
    OUTSOURCING_COST,
    PIN,
    PROCESSING_TIME,
    TIMETABLE,
    prepare_jobs,
    timeline,
)
from makebuy_due_dates.charts import gantt, price_against_time
from makebuy_due_dates.encoding import DueDatesEncoding
from makebuy_due_dates.evaluator import DueDatesEvaluator
from makebuy_due_dates.example import example
from makebuy_due_dates.explain import explain
from makebuy_due_dates.features import FEATURES
from makebuy_due_dates.generator import GENERATOR
from makebuy_due_dates.problem import DueDatesProblem
from makebuy_due_dates.programs import PROGRAMS
from makebuy_due_dates.summary import summary

MODEL = Model(
    name="due-dates",
    title="Which jobs to outsource so that one machine meets every due date",
    settings=(
        Field(
            "project_deadline",
            "moment",
            "Replaces the due dates: the jobs are a chain in row order, and the last is due then.",
            default=None,
            unit="time",
        ),
        *CALENDAR,
    ),
    tables=(
        TableSpec(
            "jobs",
            "The order book.",
            (
                JOB,
                PROCESSING_TIME,
                replace(DUE_DATE, default=None, expected=True, unless="project_deadline"),
                replace(OUTSOURCING_COST, default=None, expected=True),
                PIN,
            ),
            key=("job",),
            aliases=("orders", "order book"),
            auxiliary=AUXILIARY,
        ),
    ),
    plan=(
        TableSpec(
            "jobs",
            "Who does each job, and when if we do.",
            TIMETABLE,
            key=("job",),
            aliases=("plan",),
            decisions=("source",),
        ),
    ),
    prepare=prepare_jobs,
    problem=DueDatesProblem,
    evaluator=DueDatesEvaluator,
    encoding=DueDatesEncoding,
    default_solver="dp",
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    charts=(gantt, price_against_time),
    timeline=timeline,
    explain=explain,
    formulations=PROGRAMS,
)
