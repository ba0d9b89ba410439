"""What an instance may hold, each with small cases. The tests confirm every optimum by brute force."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from makebuy import Case, Feature
from makebuy_batches.plants import has_plants
from makebuy_batches.problem import BatchesProblem

Rows = list[dict[str, Any]]


def _supplier(name: str, capacity: float = 4, setup_cost: float = 3, purchase_cost: float = 0) -> dict[str, Any]:
    return {"supplier": name, "capacity": capacity, "setup_cost": setup_cost, "purchase_cost": purchase_cost}


def _cost(supplier: str, product: str, production: float = 1, transport: float = 0) -> dict[str, Any]:
    return {"supplier": supplier, "product": product, "production_cost": production, "transport_cost": transport}


def _products(times: Mapping[str, int]) -> Rows:
    return [{"product": name, "production_time": time} for name, time in times.items()]


def _demand(*rows: tuple[int | str, str, float, float]) -> Rows:
    return [dict(zip(("period", "product", "quantity", "outsourcing_cost"), row, strict=True)) for row in rows]


def _plant(
    demand: Rows, suppliers: Sequence[dict[str, Any]] = (), times: Mapping[str, int] | None = None, **tables: Rows
) -> dict[str, Any]:
    """Write an instance. By default one supplier, S, makes one product, A, in one period and at 1 a unit."""
    suppliers = suppliers or [_supplier("S")]
    times = times or {"A": 1}
    costs = [_cost(supplier["supplier"], product) for supplier in suppliers for product in times]
    return {"products": _products(times), "suppliers": list(suppliers), "costs": costs, "demand": demand, **tables}


def _has_varying_prices(problem: BatchesProblem) -> bool:
    demand = problem.tables["demand"]
    items = list(zip(demand["product"].tolist(), demand["plant"].tolist(), strict=True))
    prices = set(zip(items, demand["outsourcing_cost"].tolist(), strict=True))
    return len(prices) > len(set(items))


def _has_decimal_quantities(problem: BatchesProblem) -> bool:
    columns = (("demand", "quantity"), ("committed", "quantity"), ("suppliers", "capacity"))
    return any((problem.tables[table][column] % 1).any() for table, column in columns)


def _lacks_costs(problem: BatchesProblem) -> bool:
    costs = problem.tables["costs"]
    pairs = set(zip(costs["supplier"].tolist(), costs["product"].tolist(), strict=True))
    return len(pairs) < len(problem.tables["suppliers"]) * len(problem.tables["products"])


_FOUR_UNITS = _demand((2, "A", 4, 3))
_TWO_PRODUCTS = _demand((2, "A", 2, 5), (2, "B", 2, 5))
_TWO_PLANTS = [row | {"plant": plant} for plant in ("North", "South") for row in _demand((2, "A", 3, 5))]

FEATURES = (
    Feature(
        "choice",
        "Suppliers differ in capacity and setup cost, and the cheapest for its size is not the best.",
        (Case(_plant(_demand((2, "A", 4, 5)), [_supplier("S", 3, 3), _supplier("T", 4, 5), _supplier("U", 2, 4)]), 9),),
    ),
    Feature(
        "busy-suppliers",
        "A batch keeps its supplier from starting another until it has arrived.",
        (Case(_plant(_demand((2, "A", 3, 5), (3, "A", 4, 5), (4, "A", 3, 5))), 32),),
    ),
    Feature(
        "mixed-batches",
        "Products share a batch's capacity and its setup.",
        (Case(_plant(_demand((2, "A", 3, 3), (2, "B", 3, 5)), times={"A": 1, "B": 1}), 13),),
    ),
    Feature(
        "early-demand",
        "Some demand is due too early for any batch, and periods may be skipped.",
        (Case(_plant(_demand((1, "A", 2, 5), (7, "A", 4, 5))), 17),),
    ),
    Feature(
        "dated-periods",
        "Periods are weeks, months or dates, which the tables and the view number from 1.",
        (Case(_plant(_demand(("2026-W10", "A", 3, 5), ("2026-W11", "A", 4, 5), ("2026-W12", "A", 3, 5))), 32),),
    ),
    Feature(
        "zeros",
        "A demand, a capacity or a production time may be 0.",
        (
            Case(_plant(_demand((2, "A", 0, 5))), 0),
            Case(_plant(_demand((1, "A", 2, 5), (2, "A", 2, 5)), [_supplier("S", 0), _supplier("T")], {"A": 0}), 10),
        ),
    ),
    Feature(
        "production-times",
        "Products differ in production time, and a batch keeps its supplier busy for its slowest.",
        (
            Case(
                _plant(_demand((2, "A", 2, 5), (3, "B", 2, 5)), times={"A": 1, "B": 2}),
                7,
                without={"products": _products({"A": 1, "B": 1})},
            ),
            Case(_plant(_demand((2, "A", 2, 5), (3, "B", 2, 5), (4, "A", 4, 5)), times={"A": 1, "B": 2}), 22),
        ),
        used_by=lambda problem: len(np.unique(problem.production_time)) > 1,
    ),
    Feature(
        "restricted-products",
        "A supplier cannot make every product.",
        (
            Case(
                _plant(_TWO_PRODUCTS, times={"A": 1, "B": 1}, costs=[_cost("S", "A")]),
                15,
                without={"costs": [_cost("S", "A"), _cost("S", "B")]},
            ),
        ),
        used_by=_lacks_costs,
    ),
    Feature(
        "purchase-costs",
        "A supplier pays for the raw material of each unit.",
        (Case(_plant(_FOUR_UNITS, [_supplier("S", purchase_cost=1.5)]), 12, without={"suppliers": [_supplier("S")]}),),
        used_by=lambda problem: problem.tables["suppliers"]["purchase_cost"].any(),
    ),
    Feature(
        "transport-costs",
        "Each unit made must be brought to the plant.",
        (Case(_plant(_FOUR_UNITS, costs=[_cost("S", "A", transport=1.5)]), 12, without={"costs": [_cost("S", "A")]}),),
        used_by=lambda problem: problem.tables["costs"]["transport_cost"].any(),
    ),
    Feature(
        "varying-prices",
        "A product's outsourcing cost differs from period to period.",
        (
            Case(
                _plant(_demand((2, "A", 4, 5), (4, "A", 4, 1))),
                11,
                without={"demand": _demand((2, "A", 4, 5), (4, "A", 4, 5))},
            ),
        ),
        used_by=_has_varying_prices,
    ),
    Feature(
        "decimal-quantities",
        "Demands or capacities are not whole numbers.",
        (Case(_plant(_demand((2, "A", 2.5, 5))), 5.5, without={"demand": _demand((2, "A", 2, 5))}),),
        used_by=_has_decimal_quantities,
    ),
    Feature(
        "unavailable",
        "A supplier can neither start nor hold a batch in some periods.",
        (
            Case(
                _plant(_FOUR_UNITS, unavailable=[{"supplier": "S", "first_period": 2, "last_period": 2}]),
                12,
                without={"unavailable": []},
            ),
        ),
        used_by=lambda problem: len(problem.tables["unavailable"]),
    ),
    Feature(
        "committed",
        "Some batches are promised or already running.",
        (
            Case(
                _plant(_FOUR_UNITS, committed=[{"supplier": "S", "start": 1, "product": "A", "quantity": 1}]),
                13,
                without={"committed": []},
            ),
            Case(
                _plant(
                    _demand((1, "A", 2, 3), (2, "A", 4, 3)),
                    committed=[{"supplier": "S", "start": 0, "product": "A", "quantity": 2}],
                ),
                17,
                without={"committed": []},
            ),
        ),
        used_by=lambda problem: len(problem.tables["committed"]),
    ),
    Feature(
        "plants",
        "Demand and transport costs are by plant, and one batch may serve several plants.",
        (
            Case(
                _plant(_TWO_PLANTS, costs=[_cost("S", "A"), _cost("S", "A", transport=2) | {"plant": "North"}]),
                19,
                without={"demand": _demand((2, "A", 6, 5)), "costs": [_cost("S", "A")]},
            ),
            Case(_plant(_TWO_PLANTS, costs=[_cost("S", "A") | {"plant": "South"}]), 21),
        ),
        used_by=has_plants,
        assumed=False,
    ),
)
