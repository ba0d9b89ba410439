"""The settings and tables of an instance."""

from dataclasses import replace

from makebuy import Field, TableSpec
from makebuy.scheduling import CALENDAR, DUE_DATE, JOB, LINE, OUTSOURCING_COST, PIN, PROCESSING_TIME, STATUS
from makebuy_shop import headers


def _amount(name: str, help: str, unit: str, aliases: tuple[str, ...] = (), default: float | None = None) -> Field:
    return Field(name, "number", help, default=default, unit=unit, aliases=aliases, minimum=0)


def _label(name: str, help: str, aliases: tuple[str, ...] = ()) -> Field:
    return Field(name, "text", help, default=None, aliases=aliases)


_JOB = replace(JOB, aliases=headers.JOB)
_MACHINE = Field("machine", "text", "The machine or work centre.", aliases=(*headers.MACHINE, "name", "id"))
_UNIT_TIME = _amount("unit_time", "Time on the machine for each piece.", "time a piece", headers.UNIT_TIME)
_DUE_DATE = replace(DUE_DATE, default=None, aliases=headers.DUE, combine="least")
_LINE = replace(LINE, help="The order's line, where an order has several.")

SETTINGS = (
    *CALENDAR,
    _amount("tardiness_cost", "The price of a day late (of a unit of time without start), where a job has none.", ""),
    _amount("outsourcing_rate", "The price for each hour of a job's in-house work, where a job has no price.", ""),
    _amount(
        "makespan_cost", "The price of each day (each unit of time without start) to the last finish.", "", (), 0.0
    ),
    _amount("budget", "The most that may be spent on outsourcing.", "money"),
    Field("early_changeover", "boolean", "Whether a changeover may begin before its job is there.", default=False),
)

OPERATIONS = TableSpec(
    "operations",
    "The steps of every job, a row for each way to do a step. The sheet may also hold the columns of jobs.",
    (
        _JOB,
        _label("step", "The step's number. Without this column, a job's rows are its steps in order.", headers.STEP),
        _label("alternative", "Rows of one step with different labels here are ways to do it.", headers.ALTERNATIVE),
        _label("machine", "The machine or work centre.", headers.MACHINE),
        replace(
            PROCESSING_TIME,
            help="Time on the machine for the whole quantity.",
            default=None,
            aliases=headers.PROCESSING,
        ),
        _UNIT_TIME,
        _amount("setup_time", "Time to set up, whatever ran before.", "time", headers.SETUP),
        _label("family", "The kind of work, which decides the changeovers.", headers.FAMILY),
        _amount("cost", "What the row costs beside the machine's hours.", "money", headers.COST),
        _label("supplier", "Who does the step outside.", headers.SUPPLIER),
        _amount(
            "lead_time",
            "How long the step takes outside; without start, in the unit of the other times.",
            "calendar days",
            headers.LEAD_TIME,
        ),
        _amount("step_price", "The price of doing the step outside.", "money", headers.STEP_PRICE),
        replace(STATUS, help="How far the step has come.", aliases=headers.STATUS),
    ),
    aliases=("routings", "routing", "routes", "steps", "job operations", "bill of operations", "ops"),
    auxiliary=(
        replace(STATUS, name="operation_status", aliases=headers.OPERATION_STATUS),
        replace(STATUS, name="job_status", aliases=headers.JOB_STATUS),
        replace(_UNIT_TIME, name="second_unit_time"),
        _label("place", "Whether the step is done in-house or outside.", headers.PLACE),
        _LINE,
    ),
)
JOBS = TableSpec(
    "jobs",
    "What holds for a job as a whole.",
    (
        _JOB,
        _amount("quantity", "How many pieces.", "units", headers.QUANTITY, 1.0),
        Field(
            "release_date",
            "moment",
            "When its first step may start.",
            default=None,
            unit="time",
            aliases=headers.RELEASE,
            combine="most",
        ),
        _DUE_DATE,
        replace(
            _DUE_DATE, name="deadline", help="When it must be finished, whatever the price.", aliases=headers.DEADLINE
        ),
        _amount("late_penalty", "What it costs, once, if it is late.", "money", headers.LATE_PENALTY),
        _amount(
            "tardiness_cost",
            "The price of each day begun after its due date (of a unit of time without start).",
            "money a day",
            headers.TARDINESS_COST,
        ),
        replace(OUTSOURCING_COST, default=None, aliases=headers.PRICE),
        _amount(
            "buy_lead_time",
            "When it arrives if it is bought; without start, in the unit of the other times.",
            "calendar days",
            headers.BUY_LEAD_TIME,
        ),
        _amount(
            "total_time",
            "Time to be shared equally among its in-house steps that have none.",
            "time",
            headers.TOTAL_TIME,
        ),
        PIN,
    ),
    key=("job",),
    optional=True,
    aliases=("orders", "order book", "work orders", "sales orders", "production orders", "open orders"),
    within="operations",
    auxiliary=(
        replace(STATUS, name="job_status", aliases=("status", *headers.JOB_STATUS, *headers.STATUS)),
        replace(_DUE_DATE, name="second_due_date", aliases=headers.SECOND_DUE),
        _label("part", "What is made, where the routings are by part.", (*headers.PART, "material")),
        _amount("lead_time", "When it arrives if it is bought.", "calendar days", headers.LEAD_TIME),
        _LINE,
    ),
)
MACHINES = TableSpec(
    "machines",
    "The machines and work centres that differ from the default.",
    (
        _MACHINE,
        Field("count", "integer", "How many identical units it has.", default=1, minimum=1, aliases=headers.COUNT),
        _label("shifts", "When it is open, such as Mon-Fri 06:00-22:00; Sat 06:00-12:00.", headers.SHIFTS),
        _amount("hourly_cost", "The cost of an hour of work on one unit.", "money an hour", headers.HOURLY_COST, 0.0),
        _label("family", "The family that it is set up for now.", (*headers.FAMILY, "current family", "current setup")),
    ),
    auxiliary=(
        Field(
            "hours_per_day",
            "number",
            "The hours of each unit on a workday.",
            default=None,
            unit="hours a day",
            aliases=headers.HOURS_PER_DAY,
            minimum=0.01,
            maximum=24,
        ),
        _label("available_from", "When it first opens.", headers.AVAILABLE_FROM),
        _label("available_until", "When it closes for good.", headers.AVAILABLE_UNTIL),
        _label("capacity", "How much of its time can be used.", headers.CAPACITY),
    ),
    key=("machine",),
    optional=True,
    aliases=("work centers", "work centres", "resources", "equipment"),
)
CHANGEOVERS = TableSpec(
    "changeovers",
    "What it takes to change a machine from one family to another.",
    (
        _label("machine", "The machine; empty means every machine.", headers.MACHINE),
        Field("from_family", "text", "The family that it was set up for.", aliases=("from", "previous family")),
        Field("to_family", "text", "The family of the next step.", aliases=("to", "next family")),
        _amount("time", "How long the changeover takes.", "time", headers.CHANGEOVER_TIME, 0.0),
        _amount("cost", "What it costs beside the machine's hours.", "money", headers.CHANGEOVER_COST, 0.0),
    ),
    key=("machine", "from_family", "to_family"),
    optional=True,
    aliases=("changeover", "changeover times", "setups", "setup matrix"),
)
DOWNTIME = TableSpec(
    "downtime",
    "When a machine is closed, all its units together.",
    (
        _MACHINE,
        Field("from", "moment", "When it closes.", unit="time", aliases=headers.FROM),
        Field(
            "to",
            "moment",
            "When it opens again; a date without a time of day is closed to its end.",
            unit="time",
            aliases=headers.TO,
            exclusive=True,
        ),
    ),
    auxiliary=(
        _label("repeat", "How often it recurs.", headers.REPEAT),
        _label("extent", "How much of the machine is closed.", headers.EXTENT),
    ),
    optional=True,
    aliases=("downtimes", "maintenance", "outages", "closures"),
)
TABLES = (OPERATIONS, JOBS, MACHINES, CHANGEOVERS, DOWNTIME)
