"""Random plants in the proportions of the paper's, which has only the one."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from makebuy import Field, Generator
from makebuy_hedging.problem import MOST_FACILITIES


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Return a random plant whose demands are the asked shares of its mean capacity."""
    count = settings["facilities"]
    availability = settings["availability"]
    rates = 50 * rng.integers(20, 71, count)
    repairs = rng.uniform(4, 12, count)
    lifetimes = repairs * availability / (1 - availability) * rng.uniform(0.7, 1.3, count)
    capacity = float(rates @ (lifetimes / (lifetimes + repairs)))
    generic_ratio = round(rng.uniform(0.8, 1.25), 2)

    brand_load = 0.0 if settings["products"] == "generic" else settings["brand_load"]
    demands = {"brand": brand_load * capacity, "generic": settings["generic_load"] * capacity * generic_ratio}
    regular_cost = int(rng.integers(45, 71))
    return {
        "regular_cost": regular_cost,
        "urgent_cost": round(regular_cost * rng.uniform(1.2, 2)),
        "urgent_delay": f"normal({rng.integers(7, 22)}, {rng.integers(1, 4)})",
        "storage_base": 1400,
        "storage_step": 1000,
        "storage_step_cost": 50 * int(rng.integers(4, 11)),
        "products": [
            {
                "product": kind,
                "kind": kind,
                "demand": math.floor(demand),
                "holding_cost": round(rng.uniform(0.6, 1.4), 2),
                "backlog_cost": int(rng.integers(50, 111)),
            }
            for kind, demand in demands.items()
            if settings["products"] in ("both", kind)
        ],
        "facilities": {
            "facility": [f"M{number + 1}" for number in range(count)],
            "brand_rate": rates,
            "generic_rate": np.round(rates * generic_ratio, 2),
            "brand_cost": rng.integers(25, 36, count),
            "generic_cost": rng.integers(25, 36, count),
            "time_to_failure": [_distribution(mean, rng) for mean in lifetimes],
            "time_to_repair": [_distribution(mean, rng) for mean in repairs],
        },
    }


def _distribution(mean: float, rng: np.random.Generator) -> str:
    """Return a distribution of a random kind with this mean."""
    shape = round(rng.uniform(1.2, 2.5), 2)
    texts = (
        f"weibull({shape}, {mean / math.gamma(1 + 1 / shape):.5g})",
        f"exponential({mean:.5g})",
        f"lognormal({mean:.5g}, {mean / shape:.5g})",
        f"gamma({shape}, {mean / shape:.5g})",
    )
    return texts[rng.integers(len(texts))]


GENERATOR = Generator(
    (
        Field("facilities", "integer", "How many facilities.", default=2, minimum=1, maximum=MOST_FACILITIES),
        Field("products", "text", "Which products.", default="both", choices=("both", "brand", "generic")),
        Field(
            "availability",
            "fraction",
            "The share of time that a facility works, roughly.",
            default=0.97,
            minimum=0.5,
            maximum=0.9999,
        ),
        Field("brand_load", "number", "Brand demand over mean capacity.", default=0.6, minimum=0, maximum=10),
        Field("generic_load", "number", "Generic demand over mean capacity.", default=0.55, minimum=0, maximum=10),
    ),
    draw,
)
