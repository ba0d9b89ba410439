"""The declaration. ``columns`` has the instance's settings and tables."""

from makebuy import Field, Model, TableSpec
from makebuy.scheduling import JOB
from makebuy_shop.changes import changes
from makebuy_shop.charts import gantt, load_by_week
from makebuy_shop.columns import SETTINGS, TABLES
from makebuy_shop.encoding import ShopEncoding
from makebuy_shop.evaluator import ShopEvaluator
from makebuy_shop.example import example
from makebuy_shop.explain import explain
from makebuy_shop.features import FEATURES
from makebuy_shop.generator import GENERATOR
from makebuy_shop.problem import ShopProblem
from makebuy_shop.reading import EXTENSION, prepare
from makebuy_shop.solvers.mip import disjunctive
from makebuy_shop.summary import summary
from makebuy_shop.timeline import timeline

_FINISH_AT = Field("finish_at", "datetime", "With a calendar, finish as a date and time. Derived.", default=None)

PLAN = (
    TableSpec(
        "jobs",
        "Who does each job, and when it is finished.",
        (
            JOB,
            Field("source", "text", "Who does the job.", choices=("make", "buy"), aliases=("decision", "make or buy")),
            Field("finish", "number", "When it is finished or arrives. Derived.", default=None),
            Field("late", "boolean", "Whether that is after its due date. Derived.", default=False),
            _FINISH_AT,
        ),
        key=("job",),
        aliases=("plan",),
        decisions=("source",),
    ),
    TableSpec(
        "operations",
        "How and when each step of the made jobs is done.",
        (
            JOB,
            Field("step", "text", "The step; its place in the job, from 1, if the instance numbers none."),
            Field("alternative", "text", "The way to do it that is taken.", default=None),
            Field("machine", "text", "The machine; empty for a step that is done outside.", default=None),
            Field("unit", "integer", "Which of the machine's units, from 1.", default=None),
            Field("supplier", "text", "Who does it outside.", default=None),
            Field("start", "number", "When it starts: with a calendar, hours from 00:00 of start.", default=None),
            Field("finish", "number", "When it ends; it may be left empty.", default=None),
            Field("start_at", "datetime", "With a calendar, start as a date and time. Derived.", default=None),
            _FINISH_AT,
        ),
        key=("job", "step"),
        optional=True,
        decisions=("alternative", "machine", "supplier"),
    ),
)

MODEL = Model(
    name="shop",
    title="Which jobs and steps to buy in a shop with many machines, and when to do the rest",
    settings=SETTINGS,
    tables=TABLES,
    plan=PLAN,
    prepare=prepare,
    extension=EXTENSION,
    problem=ShopProblem,
    evaluator=ShopEvaluator,
    encoding=ShopEncoding,
    default_solver="local-search",
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    changes=changes,
    charts=(gantt, load_by_week),
    timeline=timeline,
    explain=explain,
    formulations={"disjunctive": disjunctive},
)
