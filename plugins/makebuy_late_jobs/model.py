"""The declaration. In the paper, our time, cost and delivery are p₀, w₀, s₀, and the subcontractor's p₁, w₁, s₁."""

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
    timeline,
)
from makebuy_late_jobs.charts import gantt
from makebuy_late_jobs.encoding import LateJobsEncoding
from makebuy_late_jobs.evaluator import LateJobsEvaluator
from makebuy_late_jobs.example import example
from makebuy_late_jobs.explain import explain
from makebuy_late_jobs.features import FEATURES
from makebuy_late_jobs.generator import GENERATOR
from makebuy_late_jobs.problem import LateJobsProblem, prepare
from makebuy_late_jobs.programs import PROGRAMS
from makebuy_late_jobs.summary import summary

_THEIRS = ("outsourcing", "outsource", "subcontract", "subcontractor", "subcontracting", "sub", "vendor", "supplier")
_DELIVERY = ("delivery time", "delivery hours", "delivery", "shipping time", "transit time", "transport time")

_JOBS = (
    JOB,
    replace(DUE_DATE, default=None, expected=True),
    PROCESSING_TIME,
    Field(
        "production_cost",
        "number",
        "What the job costs us to make.",
        unit="money",
        minimum=0,
        aliases=("in-house cost", "make cost", "internal cost", "own cost", "manufacturing cost", "cost to make"),
    ),
    Field(
        "delivery_time",
        "number",
        "From our shop to the customer.",
        unit="time",
        minimum=0,
        aliases=(*_DELIVERY, *(f"in-house {name}" for name in _DELIVERY)),
    ),
    Field(
        "outsourcing_time",
        "number",
        "What the subcontractor takes, counted from the start.",
        default=None,
        expected=True,
        unit="time",
        minimum=0,
        aliases=tuple(f"{who} {what}" for who in _THEIRS for what in ("time", "hours", "lead time", "processing time")),
    ),
    replace(OUTSOURCING_COST, default=None, expected=True),
    Field(
        "outsourcing_delivery_time",
        "number",
        "From the subcontractor to the customer.",
        default=None,
        expected=True,
        unit="time",
        minimum=0,
        aliases=tuple(f"{who} {what}" for who in _THEIRS for what in _DELIVERY),
    ),
    Field(
        "late_penalty",
        "number",
        "What it costs if the job is late. Given for every job, it replaces tardiness_weight.",
        default=None,
        unit="money",
        minimum=0,
        aliases=("late fee", "lateness penalty", "tardiness penalty", "late cost", "penalty"),
    ),
    PIN,
)
_LATE = Field("late", "boolean", "Whether it reaches the customer after its due date. Derived.", default=False)

MODEL = Model(
    name="late-jobs",
    title="Make, buy or deliver late, with delivery times",
    objective="cost with lateness",
    settings=(
        Field(
            "tardiness_weight",
            "fraction",
            "λ: the objective is λ × late jobs + (1 − λ) × cost.",
            default=0.5,
            minimum=0,
            maximum=1,
            aliases=("lambda",),
        ),
        *CALENDAR,
    ),
    tables=(
        TableSpec(
            "jobs", "The order book.", _JOBS, key=("job",), aliases=("orders", "order book"), auxiliary=AUXILIARY
        ),
    ),
    plan=(
        TableSpec(
            "jobs",
            "Who does each job, and when.",
            (*TIMETABLE, _LATE),
            key=("job",),
            aliases=("plan",),
            decisions=("source", "late"),
        ),
    ),
    prepare=prepare,
    problem=LateJobsProblem,
    evaluator=LateJobsEvaluator,
    encoding=LateJobsEncoding,
    default_solver="dp",
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    charts=(gantt,),
    timeline=timeline,
    explain=explain,
    formulations=PROGRAMS,
)
