"""The decision in words."""

import numpy as np

from makebuy import Result, Summary, format_names, format_number
from makebuy.scheduling import job_sections
from makebuy_late_jobs.problem import LateJobsProblem


def summary(problem: LateJobsProblem, result: Result) -> Summary:
    """Say in a sentence what to buy, and list the jobs."""
    plan = result.plan["jobs"]
    if not len(plan):
        return Summary("There are no jobs to plan.")
    bought = np.count_nonzero(plan["source"] == "buy")
    late = plan["job"][plan["late"]].tolist()
    which = f" ({format_names(late)})" if len(late) <= 6 else ""
    lateness = f"{len(late):,} {'is' if len(late) == 1 else 'are'} late{which}" if late else "none is late"
    headline = (
        f"Make {len(plan) - bought:,} and buy {bought:,} of {len(plan):,} jobs for "
        f"{format_number(result.metrics['total_cost'])}; {lateness}."
    )
    return Summary(headline, job_sections(problem, plan, late=plan["late"]))
