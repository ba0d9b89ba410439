"""The declaration of the hedging model."""

from makebuy import Encoding, Field, Model, Result, Summary, TableSpec
from makebuy_hedging.charts import cost_against_service, pareto_chart, policy_comparison, stock_over_time
from makebuy_hedging.evaluator import HedgingEvaluator
from makebuy_hedging.example import example
from makebuy_hedging.features import FEATURES
from makebuy_hedging.generator import GENERATOR
from makebuy_hedging.plant.distributions import LARGEST, parse, parse_lifetime, rescale, rescale_written
from makebuy_hedging.plant.policy import DECISIONS
from makebuy_hedging.problem import HORIZON, HedgingProblem
from makebuy_hedging.summary import summary

DISTRIBUTIONS = (
    "exponential(mean), weibull(shape, scale), normal(mean, sd), lognormal(mean, sd), gamma(shape, scale), "
    "uniform(low, high), triangular(low, mode, high), constant(value) or empirical(v1, v2, …)"
)
SMALLEST = 1e-9
"""The least value of a setting that is divided by."""


def _amount(name: str, help: str, unit: str, *aliases: str, default: object = ...) -> Field:
    return Field(name, "number", help, unit=unit, aliases=aliases, default=default, minimum=0, maximum=LARGEST)


def _decision(name: str, help: str, unit: str, *aliases: str) -> Field:
    # A figure below 0 is for the evaluator to judge. The limits only keep costs finite.
    return Field(name, "number", help, unit=unit, aliases=aliases, default=None, minimum=-1e30, maximum=1e30)


def _encoding(evaluator: HedgingEvaluator) -> Encoding:
    from makebuy_hedging.encoding import HedgingEncoding

    return HedgingEncoding(evaluator)


def _explain(problem: HedgingProblem, result: Result, time_limit: float) -> Summary:
    from makebuy_hedging.explain import explain

    return explain(problem, result, time_limit)


SETTINGS = (
    Field(
        "service_level",
        "fraction",
        "The share of time that each product must be in stock.",
        default=0.995,
        minimum=0,
        maximum=1,
        aliases=("service", "service target"),
    ),
    Field(
        "policy",
        "text",
        "The kind of policy to optimise; best optimises all four and compares them.",
        default="best",
        choices=("best", *DECISIONS),
    ),
    _amount(
        "regular_cost",
        "The price of the generic at a steady rate; if empty, none can be had.",
        "money a unit",
        default=None,
    ),
    _amount(
        "urgent_cost",
        "The price of the generic in urgent orders; if empty, none can be had.",
        "money a unit",
        default=None,
    ),
    Field(
        "urgent_delay",
        "text",
        "From an urgent order to its delivery, as a distribution.",
        unit="days",
        default="constant(0)",
        check=parse,
        rescale=rescale_written,
        aliases=("urgent lead time",),
    ),
    _amount("storage_base", "The cost of each product's store at its smallest.", "money a day", default=0.0),
    Field(
        "storage_step",
        "number",
        "The capacity at each multiple of which a store gets dearer.",
        unit="units",
        default=1000.0,
        minimum=SMALLEST,
        maximum=LARGEST,
    ),
    _amount("storage_step_cost", "What each step of capacity adds.", "money a day", default=0.0),
    _amount("max_regular_rate", "The most that the regular subcontractor can supply.", "units a day", default=None),
    Field("horizon", "number", "The length of a replication.", unit="days", default=HORIZON, minimum=SMALLEST),
)

PRODUCTS = TableSpec(
    "products",
    "A brand product, a generic product, or one of each.",
    (
        Field("product", "text", "The product's name.", aliases=("name", "item", "sku", "product name")),
        Field(
            "kind",
            "text",
            "A brand is made first, and only in-house; a generic can also be bought.",
            choices=("brand", "generic"),
            aliases=("type", "class", "product type"),
        ),
        _amount("demand", "Steady demand.", "units a day", "daily demand", "demand rate", "demand per day", "sales"),
        _amount(
            "holding_cost", "Of a unit in stock.", "money a unit a day", "holding", "inventory cost", "carrying cost"
        ),
        _amount(
            "backlog_cost",
            "Of a unit owed.",
            "money a unit a day",
            "backlog",
            "shortage cost",
            "backorder cost",
            "stockout cost",
        ),
    ),
    key=("product",),
    aliases=("items",),
)

FACILITIES = TableSpec(
    "facilities",
    "The facilities, which fail and are repaired independently.",
    (
        Field("facility", "text", "The facility's name.", aliases=("name", "machine", "line", "plant", "site")),
        _amount("brand_rate", "Its output if it makes only the brand.", "units a day", "brand capacity", default=None),
        _amount(
            "generic_rate", "Its output if it makes only the generic.", "units a day", "generic capacity", default=None
        ),
        _amount("brand_cost", "Of making the brand here.", "money a unit", "brand unit cost", default=0.0),
        _amount("generic_cost", "Of making the generic here.", "money a unit", "generic unit cost", default=0.0),
        Field(
            "time_to_failure",
            "text",
            f"From a repair to the next failure: {DISTRIBUTIONS}.",
            unit="days",
            check=parse_lifetime,
            rescale=rescale,
            aliases=(
                "time between failures",
                "ttf",
                "mttf",
                "mtbf",
                "uptime",
                "mean time between failures",
                "mean time to failure",
            ),
        ),
        Field(
            "time_to_repair",
            "text",
            "From a failure to the end of its repair, as a distribution too.",
            unit="days",
            check=parse,
            rescale=rescale,
            aliases=("repair time", "ttr", "mttr", "downtime", "mean time to repair"),
        ),
    ),
    key=("facility",),
    aliases=("machines", "lines", "plants"),
)

POLICY = TableSpec(
    "policy",
    "One row: the kind of policy and its figures. Those that it has no use for stay empty.",
    (
        Field("policy", "text", "The kind of policy.", choices=tuple(DECISIONS)),
        _decision("brand_threshold", "The stock up to which the brand is made.", "units", "z1"),
        _decision("generic_threshold", "The stock up to which the generic is made.", "units", "z2"),
        _decision("regular_rate", "The steady supply of the generic.", "units a day", "u"),
        _decision("reorder_point", "Stock plus open orders at which an urgent order is placed.", "units", "s"),
        _decision("order_quantity", "The size of an urgent order; 0 places none.", "units", "q"),
    ),
    key=("policy",),
)

MODEL = Model(
    name="hedging",
    title="Safety stocks and subcontracting policy for plants that break down",
    objective="cost a day",
    settings=SETTINGS,
    tables=(PRODUCTS, FACILITIES),
    plan=(POLICY,),
    problem=HedgingProblem,
    evaluator=HedgingEvaluator,
    encoding=_encoding,
    default_solver="quantile",
    noisy=True,
    example=example,
    features=FEATURES,
    generator=GENERATOR,
    summary=summary,
    charts=(stock_over_time, cost_against_service, policy_comparison, pareto_chart),
    explain=_explain,
)
