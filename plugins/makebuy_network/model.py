"""The declaration of the network model."""

from makebuy import Draft, Field, Model, Result, Summary, TableSpec
from makebuy.scheduling import STATUS
from makebuy_network.charts import flows_between_firms, profit_by_firm, rates_and_stops
from makebuy_network.encoding import NetworkEncoding
from makebuy_network.evaluator import NetworkEvaluator
from makebuy_network.example import example
from makebuy_network.features import FEATURES
from makebuy_network.generator import GENERATOR
from makebuy_network.problem import NetworkProblem
from makebuy_network.programs import PROGRAMS
from makebuy_network.summary import summary

FIRM_NAMES = ("company", "plant", "partner", "firm name", "company name", "name")
LARGEST = 1e15
"""The limit on every amount, so that no cost overflows."""

SETTINGS = (
    Field(
        "price_covers_shortage",
        "boolean",
        "Whether a derived price also marks up the cost of the units that the reference plan loses.",
        default=False,
        added=True,
    ),
)

FIRMS = TableSpec(
    "firms",
    "One row per firm. Each runs one machine.",
    (
        Field("firm", "text", "The firm's name.", aliases=FIRM_NAMES),
        Field(
            "role",
            "text",
            "An outsourcer may buy, and loses the sales it cannot serve. A subcontractor must serve its own orders, "
            "and may sell what is left.",
            choices=("outsourcer", "subcontractor"),
            aliases=("type", "kind"),
        ),
        Field(
            "max_rate",
            "number",
            "The most the machine can make.",
            unit="units a day",
            above=0,
            maximum=LARGEST,
            aliases=("maximum rate", "max production rate", "capacity", "daily capacity", "umax"),
        ),
        Field(
            "shape",
            "number",
            "The Weibull shape of its failures. Above 1, an older machine fails more often.",
            above=0,
            aliases=("weibull shape", "shape parameter"),
        ),
        Field(
            "holding_cost",
            "number",
            "The cost of keeping stock.",
            unit="money a unit a day",
            minimum=0,
            maximum=LARGEST,
            aliases=("storage cost", "carrying cost", "inventory cost"),
        ),
        Field(
            "margin",
            "fraction",
            "The mark-up on cost in a derived price or quote.",
            minimum=0,
            maximum=5,  # So that 38, meant as 38%, is refused.
            aliases=("markup", "profit margin", "margin rate"),
        ),
        Field(
            "initial_stock",
            "number",
            "Stock before day 1.",
            default=0.0,
            unit="units",
            minimum=0,
            maximum=LARGEST,
            aliases=("opening stock", "starting stock", "initial inventory", "on hand", "stock"),
        ),
        Field(
            "shortage_premium",
            "fraction",
            "Outsourcers: a lost unit costs price × (1 + this), on top of the lost sale.",
            default=0.0,
            minimum=0,
            maximum=LARGEST,
            aliases=("shortage penalty", "stockout premium"),
        ),
        Field(
            "price",
            "number",
            "What its own customers pay. If empty, its reference cost per unit plus the margin.",
            default=None,
            unit="money a unit",
            minimum=0,
            maximum=LARGEST,
            aliases=("selling price", "sales price", "unit price"),
        ),
        Field(
            "quote",
            "number",
            "Subcontractors: what outsourcers pay. If empty, its extra cost per unit delivered plus the margin.",
            default=None,
            unit="money a unit",
            minimum=0,
            maximum=LARGEST,
            aliases=("quoted price", "subcontract price", "transfer price"),
        ),
    ),
    key=("firm",),
    aliases=("companies", "partners", "plants"),
)

LEVELS = TableSpec(
    "levels",
    "Each firm's costs by band of rate. A run uses the lowest band that holds its rate.",
    (
        Field("firm", "text", "Whose level this is.", refers="firms", aliases=FIRM_NAMES),
        Field(
            "up_to",
            "fraction",
            "The top of the band, as a fraction of the max rate. A firm's last is 1.",
            above=0,
            maximum=1,
            aliases=("utilisation", "utilization", "load"),
        ),
        Field(
            "unit_cost",
            "number",
            "The cost of making a unit.",
            unit="money a unit",
            minimum=0,
            maximum=LARGEST,
            aliases=("production cost", "cost per unit", "variable cost"),
        ),
        Field(
            "maintenance_cost",
            "number",
            "The cost of the stop that ends a run.",
            unit="money",
            minimum=0,
            maximum=LARGEST,
            aliases=("preventive maintenance cost", "pm cost", "service cost"),
        ),
        Field(
            "repair_cost",
            "number",
            "The cost of a breakdown.",
            unit="money",
            minimum=0,
            maximum=LARGEST,
            aliases=("corrective maintenance cost", "cm cost", "breakdown cost"),
        ),
        Field(
            "scale",
            "number",
            "The Weibull scale: the length of run that expects one breakdown at the max rate.",
            unit="days",
            above=0,
            aliases=("weibull scale", "scale parameter", "characteristic life"),
        ),
    ),
    key=("firm", "up_to"),
    aliases=("cost levels", "bands"),
)

ORDERS = TableSpec(
    "orders",
    "What each firm's own customers want. Orders of one firm on one day add up.",
    (
        Field("firm", "text", "Who has the order.", refers="firms", aliases=FIRM_NAMES),
        Field(
            "due_day",
            "integer",
            "It is due at the end of this day. The last due day is the horizon.",
            unit="days",
            minimum=1,
            maximum=100_000,
            aliases=("due", "day", "delivery day", "due date"),
        ),
        Field(
            "quantity",
            "number",
            "How much is ordered.",
            unit="units",
            minimum=0,
            maximum=LARGEST,
            aliases=("qty", "units", "demand", "order quantity", "order qty"),
        ),
    ),
    aliases=("demand", "demands"),
    across=("due_day", "quantity"),
    auxiliary=(STATUS,),
)

# Plans are declared loosely, so that a half day or a negative rate is a violation in words and not unreadable input.
RUNS = TableSpec(
    "runs",
    "Stretches at one rate, each ending in a maintenance stop. A firm's runs cover the horizon.",
    (
        Field("firm", "text", "Whose machine.", aliases=FIRM_NAMES),
        Field("start", "number", "The run starts after this day; 0 is the beginning.", aliases=("from",)),
        Field("end", "number", "Its last day.", aliases=("to", "finish")),
        Field("rate", "number", "Its output.", unit="units a day", aliases=("production rate",)),
    ),
    key=("firm", "start"),
)

DELIVERIES = TableSpec(
    "deliveries",
    "What subcontractors sell to outsourcers.",
    (
        Field("subcontractor", "text", "Who sells.", aliases=("seller", "supplier", "from")),
        Field("outsourcer", "text", "Who buys.", aliases=("buyer", "customer", "to")),
        Field("day", "number", "A due day of the outsourcer.", aliases=("delivery day",)),
        Field("quantity", "number", "How much, in whole units.", unit="units", aliases=("qty", "units")),
    ),
    key=("subcontractor", "outsourcer", "day"),
    optional=True,
)

DAY_NUMBERS = range(40_000, 60_000)
"""The numbers by which a spreadsheet knows the days from 2009 to 2064."""


def _refuse_day_numbers(draft: Draft) -> None:
    """Refuse due days that are a spreadsheet's dates without their format, and not a horizon of over a century."""
    orders = draft.tables["orders"]
    days = orders.columns["due_day"].tolist()
    if draft.exported and 2 * sum(day in DAY_NUMBERS for day in days) > len(days):
        row = next(row for row, day in enumerate(days) if day in DAY_NUMBERS)
        message = f"{days[row]} looks like a spreadsheet's date; number the days from 1, the first day of the plan"
        draft.faults.append(orders.fault(row, "due_day", message))


def _explain(problem: NetworkProblem, result: Result, time_limit: float) -> Summary:
    # This loads the kernels.
    from makebuy_network.explain import explain

    return explain(problem, result, time_limit)


MODEL = Model(
    name="network",
    title="Rates, maintenance and contracts among many outsourcers and subcontractors",
    sense="max",
    objective="profit",
    settings=SETTINGS,
    tables=(FIRMS, LEVELS, ORDERS),
    plan=(RUNS, DELIVERIES),
    prepare=_refuse_day_numbers,
    problem=NetworkProblem,
    evaluator=NetworkEvaluator,
    encoding=NetworkEncoding,
    default_solver="column-generation",
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    charts=(profit_by_firm, flows_between_firms, rates_and_stops),
    explain=_explain,
    formulations=PROGRAMS,
)
