"""Brute force in exact fractions, and the instances to try it on."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

import makebuy


def decimals(low, high):
    """Whole numbers and decimals of one or two places, with many ties."""
    return st.one_of(
        st.integers(low, high).map(Fraction),
        st.builds(Fraction, st.integers(low * 10, high * 10), st.sampled_from([10, 100])),
    )


PINS = st.sampled_from(["", "", "", "", "make", "buy"])


def order_books(pins=None, most=8):
    row = st.tuples(decimals(0, 9), decimals(-3, 25), decimals(0, 30), st.just("") if pins is None else pins)
    return st.lists(row, max_size=most)


def problem_of(rows, **settings):
    jobs = [
        {"job": f"J{at}", "processing_time": float(p), "due_date": float(d), "outsourcing_cost": float(o), "pin": pin}
        for at, (p, d, o, pin) in enumerate(rows)
    ]
    return makebuy.load({"model": "due-dates", "jobs": jobs, **settings})


def fits(rows):
    load = 0
    for time, due, *_ in sorted(rows, key=lambda row: row[1]):
        load += time
        if load > due:
            return False
    return True


def least_cost(rows):
    """None if the pins cannot hold."""
    choices = [{"": (True, False), "make": (True,), "buy": (False,)}[pin] for *_, pin in rows]
    costs = (
        sum(row[2] for row, make in zip(rows, made, strict=True) if not make)
        for made in product(*choices)
        if fits([row for row, make in zip(rows, made, strict=True) if make])
    )
    return min(costs, default=None)


def textbook_cost(problem):
    """Lawler and Moore's table over the load, for whole times."""
    import numpy as np

    times, due = problem.times.astype(int), problem.due.astype(int)
    best = np.full(times.sum() + 1, -np.inf)
    best[0] = 0
    for job in np.argsort(due):
        time, end = times[job], min(due[job], times.sum()) + 1
        if time < end:
            best[time:end] = np.maximum(best[time:end], best[: end - time] + problem.prices[job])
    return problem.prices.sum() - best.max()
