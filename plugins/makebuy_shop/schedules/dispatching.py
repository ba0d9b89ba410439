"""The plan of the earliest-due-date rule, which is the report's yardstick and every solver's first plan."""

from __future__ import annotations

import numpy as np

from makebuy_ext.shop.dispatching import Dispatcher
from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.packing import NONE, PackedShop


def dispatch_by_due_date(packed: PackedShop) -> Schedule:
    """Plan the jobs in the order of their due dates, and buy those that are late where that pays.

    If that breaks a deadline or the budget, the jobs that leave no choice go first.

    Returns:
        The schedule, which may still be invalid.
    """
    jobs = packed.jobs
    schedule = Schedule(packed.data)
    due = np.minimum(jobs["due"], jobs["deadline"])
    has_choice = np.isfinite(jobs["buy_cost"]) & (jobs["must_buy"] == 0)
    hard = jobs["deadline"]
    buy_none = np.zeros(len(jobs), np.uint8)
    any_mode = np.full(len(packed.steps), NONE, np.int32)
    for keys in ((jobs["release"], due), (due, hard, has_choice)):
        Dispatcher(schedule).dispatch(np.lexsort(keys).astype(np.int32), buy_none, any_mode)
        if schedule.valid:
            break
    return schedule
