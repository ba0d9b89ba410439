"""Paired tests between solvers. Instances are the pairs, and seeds are averaged first: they are not independent."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from makebuy.bench._report.comparison import Comparison, Score
from makebuy.bench._report.listing import NOTHING, Listing
from makebuy.bench._report.statistics import SHIFT, holm, signed_rank_p, too_small
from makebuy.numerics import Floats

SIGNIFICANCE = 0.05
TOO_FEW = "too few"
# Only ranks matter, so a missing plan need only lose by more than any plan does.
LARGEST_DIFFERENCE = 1e100

Measure = Callable[[Score], float | None]
MEASURES: dict[str, Measure] = {
    "gap": lambda score: np.inf if score.gap is None else score.gap,
    "time": lambda score: None if score.seconds is None else np.log(score.seconds + SHIFT),
}


class _Pairing(NamedTuple):
    first: str
    second: str
    measure: str
    differences: Floats
    """For each instance, the first solver's measure less the second's."""


def paired_tests(comparison: Comparison) -> Listing:
    """Test each two solvers against each other, by gap and by time."""
    pairings = []
    for name, measure in MEASURES.items():
        for first, second in itertools.combinations(comparison.scores, 2):
            differences = _differences(comparison.scores[first], comparison.scores[second], measure)
            if len(differences):
                pairings.append(_Pairing(first, second, name, differences))
    p_values = [signed_rank_p(pairing.differences) for pairing in pairings]
    pair_counts = [int(np.count_nonzero(pairing.differences)) for pairing in pairings]
    hopeless = too_small(pair_counts, p_values, SIGNIFICANCE)
    rows = list(map(_row, pairings, holm(p_values), hopeless))

    note = (
        "Wilcoxon signed-rank tests over instances, with Holm's correction. A solver is named better where "
        f"p < {SIGNIFICANCE:g}. Having no plan is worse than any gap."
    )
    if any(hopeless):
        note += (
            f" Where it says {TOO_FEW}, the sample is too small for the test: the two differ on so few instances that "
            f"even winning all of them would not be significant. With {_pairs_needed(len(pairings))} it would. "
            "More seeds do not help."
        )
    return Listing("Paired tests", ("A", "B", "by", "better", "A wins", "ties", "B wins", "p"), rows, note, 4)


def _pairs_needed(tests: int) -> int:
    """Return how many pairs a clean sweep needs to be significant, whatever the other tests give."""
    return next(pairs for pairs in itertools.count(1) if tests * 2.0 ** (1 - pairs) < SIGNIFICANCE)


def _row(pairing: _Pairing, p_value: float, hopeless: bool) -> list[str]:
    differences = pairing.differences
    if p_value < SIGNIFICANCE:
        ranks = np.argsort(np.argsort(np.abs(differences)))
        verdict = pairing.first if np.sign(differences) @ ranks < 0 else pairing.second
    else:
        verdict = TOO_FEW if hopeless else NOTHING
    counts = ((differences < 0).sum(), (differences == 0).sum(), (differences > 0).sum())
    return [pairing.first, pairing.second, pairing.measure, verdict, *map(str, counts), f"{p_value:.2g}"]


def _differences(first: Sequence[Score], second: Sequence[Score], measure: Measure) -> Floats:
    second_values = {(score.run.instance, score.run.seed): measure(score) for score in second}
    by_instance = defaultdict(list)
    for score in first:
        ours = measure(score)
        theirs = second_values.get((score.run.instance, score.run.seed))
        if ours is None or theirs is None:
            continue
        difference = 0.0 if ours == theirs else float(np.clip(ours - theirs, -LARGEST_DIFFERENCE, LARGEST_DIFFERENCE))
        by_instance[score.run.instance].append(difference)
    return np.array([fmean(differences) for differences in by_instance.values()])
