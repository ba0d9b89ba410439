"""The price at which each job's decision flips."""

import time

import numpy as np

from makebuy import Result, Section, Summary, Table
from makebuy_due_dates.machine import machine_for
from makebuy_due_dates.problem import DueDatesProblem


def explain(problem: DueDatesProblem, result: Result, time_limit: float) -> Summary:
    """Give each job's break-even price: what making it forces the other jobs to pay."""
    from makebuy_single_machine.break_even.displacement import displacement, headline

    deadline = time.monotonic() + time_limit
    prices = displacement(machine_for(problem).lenient(), problem.prices, deadline)
    pinned = problem.must_make | problem.must_buy
    can_flip = np.isfinite(prices.high)
    break_even = prices.columns(can_flip)
    remarks = ["no price", "pinned", "cannot be on time", "displaces nothing"]
    table = {
        "job": problem.jobs["job"],
        "source": result.plan["jobs"]["source"],
        "price": problem.jobs["outsourcing_cost"],
        **break_even,
        "remark": np.select([problem.unquoted, pinned, ~can_flip, prices.high == 0], remarks, ""),
    }
    return Summary(headline(break_even), [Section("jobs", "Break-even prices", Table(table))])
