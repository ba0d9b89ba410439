"""How time and memory grow from 5,000 to 50,000 steps."""

from statistics import fmean

from benchmarks.figures import Setup, duration, table
from benchmarks.runs import grouped, measured, result_of
from benchmarks.shop.campaigns import campaign
from benchmarks.shop.quality import STEPS_A_JOB
from makebuy.bench import Run


def growth(setup: Setup) -> str:
    """Give the time to a first plan, the peak memory and the saving over dispatching, as means over the draws."""
    rows = []
    for jobs, runs in grouped(campaign("size", setup), lambda run: run.generate["jobs"]).items():
        by_label = grouped(runs, lambda run: run.label)
        searched, dispatched = by_label["local-search"], by_label["dispatch"]
        pairs = zip(searched, dispatched, strict=True)
        savings = [1 - measured(ours, "objective") / measured(theirs, "objective") for ours, theirs in pairs]
        rows.append(
            (
                f"{STEPS_A_JOB * jobs:,}",
                duration(fmean(map(_seconds_to_first_plan, searched))),
                duration(max(measured(run, "seconds") for run in searched)),
                f"{max(run.peak_memory for run in searched):,.0f} MB",
                f"{min(savings):.0%} to {max(savings):.0%}",
                f"{fmean(measured(run, 'gap') for run in searched):.0%}",
            )
        )
    header = ("Steps, about", "First checked plan", "Longest solve", "Peak memory", "Below `dispatch`", "Proven gap")
    return table(header, rows)


def _seconds_to_first_plan(run: Run) -> float:
    return next(point.seconds for point in result_of(run).history if point.objective is not None)
