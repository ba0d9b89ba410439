"""Brute force over every source and every order, in exact fractions."""

from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from hypothesis import strategies as st

import makebuy
from tests.plugins.due_dates.truth import decimals


class Job(NamedTuple):
    due_date: Fraction
    processing_time: Fraction
    production_cost: Fraction
    delivery_time: Fraction
    outsourcing_time: Fraction
    outsourcing_cost: Fraction
    outsourcing_delivery_time: Fraction
    late_penalty: Fraction
    pin: str


WEIGHTS = st.sampled_from([None, None, 0, 1, Fraction(1, 2), Fraction(9, 10), Fraction(1, 3)])
"""λ, or None for penalties."""


def order_books(pins=None, most=5):
    columns = [(-2, 20), (0, 8), (0, 6), (0, 6), (0, 15), (0, 15), (0, 5), (0, 20)]
    job = st.builds(Job, *(decimals(*ends) for ends in columns), st.just("") if pins is None else pins)
    return st.lists(job, max_size=most)


def problem_of(jobs, weight):
    rows = [
        {name: value if name == "pin" else float(value) for name, value in job._asdict().items()} | {"job": f"J{at}"}
        for at, job in enumerate(jobs)
    ]
    if weight is None:
        return makebuy.load({"model": "late-jobs", "jobs": rows})
    rows = [row | {"late_penalty": None} for row in rows]
    return makebuy.load({"model": "late-jobs", "tardiness_weight": float(weight), "jobs": rows})


def outcomes(jobs, orders=permutations):
    """The cost and the late jobs of every plan."""
    for made in product(*({"": (True, False), "make": (True,), "buy": (False,)}[job.pin] for job in jobs)):
        ours = [job for job, make in zip(jobs, made, strict=True) if make]
        theirs = [job for job, make in zip(jobs, made, strict=True) if not make]
        cost = sum(job.production_cost for job in ours) + sum(job.outsourcing_cost for job in theirs)
        for order in orders(ours):
            late = [job for job in theirs if job.outsourcing_time + job.outsourcing_delivery_time > job.due_date]
            load = 0
            for job in order:
                load += job.processing_time
                late += [job] * (load + job.delivery_time > job.due_date)
            yield cost, late


def least(jobs, weight, orders=permutations):
    return min(
        cost + sum(job.late_penalty for job in late) if weight is None else weight * len(late) + (1 - weight) * cost
        for cost, late in outcomes(jobs, orders)
    )
