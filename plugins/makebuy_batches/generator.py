"""The random instances of the paper's section 4."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Field, Generator, InputError

SETUP_COSTS = {"low": (2000, 2500), "high": (3000, 3500)}
MOST_ROWS = 10_000_000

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
    suppliers, periods, products = settings["suppliers"], settings["periods"], settings["products"]
    if (suppliers + periods) * products > MOST_ROWS:
        raise InputError(f"that many suppliers, periods and products would make over {MOST_ROWS:,} rows")

    def uniform(low: int, high: int, *shape: int) -> NDArray[np.int64]:
        return rng.integers(low, high, shape, endpoint=True)

    kind = np.arange(products) % 3
    product_names = [("small", "medium", "large")[k] + (f"-{n // 3 + 1}" * (products > 3)) for n, k in enumerate(kind)]
    supplier_names = [f"F{number:0{max(2, len(str(suppliers)))}}" for number in range(1, suppliers + 1)]
    production_time = 3 + kind
    return {
        "products": {"product": product_names, "production_time": production_time},
        "suppliers": {
            "supplier": supplier_names,
            "capacity": uniform(200, 400, suppliers),
            "setup_cost": uniform(*SETUP_COSTS[settings["setup"]], suppliers),
            "purchase_cost": uniform(300, 400, suppliers),
        },
        "costs": {
            "supplier": [name for name in supplier_names for _ in range(products)],
            "product": product_names * suppliers,
            "production_cost": (uniform(75, 100, suppliers, products) + 25 * kind).ravel(),
            "transport_cost": (uniform(25, 50, suppliers, products) + 25 * kind).ravel(),
        },
        "demand": {
            "period": np.add.outer(np.arange(1, periods + 1), production_time).ravel(),
            "product": product_names * periods,
            "quantity": np.rint(uniform(500, 800, periods * products) * settings["demand_scale"]),
            "outsourcing_cost": (uniform(500, 600, periods, products) + 100 * kind).ravel(),
        },
    }


GENERATOR = Generator(SETTINGS, draw)
