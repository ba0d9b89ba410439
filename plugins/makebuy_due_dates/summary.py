"""The decision in words."""

from makebuy import Result, Summary, format_names, format_number
from makebuy.scheduling import job_sections
from makebuy_due_dates.problem import DueDatesProblem


def summary(problem: DueDatesProblem, result: Result) -> Summary:
    """Say in a sentence what to buy, and list the jobs."""
    plan = result.plan["jobs"]
    bought = plan["job"][plan["source"] == "buy"]
    if not len(plan):
        headline = "There are no jobs to plan."
    elif not len(bought):
        headline = "Buy nothing: every job can be made in-house on time."
    else:
        rest = "; the rest are made on time" if len(bought) < len(plan) else ""
        which = f" ({format_names(bought.tolist())})" if len(bought) <= 6 else ""
        headline = f"Buy {len(bought):,} of {len(plan):,} jobs{which} for {format_number(result.objective or 0)}{rest}."
    return Summary(headline, job_sections(problem, plan))
