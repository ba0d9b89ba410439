"""The price at which each job's decision flips."""

import time

import numpy as np

from makebuy import InputError, Result, Section, Summary, Table
from makebuy_due_dates.machine import machine_for
from makebuy_due_dates.problem import DueDatesProblem


def explain(problem: DueDatesProblem, result: Result, time_limit: float) -> Summary:
    """A job is worth making when its price is above what making it forces the other jobs to pay."""
    from makebuy_single_machine.displacement import displacement
    from makebuy_single_machine.frontiers import TooLargeError

    deadline = time.monotonic() + time_limit
    try:
        prices = displacement(machine_for(problem).lenient(), problem.prices, lambda: time.monotonic() > deadline)
    except TooLargeError as error:
        raise InputError(f"the break-even prices of {len(problem.jobs):,} jobs cannot be found: {error}") from None
    pinned = problem.must_make | problem.must_buy
    flips = np.isfinite(prices)
    table = {
        "job": problem.jobs["job"],
        "source": result.plan["jobs"]["source"],
        "price": problem.prices,
        "break_even": np.where(flips, prices, np.nan),
        "remark": np.select([pinned, ~flips, prices == 0], ["pinned", "cannot be on time", "displaces nothing"], ""),
    }
    return Summary(
        "Buy a job below its break-even price and make it above, all other prices unchanged.",
        [Section("jobs", "Break-even prices", Table(table))],
    )
