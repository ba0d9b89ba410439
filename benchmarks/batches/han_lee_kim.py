"""Tables 1 to 5 of Han, Lee and Kim, beside their printed averages."""

from collections.abc import Mapping, Sequence
from statistics import fmean

import numpy as np

from benchmarks.batches import printed
from benchmarks.batches.campaigns import by_instance, campaign, measured
from benchmarks.figures import Setup, duration, table
from makebuy.bench import Run

HEURISTICS = ("TSP", "IA", "RPA")

Instances = list[dict[str, Run]]


def tables(setup: Setup) -> str:
    instances = by_instance(campaign("han-lee-kim", setup, jobs=2, quick_seconds=30))
    parts = []
    for number, reference, labels, level, averages in (
        (1, "best", HEURISTICS, "low", printed.ERRORS),
        (2, "best", HEURISTICS, "high", printed.ERRORS),
        (3, "SA", HEURISTICS, "low", printed.DEVIATIONS),
        (4, "SA", HEURISTICS, "high", printed.DEVIATIONS),
        (5, "SA2", ("RPA",), "low", printed.GAINS),
        (5, "SA2", ("RPA",), "high", printed.GAINS),
    ):
        if chosen := [runs for runs in instances if reference in runs and runs[reference].generate["setup"] == level]:
            above = "the best plan known" if reference == "best" else reference
            parts.append(f"**Table {number}, {level} setup costs.** Per cent above {above}; printed in brackets.")
            parts += [_table(chosen, labels, reference, averages[level]), _remarks(chosen, labels, reference)]
    return "\n\n".join(parts)


def _table(
    instances: Instances, labels: Sequence[str], reference: str, averages: Mapping[tuple[int, int], Sequence[float]]
) -> str:
    cells: dict[tuple[int, int], list[list[float]]] = {}
    for runs in instances:
        cell = runs[reference].generate["periods"], runs[reference].generate["suppliers"]
        cells.setdefault(cell, []).append([_above(runs, label, reference) for label in labels])
    ours, theirs = (
        np.array([np.mean(some, axis=0) for some in cells.values()]),
        np.array([averages[at] for at in cells]),
    )
    rows = [*zip(cells, ours, theirs, strict=True), (("All", ""), ours.mean(axis=0), theirs.mean(axis=0))]
    return table(
        ("Periods", "Suppliers", *labels),
        ((*cell, *(f"{a:.2f} ({b:.2f})" for a, b in zip(*both, strict=True))) for cell, *both in rows),
    )


def _remarks(instances: Instances, labels: Sequence[str], reference: str) -> str:
    def mean(label: str, figure: str) -> float:
        return fmean(measured(runs[label], figure) for runs in instances)

    timed = labels if reference == "best" else (*labels, reference)
    times = f"Mean times: {', '.join(label + ' ' + duration(mean(label, 'seconds')) for label in timed)}."
    if reference == "best":
        return f"{times} The best plans known are on average within {mean('best', 'gap'):.2%} of their bounds."
    if reference == "SA":
        wins = (f"{label} {sum(_above(runs, label, 'SA') < 0 for runs in instances)}" for label in labels)
        return f"{times} Better than SA, of {len(instances)} instances: {', '.join(wins)}."
    return times


def _above(runs: dict[str, Run], label: str, reference: str) -> float:
    return 100 * (measured(runs[label], "objective") / measured(runs[reference], "objective") - 1)
