"""The random instances of the paper's section 4."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Field, Generator, InputError

# The paper's ranges, ends included, from which whole numbers are drawn uniformly.
CAPACITY = (200, 400)
SETUP_COSTS = {"low": (2000, 2500), "high": (3000, 3500)}
PURCHASE_COST = (300, 400)
DEMAND = (500, 800)
# Its three kinds of product. The figures below are the first kind's, and rise by a step for each of the others.
KINDS = ("small", "medium", "large")
PRODUCTION_TIME = 3
PRODUCTION_COST = (75, 100)
TRANSPORT_COST = (25, 50)
COST_STEP = 25
OUTSOURCING_COST = (500, 600)
OUTSOURCING_STEP = 100

# More rows than this would take gigabytes.
MAX_ROWS = 10_000_000

SETTINGS = (
    Field("suppliers", "integer", "How many suppliers.", default=20, minimum=1),
    Field("periods", "integer", "How many start periods.", default=12, minimum=1),
    Field("setup", "text", "The level of setup costs.", default="low", choices=tuple(SETUP_COSTS)),
    Field("products", "integer", "How many products; the paper's three kinds repeat.", default=3, minimum=1),
    Field(
        "demand_scale", "number", "Multiplies the demand, to suit more suppliers.", default=1.0, above=0, maximum=1e9
    ),
)


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Return the tables of one random instance."""
    suppliers = settings["suppliers"]
    periods = settings["periods"]
    products = settings["products"]
    if (suppliers + periods) * products > MAX_ROWS:
        raise InputError(f"that many suppliers, periods and products would make over {MAX_ROWS:,} rows")

    def uniform(limits: tuple[int, int], *shape: int) -> NDArray[np.int64]:
        low, high = limits
        return rng.integers(low, high, shape, endpoint=True)

    kind = np.arange(products) % len(KINDS)
    product_names = _product_names(products)
    digits = max(2, len(str(suppliers)))
    supplier_names = [f"F{number:0{digits}}" for number in range(1, suppliers + 1)]
    production_time = PRODUCTION_TIME + kind
    return {
        "products": {"product": product_names, "production_time": production_time},
        "suppliers": {
            "supplier": supplier_names,
            "capacity": uniform(CAPACITY, suppliers),
            "setup_cost": uniform(SETUP_COSTS[settings["setup"]], suppliers),
            "purchase_cost": uniform(PURCHASE_COST, suppliers),
        },
        "costs": {
            "supplier": [name for name in supplier_names for _ in range(products)],
            "product": product_names * suppliers,
            "production_cost": (uniform(PRODUCTION_COST, suppliers, products) + COST_STEP * kind).ravel(),
            "transport_cost": (uniform(TRANSPORT_COST, suppliers, products) + COST_STEP * kind).ravel(),
        },
        "demand": {
            "period": np.add.outer(np.arange(1, periods + 1), production_time).ravel(),
            "product": product_names * periods,
            "quantity": np.rint(uniform(DEMAND, periods * products) * settings["demand_scale"]),
            "outsourcing_cost": (uniform(OUTSOURCING_COST, periods, products) + OUTSOURCING_STEP * kind).ravel(),
        },
    }


def _product_names(count: int) -> list[str]:
    """Return the kinds' names, numbered if they have to repeat."""
    if count <= len(KINDS):
        return list(KINDS[:count])
    places = (divmod(product, len(KINDS)) for product in range(count))
    return [f"{KINDS[kind]}-{repeat + 1}" for repeat, kind in places]


GENERATOR = Generator(SETTINGS, draw)
