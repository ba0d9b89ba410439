"""A plan of jobs as the two lists that a planner acts on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import Section
from makebuy._schema.table import Table
from makebuy.scheduling._jobs import Jobs

CARRIED_SHOWN = 2


def job_sections(problem: Jobs, plan: Table, **more: NDArray[Any]) -> list[Section]:
    """What to buy, dearest first, and what to make, in running order. Both get the columns ``more``."""
    jobs = problem.jobs
    declared = {column.name for column in problem.model.tables[0].columns}
    names = ["job", *[name for name in jobs.columns if name not in declared][:CARRIED_SHOWN]]
    identity = {name: jobs[name] for name in names}
    dated = "start_date" in plan
    due = problem.due_dates if problem.due_dates.dtype.kind == "M" else problem.due
    timing = {"start": plan["start_date" if dated else "start"], "finish": plan["finish_date" if dated else "finish"]}

    bought, made = np.flatnonzero(plan["source"] == "buy"), np.flatnonzero(plan["source"] == "make")
    bought = bought[np.argsort(-jobs["outsourcing_cost"][bought], kind="stable")]
    made = made[np.argsort(plan["start"][made] + plan["finish"][made], kind="stable")]
    buy = Table(identity | {"time": problem.times, "due": due, "price": jobs["outsourcing_cost"]} | more)
    make = Table(identity | {"time": problem.times} | timing | {"due": due} | more)
    return [
        *([Section("buy", "Buy", buy.take(bought))] if len(bought) else []),
        *([Section("make", "Make, in this order", make.take(made))] if len(made) else []),
    ]
