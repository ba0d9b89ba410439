"""Why the best attempt at a plan is not valid, in words."""

from __future__ import annotations

import numpy as np

from makebuy import format_names, format_number
from makebuy_shop.instance.conflicts import MOST_NAMED, how_to_allow_lateness
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.solutions import Solution, bought_jobs


def describe_violations(packed: PackedShop, attempt: Solution) -> str:
    """Return sentences that name the jobs that an invalid plan leaves late, and what would allow that."""
    finishes = attempt.finishes[packed.jobs["last_step"]]
    missed = ~bought_jobs(packed, attempt) & (finishes > packed.jobs["deadline"])
    late_jobs = [packed.shop.jobs[job] for job in np.flatnonzero(missed).tolist()]
    if late_jobs:
        names = format_names([job.name for job in late_jobs], MOST_NAMED)
        return f"In the nearest attempt, these jobs end too late: {names}. {how_to_allow_lateness(late_jobs)}"
    return (
        f"The nearest attempt that is on time spends more than the budget of {format_number(packed.shop.budget)}. "
        "Raise the budget, or allow lateness with --set tardiness_cost=AMOUNT."
    )
