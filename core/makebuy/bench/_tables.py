"""The report's tables, as text that every form of the report shows alike."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.bench._blocks import point_name
from makebuy.bench._comparison import Comparison, Score
from makebuy.bench._statistics import SHIFT, holm, shifted_geometric_mean, signed_rank_p

NOTHING = "–"
SIGNIFICANCE = 0.05
ROWS_SHOWN = 200


class Listing(NamedTuple):
    """A titled table of text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: int = 1
    """How many columns, from the left, hold words; the rest hold figures."""


class _Pairing(NamedTuple):
    first: str
    second: str
    measure: str
    differences: NDArray[np.float64]
    """For each instance, the first solver's measure less the second's."""


def summary(comparison: Comparison) -> Listing:
    """Total each solver's runs."""
    header = ("solver", "runs", "optimal", "at best", "no plan", "failed", "mean gap", "worst gap", "time", "peak MB")
    note = (
        "Gaps are to the best known objective, over the runs that have a plan. Time is the geometric mean shifted by "
        f"{SHIFT:g} s; a failed run counts as its time limit."
    )
    rows = [(label, *_totals(scores)) for label, scores in comparison.scores.items()]
    return Listing(comparison.title, header, rows, note)


def by_point(comparison: Comparison) -> Listing:
    """Put each grid point, or each file, on a row of its own."""
    points: dict[str, dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    for label, scores in comparison.scores.items():
        for score in scores:
            run = score.run
            point = run.instance if run.instance_seed is None else point_name({**run.generate, **run.settings})
            points[point or "default settings"][label].append(score)
    rows = []
    for point, by_label in itertools.islice(points.items(), ROWS_SHOWN):
        rows.append([point, *(_gap_in_time(by_label[label]) for label in comparison.scores)])
    note = f"The first {ROWS_SHOWN} of {len(points)}; the CSV report has every run." if len(points) > ROWS_SHOWN else ""
    return Listing("Mean gap to the best known, and time", ("instances", *comparison.scores), rows, note)


def paired_tests(comparison: Comparison) -> Listing:
    """Instances are the pairs. Seeds are averaged first, since runs on one instance are not independent."""
    measures: dict[str, Callable[[Score], float | None]] = {
        "gap": lambda score: np.inf if score.gap is None else score.gap,
        "time": lambda score: None if score.seconds is None else np.log(score.seconds + SHIFT),
    }
    pairings = []
    for name, measure in measures.items():
        for first, second in itertools.combinations(comparison.scores, 2):
            differences = _differences(comparison.scores[first], comparison.scores[second], measure)
            if len(differences):
                pairings.append(_Pairing(first, second, name, differences))
    p_values = holm([signed_rank_p(pairing.differences) for pairing in pairings])
    rows = [_test_row(pairing, p_value) for pairing, p_value in zip(pairings, p_values, strict=True)]
    note = (
        "Wilcoxon signed-rank tests over instances, with Holm's correction. A solver is named better where "
        f"p < {SIGNIFICANCE:g}. Having no plan is worse than any gap."
    )
    return Listing("Paired tests", ("A", "B", "by", "better", "A wins", "ties", "B wins", "p"), rows, note, 4)


def failures(scores: Iterable[Score]) -> Listing:
    """Count the commonest failures, each with the first instance that it happened on."""
    failed = [score.run for score in scores if score.run.failure]
    kinds = [(run.label, str(run.failure), run.message.partition("\n")[0]) for run in failed]
    first = dict(zip(reversed(kinds), reversed(failed), strict=True))
    rows = [(*kind, first[kind].instance, str(count)) for kind, count in Counter(kinds).most_common(20)]
    return Listing("Failures", ("solver", "failure", "message", "first on", "runs"), rows, text_columns=4)


def _test_row(pairing: _Pairing, p_value: float) -> list[str]:
    differences = pairing.differences
    ranks = np.argsort(np.argsort(np.abs(differences)))
    leader = pairing.first if np.sign(differences) @ ranks < 0 else pairing.second
    winner = leader if p_value < SIGNIFICANCE else NOTHING
    counts = ((differences < 0).sum(), (differences == 0).sum(), (differences > 0).sum())
    return [pairing.first, pairing.second, pairing.measure, winner, *map(str, counts), f"{p_value:.2g}"]


def _gap_in_time(scores: Sequence[Score]) -> str:
    return f"{_percent(_mean_gap(scores))} in {_time(scores)}" if scores else NOTHING


def _totals(scores: Sequence[Score]) -> list[str]:
    statuses = Counter(score.run.status for score in scores)
    gaps = [score.gap for score in scores if score.gap is not None]
    counts = (len(scores), statuses["optimal"], gaps.count(0), statuses["unknown"] + statuses["infeasible"])
    return [
        *map(str, (*counts, statuses["failed"])),
        _percent(_mean_gap(scores)),
        _percent(max(gaps, default=None)),
        _time(scores),
        f"{max(score.run.peak_memory for score in scores):.0f}",
    ]


def _differences(
    first: Sequence[Score], second: Sequence[Score], measure: Callable[[Score], float | None]
) -> NDArray[np.float64]:
    theirs = {(score.run.instance, score.run.seed): measure(score) for score in second}
    by_instance = defaultdict(list)
    for score in first:
        a, b = measure(score), theirs.get((score.run.instance, score.run.seed))
        if a is not None and b is not None:
            # Only ranks matter, so a missing plan need only lose by more than any plan does.
            by_instance[score.run.instance].append(0.0 if a == b else float(np.clip(a - b, -1e100, 1e100)))
    return np.array([fmean(differences) for differences in by_instance.values()])


def _mean_gap(scores: Sequence[Score]) -> float | None:
    gaps = [score.gap for score in scores if score.gap is not None]
    return fmean(gaps) if gaps else None


def _percent(fraction: float | None) -> str:
    if fraction is None:
        return NOTHING
    return f"{100 * fraction:.3g}%" if fraction < 1 else f"{fraction:,.0%}"


def _time(scores: Sequence[Score]) -> str:
    times = [score.seconds for score in scores if score.seconds is not None]
    if not times:
        return NOTHING
    seconds = shifted_geometric_mean(times)
    if seconds < 0.9995:
        return f"{1000 * seconds:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"
