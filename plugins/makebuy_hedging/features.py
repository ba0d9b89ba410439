"""What a plant may hold, each with small cases. Every optimum is a closed form, which the tests work out.

In most cases a facility of rate 20 works for 8 days and is down for 2, against a demand of 10. So the shortfall rises
to 20 and falls again, and is above z for 0.4 (1 − z / 20) of the time.
"""

from typing import Any

from makebuy import Case, Feature
from makebuy_hedging.problem import HedgingProblem

TOLERANCE = 0.03
"""The closed forms are for an endless horizon, and a solver gives its thresholds a margin."""
NEVER_FAILS = {"time_to_failure": "constant(100)", "time_to_repair": "constant(0)"}


def _product(kind: str, demand: float = 10, backlog_cost: float = 4) -> dict[str, Any]:
    return {"product": kind, "kind": kind, "demand": demand, "holding_cost": 1, "backlog_cost": backlog_cost}


def _facility(name: str = "M", **columns: Any) -> dict[str, Any]:
    usual = {"brand_rate": 20, "generic_rate": 20, "time_to_failure": "constant(8)", "time_to_repair": "constant(2)"}
    return {"facility": name, **usual, **columns}


def _case(optimum: float, without: dict[str, Any] | None = None, **changes: Any) -> Case:
    """Write a case. By default that facility makes the generic alone, and nothing can be bought."""
    usual = {"products": [_product("generic")], "facilities": [_facility()], "service_level": 0, "horizon": 500}
    return Case(usual | changes, optimum, without=without, tolerance=TOLERANCE)


def _has_random_times(problem: HedgingProblem) -> bool:
    return any(time.sd > 0 for time in (*problem.lifetimes, *problem.repairs, problem.delay))


def _has_production_costs(problem: HedgingProblem) -> bool:
    facilities = problem.tables["facilities"]
    return bool(facilities["brand_cost"].any() or facilities["generic_cost"].any())


FEATURES = (
    Feature(
        "breakdowns",
        "Stock is held against breakdowns, for either kind of product.",
        (_case(11), _case(11, products=[_product("brand")])),
    ),
    Feature("zeros", "There may be no demand.", (_case(0, products=[_product("generic", demand=0)]),)),
    Feature(
        "several-facilities",
        "The plant has more than one facility.",
        (
            _case(
                0,
                facilities=[_facility(), _facility("N", **NEVER_FAILS)],
                without={"facilities": [_facility()]},
            ),
        ),
        used_by=lambda problem: len(problem.lifetimes) > 1,
    ),
    Feature(
        "random-times",
        "Times to failure, repairs or delays are not constant.",
        (
            _case(
                83.46,
                products=[_product("brand", demand=6, backlog_cost=50)],
                facilities=[
                    _facility(brand_rate=10, time_to_failure="exponential(50)", time_to_repair="exponential(4)")
                ],
                horizon=20_000,
                without={
                    "facilities": [
                        _facility(brand_rate=10, time_to_failure="constant(50)", time_to_repair="constant(4)")
                    ]
                },
            ),
        ),
        used_by=_has_random_times,
    ),
    Feature(
        "service-level",
        "Each product must be in stock for a share of the time.",
        (_case(12.25, service_level=0.9, without={"service_level": 0}),),
        used_by=lambda problem: problem.settings["service_level"] > 0,
    ),
    Feature(
        "storage-steps",
        "A store gets dearer in steps of capacity.",
        (_case(11.2, storage_step=8, storage_step_cost=3, without={"storage_step_cost": 0}),),
        used_by=lambda problem: problem.settings["storage_step_cost"] > 0,
    ),
    Feature(
        "regular-supply",
        "The generic can be bought at a steady rate.",
        (_case(1, regular_cost=0.1, without={"regular_cost": None}),),
        used_by=lambda problem: problem.most_regular > 0,
    ),
    Feature(
        "regular-limit",
        "The regular subcontractor can supply only so much.",
        (_case(5.417, regular_cost=0.1, max_regular_rate=5, without={"max_regular_rate": None}),),
        used_by=lambda problem: problem.settings["max_regular_rate"] is not None,
    ),
    Feature(
        "production-costs",
        "Making a unit has a cost, which may be above the subcontractor's price.",
        (
            _case(
                20,
                facilities=[_facility(generic_cost=3, **NEVER_FAILS)],
                regular_cost=2,
                without={"facilities": [_facility(**NEVER_FAILS)]},
            ),
        ),
        used_by=_has_production_costs,
    ),
    Feature(
        "two-products",
        "The brand comes first, and the generic gets what is left.",
        (
            _case(
                10,
                products=[_product("brand"), _product("generic", demand=15)],
                facilities=[_facility(**NEVER_FAILS)],
                regular_cost=2,
                without={"products": [_product("brand", demand=0), _product("generic", demand=15)]},
            ),
        ),
        used_by=lambda problem: problem.brand.made and problem.generic.made,
    ),
    Feature(
        "dedicated-lines",
        "A facility cannot make the brand, so the generic has all of it.",
        (
            _case(
                0,
                products=[_product("brand"), _product("generic", demand=18)],
                facilities=[_facility(generic_rate=0, **NEVER_FAILS), _facility("N", brand_rate=0, **NEVER_FAILS)],
                regular_cost=2,
                without={"facilities": [_facility(generic_rate=0, **NEVER_FAILS), _facility("N", **NEVER_FAILS)]},
            ),
        ),
        used_by=lambda problem: problem.dedicated_rates.any(),
    ),
    Feature(
        "urgent-orders",
        "The generic can be ordered urgently, and may take time to arrive.",
        (
            _case(4.4, policy="failure-triggered", urgent_cost=0.1, without={"policy": "best", "urgent_cost": None}),
            _case(
                12.011,
                policy="failure-triggered",
                urgent_cost=0.1,
                urgent_delay="constant(2)",
                without={"urgent_delay": "constant(0)"},
            ),
        ),
        used_by=lambda problem: problem.buys_urgently,
    ),
    Feature(
        "given-policy",
        "The setting policy asks for one kind, although another would be cheaper.",
        (_case(11, policy="regular", urgent_cost=0.1, without={"policy": "failure-triggered"}),),
        used_by=lambda problem: problem.settings["policy"] != "best",
    ),
)
