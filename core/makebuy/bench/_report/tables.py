"""The report's tables."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, median, stdev

from makebuy.bench._entries import point_name
from makebuy.bench._report.comparison import Comparison, Score
from makebuy.bench._report.listing import NOTHING, Listing, duration, mean_and_deviation, objective, percent
from makebuy.bench._report.statistics import SHIFT, shifted_geometric_mean
from makebuy.numerics import TOLERANCE

FAILURES_SHOWN = 20


def summary(comparison: Comparison) -> Listing:
    """Total each solver's runs."""
    header = ("solver", "runs", "optimal", "at best", "no plan", "failed", "mean gap", "worst gap", "time", "peak MB")
    note = (
        "Gaps are to the best known objective, over the runs that have a plan. Time is the geometric mean shifted by "
        f"{SHIFT:g} s; a failed run counts as its time limit."
    )
    rows = [(label, *_totals(scores)) for label, scores in comparison.scores.items()]
    return Listing(comparison.title, header, rows, note)


def anytime(comparison: Comparison) -> Listing:
    """Say how soon each solver has good plans: its primal integral, and its time to the target."""
    rows = []
    for label, all_scores in comparison.scores.items():
        scores = [score for score in all_scores if score.best is not None]
        if scores:
            integral = fmean(score.primal_integral or 0.0 for score in scores)
            times = [score.seconds_to_target for score in scores]
            reached = f"{sum(map(math.isfinite, times))} of {len(times)}"
            rows.append((label, duration(integral), reached, duration(median(times)), duration(_expected_time(scores))))
    note = (
        "The primal integral is the mean area under the gap over time, with a gap of 1 before the first plan, up to "
        f"the longest time limit on the instance. The target is within {100 * comparison.target:g}% of the best known. "
        "A run that misses it counts as infinite in the median. The expected time is all the time spent before "
        "reaching it, over the runs that did. Lower is better."
    )
    header = ("solver", "primal integral", "reached target", "median time", "expected time")
    return Listing("Primal integral and time to target", header, rows, note)


def _expected_time(scores: Sequence[Score]) -> float:
    """Return the expected running time: how long it would take to reach the target by restarting after each miss."""
    hits = [score.seconds_to_target for score in scores if math.isfinite(score.seconds_to_target)]
    misses = [score.seconds or 0.0 for score in scores if math.isinf(score.seconds_to_target)]
    return (sum(hits) + sum(misses)) / len(hits) if hits else math.inf


def seed_spread(comparison: Comparison) -> Listing:
    """Say how much each solver's gap depends on its seed. It has no rows if there was only one seed."""
    rows = []
    for label, scores in comparison.scores.items():
        all_gaps = ([score.gap for score in runs if score.gap is not None] for runs in _by_instance(scores).values())
        samples = [gaps for gaps in all_gaps if len(gaps) > 1]
        if samples:
            means = (fmean(map(measure, samples)) for measure in (min, fmean, max, stdev))
            rows.append((label, str(len(samples)), *map(percent, means)))
    note = (
        "The best, mean and worst gap over the seeds, and its standard deviation, each averaged over the instances "
        "on which two or more seeds have a plan."
    )
    header = ("solver", "instances", "best seed", "mean", "worst seed", "std. dev.")
    return Listing("Spread over seeds", header, rows, note)


def by_point(comparison: Comparison) -> Listing:
    """Put each grid point, or each file, on a row of its own."""
    points: dict[str, dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    for label, scores in comparison.scores.items():
        for score in scores:
            run = score.run
            point = run.instance if run.instance_seed is None else point_name({**run.generate, **run.settings})
            points[point or "default settings"][label].append(score)
    rows = [
        [point, *(_gap_in_time(by_label[label]) for label in comparison.scores)] for point, by_label in points.items()
    ]
    return Listing("Mean gap to the best known, and time", ("instances", *comparison.scores), rows)


def objectives(comparison: Comparison) -> Listing:
    """List each solver's objective on each instance that was not drawn, as papers do for public sets."""
    by_label = {label: _by_instance(scores) for label, scores in comparison.scores.items()}
    named = (score for scores in comparison.scores.values() for score in scores if score.run.instance_seed is None)
    best_known = {score.run.instance: score.best for score in named}
    rows = []
    best_cells = set()
    for row, (instance, best) in enumerate(best_known.items()):
        runs = [instances.get(instance, []) for instances in by_label.values()]
        rows.append((instance, objective(best), *map(_objective_cell, runs)))
        # A solver that sometimes has no plan is not the best.
        gaps = [
            fmean(math.inf if score.gap is None else score.gap for score in own) if own else math.inf for own in runs
        ]
        leaders = [solver for solver, gap in enumerate(gaps) if math.isfinite(gap) and gap <= min(gaps) + TOLERANCE]
        best_cells |= {(row, 2 + solver) for solver in leaders}
    note = (
        "The mean over the seeds, with the standard deviation where they differ. A star means that every run proved "
        "its plan optimal, and a count in brackets how many runs had a plan, if not all."
    )
    return Listing("Objectives", ("instance", "best known", *comparison.scores), rows, note, best_cells=best_cells)


def _objective_cell(scores: Sequence[Score]) -> str:
    values = [score.run.objective for score in scores if score.run.objective is not None]
    if not values:
        return NOTHING
    seeds_differ = len(set(map(objective, values))) > 1
    cell = mean_and_deviation(fmean(values), stdev(values)) if seeds_differ else objective(values[0])
    if all(score.run.status == "optimal" for score in scores):
        cell += "*"
    if len(values) < len(scores):
        cell += f" ({len(values)} of {len(scores)})"
    return cell


def failures(scores: Iterable[Score]) -> Listing:
    """Count the commonest failures, each with the first instance that it happened on."""
    failed = [score.run for score in scores if score.run.failure]
    kinds = [(run.label, str(run.failure), run.message.partition("\n")[0]) for run in failed]
    first = dict(zip(reversed(kinds), reversed(failed), strict=True))
    rows = [(*kind, first[kind].instance, str(count)) for kind, count in Counter(kinds).most_common(FAILURES_SHOWN)]
    return Listing("Failures", ("solver", "failure", "message", "first on", "runs"), rows, text_columns=4)


def _by_instance(scores: Iterable[Score]) -> dict[str, list[Score]]:
    groups = defaultdict(list)
    for score in scores:
        groups[score.run.instance].append(score)
    return groups


def _gap_in_time(scores: Sequence[Score]) -> str:
    return f"{percent(_mean_gap(scores))} in {_time(scores)}" if scores else NOTHING


def _totals(scores: Sequence[Score]) -> list[str]:
    statuses = Counter(score.run.status for score in scores)
    gaps = [score.gap for score in scores if score.gap is not None]
    without_plan = statuses["unknown"] + statuses["infeasible"]
    counts = (len(scores), statuses["optimal"], gaps.count(0), without_plan, statuses["failed"])
    return [
        *map(str, counts),
        percent(_mean_gap(scores)),
        percent(max(gaps, default=None)),
        _time(scores),
        f"{max(score.run.peak_memory for score in scores):.0f}",
    ]


def _mean_gap(scores: Sequence[Score]) -> float | None:
    gaps = [score.gap for score in scores if score.gap is not None]
    return fmean(gaps) if gaps else None


def _time(scores: Sequence[Score]) -> str:
    times = [score.seconds for score in scores if score.seconds is not None]
    return duration(shifted_geometric_mean(times)) if times else NOTHING
