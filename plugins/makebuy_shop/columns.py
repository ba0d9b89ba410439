"""The settings and tables of an instance, with the headers that exports usually have."""

from dataclasses import replace

from makebuy import Field, TableSpec
from makebuy.scheduling import CALENDAR, DUE_DATE, JOB, OUTSOURCING_COST, PIN, PROCESSING_TIME


def _amount(name: str, help: str, unit: str = "", default: float | None = None) -> Field:
    return Field(name, "number", help, default=default, unit=unit, minimum=0)


def _label(name: str, help: str) -> Field:
    return Field(name, "text", help, default=None)


SETTINGS = (
    *CALENDAR,
    _amount("tardiness_cost", "The price of a day late (of a unit of time without start), where a job has none."),
    _amount("outsourcing_rate", "The price for each hour of a job's in-house work, where a job has no price."),
    _amount("makespan_cost", "The price of each day (each unit of time without start) to the last finish.", "", 0.0),
    _amount("budget", "The most that may be spent on outsourcing.", "money"),
    Field("early_changeover", "boolean", "Whether a changeover may begin before its job is there.", default=False),
)

OPERATIONS = TableSpec(
    "operations",
    "The steps of every job, a row for each way to do a step.",
    (
        JOB,
        _label("step", "The step's number. Without this column, a job's rows are its steps in order."),
        _label("alternative", "Rows of one step with different labels here are ways to do it."),
        _label("machine", "The machine or work centre."),
        replace(PROCESSING_TIME, help="Time on the machine for the whole quantity.", default=None),
        _amount("unit_time", "Time on the machine for each piece.", "time"),
        _amount("setup_time", "Time to set up, whatever ran before.", "time"),
        _label("family", "The kind of work, which decides the changeovers."),
        _amount("cost", "What the row costs beside the machine's hours.", "money"),
        _label("supplier", "Who does the step outside."),
        _amount("lead_time", "How long the step takes outside: calendar days if start is set."),
        _amount("step_price", "The price of doing the step outside.", "money"),
        replace(_label("status", "How far the step has come."), choices=("open", "running", "done", "cancelled")),
    ),
)
JOBS = TableSpec(
    "jobs",
    "What holds for a job as a whole.",
    (
        JOB,
        _amount("quantity", "How many pieces.", "", 1.0),
        Field("release_date", "moment", "When its first step may start.", default=None, unit="time"),
        replace(DUE_DATE, default=None, aliases=tuple(name for name in DUE_DATE.aliases if name != "deadline")),
        Field("deadline", "moment", "When it must be finished, whatever the price.", default=None, unit="time"),
        _amount("late_penalty", "What it costs, once, if it is late.", "money"),
        _amount("tardiness_cost", "The price of each day begun after its due date (of a unit of time without start)."),
        replace(OUTSOURCING_COST, default=None),
        _amount("buy_lead_time", "When it arrives if it is bought: calendar days if start is set."),
        _amount("total_time", "Time to be shared equally among its in-house steps that have none.", "time"),
        PIN,
    ),
    key=("job",),
    optional=True,
)
MACHINES = TableSpec(
    "machines",
    "The machines and work centres that differ from the default.",
    (
        Field("machine", "text", "The machine or work centre."),
        Field("count", "integer", "How many identical units it has.", default=1, minimum=1),
        _label("shifts", "When it is open, such as Mon-Fri 06:00-22:00; Sat 06:00-12:00."),
        _amount("hourly_cost", "The cost of an hour of work on one unit.", "", 0.0),
        _label("family", "The family that it is set up for now."),
    ),
    key=("machine",),
    optional=True,
)
CHANGEOVERS = TableSpec(
    "changeovers",
    "What it takes to change a machine from one family to another.",
    (
        _label("machine", "The machine; empty means every machine."),
        Field("from_family", "text", "The family that it was set up for."),
        Field("to_family", "text", "The family of the next step."),
        _amount("time", "How long the changeover takes.", "time", 0.0),
        _amount("cost", "What it costs beside the machine's hours.", "money", 0.0),
    ),
    key=("machine", "from_family", "to_family"),
    optional=True,
)
DOWNTIME = TableSpec(
    "downtime",
    "When a machine is closed, all its units together.",
    (
        Field("machine", "text", "The machine or work centre."),
        Field("from", "moment", "When it closes.", unit="time"),
        Field("to", "moment", "When it opens again; a date without a time of day is closed to its end.", unit="time"),
    ),
    optional=True,
)
TABLES = (OPERATIONS, JOBS, MACHINES, CHANGEOVERS, DOWNTIME)
