"""Random shops: overloaded work centres, routings of three to seven steps, and quotes for jobs and steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Field, Generator
from makebuy.numerics import Floats

STEPS_A_JOB = (3, 7)
UNITS_A_CENTRE = (1, 3)
MEDIAN_TIME = 8.0
TIME_SPREAD = 0.7
"""The standard deviation of the logarithm of a step's time."""
FLOW_ALLOWANCE = (1.5, 4.0)
"""The time from release to due date, as a multiple of the job's work."""
HOURLY_PRICE = (30, 90)
TARDINESS_COST = (10, 60)
LEAD_TIME = (16, 40)
FIRST_DAY = "2026-03-02"
SHIFT_PATTERNS = {
    "Mon-Fri 08:00-16:00": 40,
    "Mon-Fri 06:00-22:00": 80,
    "Mon-Fri 06:00-22:00; Sat 06:00-14:00": 88,
}
"""Each pattern's hours a week. The first is the default calendar, whose hours the generator counts dates in."""


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Return a random shop's settings and tables."""
    job_count = settings["jobs"]
    centre_count = settings["machines"] or max(4, round(math.sqrt(job_count / 2)))
    units = rng.integers(*UNITS_A_CENTRE, centre_count, endpoint=True)
    machines: dict[str, Any] = {"machine": _names("W", np.arange(centre_count)), "count": units}
    capacities = units.astype(np.float64)
    if settings["shifts"]:
        machines["shifts"] = rng.choice(list(SHIFT_PATTERNS), centre_count).tolist()
        capacities *= [SHIFT_PATTERNS[pattern] / 40 for pattern in machines["shifts"]]

    lengths = rng.integers(*STEPS_A_JOB, job_count, endpoint=True)
    job_of_step = np.repeat(np.arange(job_count), lengths)
    times = np.maximum(np.rint(rng.lognormal(math.log(MEDIAN_TIME), TIME_SPREAD, len(job_of_step))), 1)
    work = np.bincount(job_of_step, times, job_count).astype(np.float64)
    horizon = times.sum() / (settings["load"] * capacities.sum())
    instance: dict[str, Any] = {
        "jobs": _jobs(settings, rng, work, horizon),
        "operations": _operations(settings, rng, job_of_step, times, capacities / capacities.sum()),
        "machines": machines,
    }
    if settings["families"]:
        instance["changeovers"] = _changeovers(settings["families"], rng)
    return instance | {"start": FIRST_DAY} if settings["shifts"] else instance


def _names(prefix: str, indices: NDArray[np.integer[Any]]) -> list[str]:
    return [f"{prefix}{index + 1}" for index in indices.tolist()]


def _jobs(settings: Mapping[str, Any], rng: np.random.Generator, work: Floats, horizon: float) -> dict[str, Any]:
    count = len(work)
    allowance = np.ceil(work * rng.uniform(*FLOW_ALLOWANCE, count))
    # Jobs fall due evenly over the horizon. The first were released before it, so the shop is busy from the start.
    due = np.ceil(np.maximum(rng.uniform(0, horizon, count), FLOW_ALLOWANCE[0] * work))
    jobs = {
        "job": _names("J", np.arange(count)),
        "release_date": (due - allowance).clip(0),
        "due_date": due,
        "outsourcing_cost": np.rint(work * rng.uniform(*HOURLY_PRICE, count)),
    }
    hourly_tardiness = rng.integers(*TARDINESS_COST, count, endpoint=True)
    if settings["due_dates"] == "priced":
        jobs["tardiness_cost"] = hourly_tardiness * (6 if settings["shifts"] else 1)
    return jobs


def _operations(
    settings: Mapping[str, Any], rng: np.random.Generator, job_of_step: NDArray[np.intp], times: Floats, shares: Floats
) -> dict[str, Any]:
    count = len(times)
    position = np.arange(count) - np.searchsorted(job_of_step, job_of_step)
    quoted = rng.random(count) < settings["quoted_steps"]
    lead_times = rng.integers(*LEAD_TIME, count, endpoint=True)
    operations = {
        "job": _names("J", job_of_step),
        "step": [str(10 * (place + 1)) for place in position.tolist()],
        "machine": _names("W", rng.choice(len(shares), count, p=shares)),
        "processing_time": times,
        "supplier": np.where(quoted, "S1", "").tolist(),
        "step_price": np.where(quoted, np.rint(1.4 * times * rng.uniform(*HOURLY_PRICE, count)), np.nan),
        "lead_time": np.where(quoted, np.ceil(lead_times / 8) if settings["shifts"] else lead_times, np.nan),
    }
    if settings["families"]:
        family_of_job = rng.integers(settings["families"], size=settings["jobs"])
        operations["family"] = _names("F", family_of_job[job_of_step])
    return operations


def _changeovers(families: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    rows = []
    for previous, following in permutations(_names("F", np.arange(families)), 2):
        time = int(rng.integers(1, 4, endpoint=True))
        rows.append({"from_family": previous, "to_family": following, "time": time, "cost": 10 * time})
    return rows


GENERATOR = Generator(
    (
        Field("jobs", "integer", "How many jobs, of five steps on average.", default=60, minimum=1, maximum=70_000),
        Field(
            "machines", "integer", "How many work centres; by default √(jobs/2).", default=None, minimum=1, maximum=1e4
        ),
        Field("load", "number", "The work, as a multiple of the capacity until it is due.", default=1.3, minimum=0.01),
        Field("due_dates", "text", "Whether lateness has a price.", default="priced", choices=("priced", "hard")),
        Field("quoted_steps", "fraction", "The share of steps with a quote.", default=0.15, minimum=0, maximum=1),
        Field("families", "integer", "How many families, with changeovers between.", default=0, minimum=0, maximum=300),
        Field("shifts", "boolean", "Whether there is a calendar, with one or two shifts a centre.", default=False),
    ),
    draw,
)
