"""Instances whose prices follow the times: the classic knapsack classes, and order books priced by the hour."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import makebuy
from makebuy.scheduling import draw_due_dates

CLASSES = (
    "uncorrelated",
    "weakly correlated",
    "strongly correlated",
    "inverse strongly correlated",
    "almost strongly correlated",
    "subset sum",
    "even times, odd due date",
)
SIZES = ((10_000, 10**4), (1000, 10**6))
"""The number of jobs, and the longest time R."""
SPREADS = ((0.6, 0.6), (0.2, 0.4), (1.0, 0.6), (0.6, 0.8), (0.4, 0.6))
"""SDD and TF for successive draws. The first is the generator's default."""


class Tariff(NamedTuple):
    """How a subcontractor prices a book: a rate times hours, plus a setup charge, rounded to cents."""

    decimals: int
    """Of the hours."""
    rates: Sequence[float]
    """Each job has one of them, at random."""
    setup: float

    def __str__(self) -> str:
        rates = "one rate" if len(self.rates) == 1 else f"{len(self.rates)} rates"
        return f"{rates} and a setup charge" if self.setup else rates


def tariffs(decimals: int) -> list[Tariff]:
    """List one rate and three, without and with a setup charge."""
    return [Tariff(decimals, rates, setup) for rates in ((87.5,), (62.0, 85.0, 117.5)) for setup in (0.0, 45.0)]


def classic(name: str, jobs: int, longest: int, draw: int, *, spread: bool) -> makebuy.Problem:
    """Draw from one of Martello, Pisinger and Toth's classes, due at half the total time or at spread due dates."""
    rng = np.random.default_rng([CLASSES.index(name), jobs, draw])

    def uniform(low: int, high: int) -> NDArray[np.int64]:
        return rng.integers(low, high, jobs, endpoint=True)

    times, tenth = uniform(1, longest), longest // 10
    match name:
        case "uncorrelated":
            costs = uniform(1, longest)
        case "weakly correlated":
            costs = np.maximum(times + uniform(-tenth, tenth), 1)
        case "strongly correlated":
            costs = times + tenth
        case "inverse strongly correlated":
            costs, times = times, times + tenth
        case "almost strongly correlated":
            costs = times + tenth + uniform(-longest // 500, longest // 500)
        case "subset sum":
            costs = times
        case _:
            costs = times = 2 * uniform(1, longest // 2)
    due = draw_due_dates(times, *SPREADS[draw % len(SPREADS)], rng) if spread else np.full(jobs, times.sum() // 2)
    return _book(times, due | 1 if name == CLASSES[-1] else due, costs)


def by_the_hour(jobs: int, tariff: Tariff, draw: int) -> makebuy.Problem:
    """Draw jobs of 0.5 to 20 hours, due at whole hours that are spread as in the generator."""
    rng = np.random.default_rng([jobs, tariff.decimals, len(tariff.rates), draw])
    hours = rng.uniform(0.5, 20, jobs).round(tariff.decimals)
    prices = (rng.choice(tariff.rates, jobs) * hours + tariff.setup).round(2)
    return _book(hours, draw_due_dates(hours, *SPREADS[draw % len(SPREADS)], rng), prices)


def late_by_the_hour(jobs: int, tariff: Tariff, draw: int) -> makebuy.Problem:
    """Make such a book a `late-jobs` instance: making costs 40 an hour, and being late twice the price."""
    book = by_the_hour(jobs, tariff, draw).tables["jobs"]
    none = np.zeros(jobs)
    columns = {name: book[name] for name in ("job", "processing_time", "due_date", "outsourcing_cost")}
    columns |= {
        "production_cost": (40 * book["processing_time"]).round(2),
        "late_penalty": 2 * book["outsourcing_cost"],
    }
    columns |= {"delivery_time": none, "outsourcing_time": none, "outsourcing_delivery_time": none}
    return makebuy.load({"jobs": columns}, "late-jobs")


def _book(times: NDArray[Any], due: NDArray[Any], costs: NDArray[Any]) -> makebuy.Problem:
    names = [f"J{number}" for number in range(1, len(times) + 1)]
    jobs = {"job": names, "processing_time": times, "due_date": due, "outsourcing_cost": costs}
    return makebuy.load({"jobs": jobs}, "due-dates")
