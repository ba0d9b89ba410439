"""The paper's random instances (its section 5), with the ranges as settings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from makebuy import Field, Generator, InputError
from makebuy.scheduling import draw_due_dates


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Draw an instance's tables."""

    def uniform(what: str) -> Any:
        low, high = settings[f"min_{what}"], settings[f"max_{what}"]
        if low > high:
            raise InputError(f"generator setting min_{what} ({low}) is above max_{what} ({high})")
        return rng.integers(low, high, settings["jobs"], endpoint=True)

    times = uniform("time")
    due = draw_due_dates(times, settings["sdd"], settings["tf"], rng)
    costs = uniform("cost") if settings["cost_offset"] is None else times + settings["cost_offset"]
    return {
        "jobs": {
            "job": [f"J{number}" for number in range(1, len(times) + 1)],
            "processing_time": times,
            "due_date": due,
            "outsourcing_cost": costs,
        }
    }


GENERATOR = Generator(
    (
        Field("jobs", "integer", "How many jobs.", default=100, minimum=0, maximum=5_000_000, aliases=("n",)),
        Field(
            "sdd", "number", "Span of the due dates, as a share of the total time.", default=0.6, minimum=0, maximum=2
        ),
        Field("tf", "number", "Tardiness factor: higher makes due dates earlier.", default=0.6, minimum=0, maximum=2),
        Field("min_time", "integer", "Shortest processing time.", default=1, minimum=0),
        Field("max_time", "integer", "Longest processing time.", default=10, minimum=0, maximum=1e11),
        Field("min_cost", "integer", "Lowest outsourcing cost.", default=1, minimum=0),
        Field("max_cost", "integer", "Highest outsourcing cost.", default=30, minimum=0),
        Field("cost_offset", "number", "Correlates costs: each is the job's time plus this.", default=None, minimum=0),
    ),
    draw,
)
