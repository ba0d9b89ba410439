"""A plan of jobs as the two lists that a planner acts on."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.summary import Section
from makebuy._schema.table import Table
from makebuy.numerics import Floats, Indices
from makebuy.scheduling._jobs import Jobs

CARRIED_SHOWN = 2
"""How many of the user's own columns, such as the part's name, stand beside the job."""


def job_sections(problem: Jobs, plan: Table, **more: NDArray[Any]) -> list[Section]:
    """List what to buy, dearest first, and what to make, in running order.

    Args:
        problem: The instance. Its jobs must have an ``outsourcing_cost``.
        plan: The plan's table of jobs, in the order of the instance.
        **more: Further columns for both lists, by job.

    Returns:
        The sections "buy" and "make", without one that would be empty.
    """
    jobs = problem.jobs
    declared = {column.name for column in problem.model.tables[0].columns}
    carried = [name for name in jobs.columns if name not in declared]
    identity = {name: jobs[name] for name in ["job", *carried[:CARRIED_SHOWN]]}
    due = problem.due_dates if problem.due_dates.dtype.kind == "M" else np.where(problem.undated, np.nan, problem.due)
    prices = jobs["outsourcing_cost"]
    sections = []

    is_bought = plan["source"] == "buy"
    bought = np.flatnonzero(is_bought)
    if len(bought):
        dearest_first = bought[np.argsort(-prices[bought], kind="stable")]
        columns = identity | {"time": problem.times, "due": due, "price": prices} | more
        sections.append(Section("buy", "Buy", _rows(columns, dearest_first)))

    made = np.flatnonzero(~is_bought)
    if len(made):
        running_order = made[_stable_order(plan["start"][made] + plan["finish"][made])]
        start, finish = ("start_date", "finish_date") if "start_date" in plan else ("start", "finish")
        columns = identity | {"time": problem.times, "start": plan[start], "finish": plan[finish], "due": due} | more
        sections.append(Section("make", "Make, in this order", _rows(columns, running_order)))
    return sections


def _stable_order(keys: Floats) -> Indices:
    """Sort stably. The unstable sort is several times faster, and gives the same unless two keys tie."""
    order = keys.argsort()
    return order if np.diff(keys[order]).all() else keys.argsort(kind="stable")


def _rows(columns: dict[str, NDArray[Any]], rows: Indices) -> Table:
    taken = {name: column[rows] for name, column in columns.items()}
    # A table copies a column unless it is read-only.
    for column in taken.values():
        column.flags.writeable = False
    return Table(taken)
