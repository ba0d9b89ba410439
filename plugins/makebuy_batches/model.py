"""The declaration of the batches model (Han, Lee and Kim 2019)."""

from makebuy import Field, Model, TableSpec
from makebuy.scheduling import STATUS
from makebuy_batches.charts import made_against_bought, supplier_calendar
from makebuy_batches.encoding import BatchesEncoding
from makebuy_batches.evaluator import BatchesEvaluator
from makebuy_batches.example import example
from makebuy_batches.explain import explain
from makebuy_batches.features import FEATURES
from makebuy_batches.generator import GENERATOR
from makebuy_batches.preparation import prepare
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.programs import PROGRAMS
from makebuy_batches.summary import summary

# Period numbers this large still add up exactly, as integers and as floats.
LATEST = 10**15

# Other headers under which users keep these columns.
SUPPLIER = ("supplier name", "supplier id", "farm", "grower", "vendor", "site", "facility")
PRODUCT = ("product name", "product id", "product type", "item", "sku", "article")
DATED = (
    *("month", "date", "day", "year week", "cw", "kw", "wk", "week commencing", "week starting", "week ending"),
    *("week of", "* delivery date", "* due date", "* month", "* week"),
)
PERIOD = ("delivery period", "week", "delivery week", "week no", "due period", *DATED)
START = ("start period", "start week", "placed", "period", "week", "start date", "start month", "month", "date")
QUANTITY = ("qty", "units", "amount", "volume")


def _supplier(help: str, refers: str = "") -> Field:
    """Declare a column of suppliers. One that refers to the suppliers table is not taken from a bare "name"."""
    aliases = SUPPLIER if refers else (*SUPPLIER, "name")
    return Field("supplier", "text", help, aliases=aliases, refers=refers)


def _product(help: str, refers: str = "") -> Field:
    """Declare a column of products. One that refers to the products table is not taken from a bare "name"."""
    aliases = PRODUCT if refers else (*PRODUCT, "name")
    return Field("product", "text", help, aliases=aliases, refers=refers)


def _plant(help: str) -> Field:
    """Declare a column of plants, which an instance with one plant leaves out."""
    return Field("plant", "text", help, default=None, aliases=("plant name", "plant id"), added=True)


YEAR = Field("year", "integer", "The year of a week or month.", default=None, aliases=("yr", "iso year", "jahr"))

SETTINGS = (
    Field(
        "start",
        "text",
        "With dated periods, the first in which a batch may start; if empty, as early as any demand needs.",
        default=None,
        aliases=("start period", "start week", "start date", "first period"),
        added=True,
    ),
    Field(
        "period_length",
        "text",
        "With dated periods, how long one is, where their labels do not show it.",
        default=None,
        choices=("day", "week", "month", "period"),
        added=True,
    ),
)

PRODUCTS = TableSpec(
    "products",
    "What can be made, and how long it takes.",
    (
        _product("The product's name."),
        Field(
            "production_time",
            "integer",
            "Periods from the start of a batch to the arrival of this product.",
            unit="periods",
            aliases=("lead time", "processing time", "growing time", "raising time", "duration", "time", "weeks"),
            minimum=0,
            maximum=LATEST,
        ),
    ),
    key=("product",),
    aliases=("items",),
)

SUPPLIERS = TableSpec(
    "suppliers",
    "Who can make batches, one at a time.",
    (
        _supplier("The supplier's name."),
        Field(
            "capacity",
            "number",
            "The most that one batch holds, over all its products.",
            unit="units",
            aliases=("batch capacity", "max batch", "batch size", "max quantity", "places"),
            minimum=0,
        ),
        Field(
            "setup_cost",
            "number",
            "Paid once for each batch.",
            unit="money a batch",
            aliases=("setup", "fixed cost", "batch cost", "cost per batch", "changeover cost"),
            minimum=0,
        ),
        Field(
            "purchase_cost",
            "number",
            "Raw material for one unit of any product.",
            default=0.0,
            unit="money a unit",
            aliases=("raw material cost", "material cost", "purchasing cost", "purchase price"),
            minimum=0,
        ),
    ),
    key=("supplier",),
    aliases=("farms", "growers", "vendors"),
)

COSTS = TableSpec(
    "costs",
    "What a unit costs at each supplier. Without a row, the supplier cannot make that product.",
    (
        _supplier("Who makes it.", refers="suppliers"),
        _product("What is made.", refers="products"),
        Field(
            "production_cost",
            "number",
            "Making one unit.",
            unit="money a unit",
            aliases=("unit production cost", "making cost", "processing cost", "unit cost", "cost"),
            minimum=0,
        ),
        Field(
            "transport_cost",
            "number",
            "Bringing one unit to the plant.",
            default=0.0,
            unit="money a unit",
            aliases=("transportation cost", "transport", "freight", "haulage", "shipping cost", "delivery cost"),
            minimum=0,
        ),
        _plant("The plant that these costs hold for; if empty, every plant without a row of its own."),
    ),
    key=("supplier", "product", "plant"),
    aliases=("unit costs", "production costs"),
)

DEMAND = TableSpec(
    "demand",
    "What each plant needs in each period. Nothing is stored, and whatever is not made is bought.",
    (
        Field(
            "period",
            "integer",
            "The period of delivery: a number from 1, a date, an ISO week or a month.",
            unit="periods",
            aliases=PERIOD,
            labelled=True,
            minimum=1,
            maximum=LATEST,
        ),
        _product("What is needed.", refers="products"),
        Field(
            "quantity",
            "number",
            "How much.",
            unit="units a period",
            aliases=("demand", *QUANTITY, "forecast"),
            minimum=0,
            combine="sum",
        ),
        Field(
            "outsourcing_cost",
            "number",
            "Buying one unit in instead, for delivery in this period.",
            unit="money a unit",
            aliases=("outsourcing price", "buy price", "buy-in price", "market price", "spot price", "price"),
            minimum=0,
        ),
        _plant("Where it is needed, if there are several plants."),
    ),
    key=("period", "product", "plant"),
    aliases=("forecast", "orders"),
    across=("period", "quantity"),
    auxiliary=(YEAR, STATUS),
)

UNAVAILABLE = TableSpec(
    "unavailable",
    "Periods in which a supplier can neither start nor hold a batch.",
    (
        _supplier("Who is unavailable.", refers="suppliers"),
        Field(
            "first_period",
            "integer",
            "The first such period.",
            aliases=("from", "first week", "from period", "from week", "first"),
            labelled=True,
            minimum=-LATEST,
            maximum=LATEST,
        ),
        Field(
            "last_period",
            "integer",
            "The last such period.",
            aliases=("to", "last week", "to period", "to week", "until", "last"),
            labelled=True,
            minimum=-LATEST,
            maximum=LATEST,
        ),
    ),
    optional=True,
    aliases=("closures", "downtime"),
    auxiliary=(YEAR,),
)

COMMITTED = TableSpec(
    "committed",
    "Batches already running or promised. Every plan has them exactly as given, with nothing added.",
    (
        _supplier("Who makes the batch.", refers="suppliers"),
        Field(
            "start",
            "integer",
            "The period it starts in: 0 or less if it is already running.",
            aliases=START,
            labelled=True,
            minimum=-LATEST,
            maximum=LATEST,
        ),
        _product("A product in it.", refers="products"),
        Field("quantity", "number", "How much of that product.", unit="units", aliases=QUANTITY, minimum=0),
        _plant("Where it goes, if the demand is by plant."),
    ),
    key=("supplier", "start", "product", "plant"),
    optional=True,
    aliases=("running", "committed batches"),
    auxiliary=(YEAR,),
)

BATCHES = TableSpec(
    "batches",
    "What is made: a row for each product in each batch.",
    (
        _supplier("Who makes the batch."),
        Field("start", "integer", "The period the batch starts in.", aliases=START, labelled=True),
        _product("A product in it."),
        Field("quantity", "number", "How much of that product.", unit="units", aliases=QUANTITY),
        _plant("Where it goes, if the demand is by plant."),
    ),
    key=("supplier", "start", "product", "plant"),
    optional=True,
)

PURCHASES = TableSpec(
    "purchases",
    "What is bought in.",
    (
        Field("period", "integer", "The period of delivery.", aliases=PERIOD, labelled=True),
        _product("What is bought."),
        Field("quantity", "number", "How much.", unit="units", aliases=QUANTITY),
        _plant("Where it is needed, if the demand is by plant."),
    ),
    key=("period", "product", "plant"),
    optional=True,
)

MODEL = Model(
    name="batches",
    title="Which supplier starts which batch in which period, and what is bought in",
    settings=SETTINGS,
    tables=(PRODUCTS, SUPPLIERS, COSTS, DEMAND, UNAVAILABLE, COMMITTED),
    plan=(BATCHES, PURCHASES),
    prepare=prepare,
    problem=BatchesProblem,
    evaluator=BatchesEvaluator,
    encoding=BatchesEncoding,
    default_solver="lagrangian-search",
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    charts=(supplier_calendar, made_against_bought),
    explain=explain,
    formulations=PROGRAMS,
)
