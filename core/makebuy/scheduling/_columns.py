"""The declarations, with the headers that order books usually have."""

from dataclasses import replace

from makebuy._schema.fields import Field
from makebuy._schema.status import STATUS
from makebuy.scheduling._calendar import week_mask


def _phrases(firsts: str, seconds: str) -> tuple[str, ...]:
    return tuple(f"{first} {second}".strip() for first in firsts.split(",") for second in seconds.split(","))


JOB = Field(
    "job",
    "text",
    "The job's name or number.",
    aliases=(
        *_phrases("job,work order,works order,order,wo,shop order,production order,task", "id,number,,code,ref,name"),
        *("id", "name", "ref", "reference", "part number", "item", "number"),
        *("sales order", "so", "manufacturing order", "mo", "customer order", "part", "sku", "product", "* order"),
    ),
)
PROCESSING_TIME = Field(
    "processing_time",
    "number",
    "Time on our machine; hours if due dates are dates.",
    unit="time",
    minimum=0,
    aliases=(
        *_phrases(
            "processing,process,machine,machining,run,production,work,in-house,estimated,total,estimated total,"
            "planned,standard,labour,labor,in-house processing",
            "time,hours,minutes",
        ),
        *("duration", "hours", "minutes", "time", "runtime", "p"),
        *("* run time", "* processing time", "* duration"),
    ),
)
DUE_DATE = Field(
    "due_date",
    "moment",
    "When the job is due: a time from now, or a calendar date.",
    unit="time",
    aliases=(
        *_phrases("promised,promise,required,need,ship,delivery,customer due,order due", "date"),
        *("due by", "due on", "due in", "due time", "due hour", "due hours", "date due", "need by", "ship by"),
        *("required by", "due", "deadline", "promised", "d"),
        *("* due date", "* delivery date", "* ship date", "* promised date", "* promise date", "* required date"),
        *("* need by date", "* ship by date", "* due by date", "* requested date"),
    ),
)
OUTSOURCING_COST = Field(
    "outsourcing_cost",
    "number",
    "The subcontractor's price for the job.",
    unit="money",
    minimum=0,
    aliases=(
        *_phrases(
            "outsourcing,outsource,outsourced,subcontract,subcontractor,subcontracting,subcon,sub,buy,vendor,supplier,"
            "outside,external,purchase",
            "cost,price,quote",
        ),
        *("cost to outsource", "price", "quote", "cost"),
    ),
)
PIN = Field(
    "pin",
    "text",
    "Whether the job must be made or must be bought; empty leaves it open.",
    default=None,
    choices=("make", "buy"),
    aliases=("pinned", "must", "must be", "fixed source", "force", "forced", "? make or buy", "? make buy"),
    synonyms=dict.fromkeys(("in house", "inhouse", "internal"), "make")
    | dict.fromkeys(("outsource", "subcontract", "external"), "buy"),
)
LINE = Field(
    "line",
    "text",
    "The order's line, which names a job together with the order.",
    default=None,
    aliases=(
        *_phrases("line,order line,so line,line item", "number,"),
        *("position", "pos", "item line", "release number", "job suffix", "suffix", "assembly", "assembly sequence"),
    ),
)
AUXILIARY = (
    STATUS,
    # With one row for each job, what is made tells an order's lines apart too.
    replace(LINE, aliases=(*LINE.aliases, "item", "part", "sku", "product")),
    Field(
        "quantity",
        "number",
        "How many pieces; times and prices per piece are multiplied by it.",
        default=None,
        unit="units",
        minimum=0,
        aliases=(
            *_phrases("make,order,job,production,required,open,remaining", "quantity"),
            "quantity ordered",
            "lot size",
            "batch size",
            "pieces",
            "pcs",
            "units",
        ),
    ),
)

CALENDAR = (
    Field("start", "date", "Work begins on the morning of this date.", default=None, aliases=("start date",)),
    Field("hours_per_day", "number", "Working hours in a workday.", default=8.0, unit="time", minimum=0.01, maximum=24),
    Field(
        "workdays", "text", "The days that are worked: Mon-Sat, or Mon, Wed, Fri.", default="Mon-Fri", check=week_mask
    ),
    Field(
        "holidays",
        "dates",
        "Dates that are not worked.",
        default=(),
        aliases=(
            *_phrases("bank,public,company,plant", "holidays"),
            *_phrases("holiday", ",list,calendar,dates"),
            "non working days",
        ),
    ),
)

TIMETABLE = (
    JOB,
    Field("source", "text", "Who does the job.", choices=("make", "buy"), aliases=("decision", "make or buy")),
    Field("start", "number", "When it starts; left empty, the jobs are put in order.", default=None, unit="time"),
    Field("finish", "number", "When it ends.", default=None, unit="time"),
    Field("start_date", "date", "With a calendar, the day it starts. Derived from start.", default=None),
    Field("finish_date", "date", "With a calendar, the day it ends. Derived from finish.", default=None),
)
