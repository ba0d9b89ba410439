"""Random instances. The paper has none, so due dates follow Hong and Lee's recipe."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from makebuy import Field, Generator
from makebuy.scheduling import draw_due_dates


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Draw an instance's tables."""

    def uniform(low: int, high: int) -> Any:
        return rng.integers(low, max(low, high), settings["jobs"], endpoint=True)

    times, costs = uniform(1, settings["max_time"]), uniform(1, settings["max_cost"])
    due = draw_due_dates(times, settings["sdd"], settings["tf"], rng)
    delivery = uniform(0, settings["max_delivery"])
    jobs = {
        "job": [f"J{number}" for number in range(1, len(times) + 1)],
        "due_date": due + settings["max_delivery"] // 2,
        "processing_time": times,
        "production_cost": costs,
        "delivery_time": delivery,
        "outsourcing_time": uniform(1, int(due.max(initial=0))),
        "outsourcing_cost": uniform(settings["max_cost"] // 2, 5 * settings["max_cost"] // 2),
        "outsourcing_delivery_time": uniform(0, settings["max_delivery"]),
    }
    if settings["max_penalty"] is not None:
        jobs["late_penalty"] = uniform(0, settings["max_penalty"])
    return {"jobs": jobs}


GENERATOR = Generator(
    (
        Field("jobs", "integer", "How many jobs.", default=40, minimum=0, maximum=5_000_000, aliases=("n",)),
        Field(
            "sdd", "number", "Span of the due dates, as a share of the total time.", default=0.6, minimum=0, maximum=2
        ),
        Field("tf", "number", "Tardiness factor: higher makes due dates earlier.", default=0.6, minimum=0, maximum=2),
        Field("max_time", "integer", "Longest processing time.", default=20, minimum=1, maximum=1e11),
        Field("max_delivery", "integer", "Longest delivery time.", default=40, minimum=0, maximum=1e15),
        Field(
            "max_cost",
            "integer",
            "Highest production cost; the subcontractor asks 0.5 to 2.5 times this.",
            default=10,
            minimum=1,
            maximum=1e18,
        ),
        Field(
            "max_penalty",
            "integer",
            "Highest late penalty; without it, tardiness_weight applies.",
            default=None,
            minimum=0,
        ),
    ),
    draw,
)
