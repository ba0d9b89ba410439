"""Tables 1 to 5 of Han, Lee and Kim, beside their printed averages."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.batches import printed
from benchmarks.batches.campaigns import by_instance, campaign
from benchmarks.figures import Setup, table
from benchmarks.runs import grouped, measured
from makebuy.bench import Run

HEURISTICS = ("two-step", "iterative", "perturbation")
# The readings of the knapsack heuristics: what follows a heuristic's name in the suite's labels, and their options.
READINGS = {
    " longest": "`release=longest` (default)",
    " longest weighted": "`release=longest`, `weighted=true`",
    "": "`release=actual`",
    " actual weighted": "`release=actual`, `weighted=true`",
}

# One instance's runs, by label.
Runs = dict[str, Run]


class PaperTable(NamedTuple):
    """One of the paper's tables, for one level of setup costs: how far some solvers are above a reference."""

    number: int
    setup_level: str
    labels: Sequence[str]
    reference: str
    printed_averages: Mapping[tuple[int, int], Sequence[float]]


TABLES = (
    PaperTable(1, "low", HEURISTICS, "best", printed.ERRORS["low"]),
    PaperTable(2, "high", HEURISTICS, "best", printed.ERRORS["high"]),
    PaperTable(3, "low", HEURISTICS, "SA", printed.DEVIATIONS["low"]),
    PaperTable(4, "high", HEURISTICS, "SA", printed.DEVIATIONS["high"]),
    PaperTable(5, "low", ("perturbation",), "SA2", printed.GAINS["low"]),
    PaperTable(5, "high", ("perturbation",), "SA2", printed.GAINS["high"]),
)


def tables(setup: Setup) -> str:
    """Repeat the paper's experiment, and return each table with a caption and remarks."""
    instances = by_instance(campaign("han-lee-kim", setup, jobs=2, quick_seconds=30))
    parts = []
    for paper in TABLES:
        with_reference = [runs for runs in instances if paper.reference in runs]
        chosen = [runs for runs in with_reference if runs[paper.reference].generate["setup"] == paper.setup_level]
        if chosen:
            parts += [_caption(paper), _table(paper, chosen), _remarks(paper, chosen)]
    return "\n\n".join(parts)


def readings(setup: Setup) -> str:
    """Tabulate how far each reading of the heuristics is above the default solver, on the cells of Tables 1 and 2."""
    everything = by_instance(campaign("han-lee-kim", setup, jobs=2, quick_seconds=30))
    instances = [runs for runs in everything if "best" in runs]
    rows = []
    for suffix, title in READINGS.items():
        above = np.array([[_per_cent_above(runs, name + suffix, "best") for name in HEURISTICS] for runs in instances])
        means = [f"{mean:.2f}%" for mean in above.mean(axis=0)]
        rows.append((title, *means, f"{above[:, -1].min():.2f}%"))
    cells = [averages for level in printed.ERRORS.values() for averages in level.values()]
    rows.append(("Printed", *(f"{mean:.2f}%" for mean in np.mean(cells, axis=0)), ""))
    return table(("Reading", *HEURISTICS, "perturbation, at least"), rows)


def _caption(paper: PaperTable) -> str:
    above = "the best plan known" if paper.reference == "best" else paper.reference
    return f"**Table {paper.number}, {paper.setup_level} setup costs.** Per cent above {above}; printed in brackets."


def _table(paper: PaperTable, instances: list[Runs]) -> str:
    def cell_of(runs: Runs) -> tuple[int, int]:
        settings = runs[paper.reference].generate
        return settings["periods"], settings["suppliers"]

    ours = {
        cell: [fmean(_per_cent_above(runs, label, paper.reference) for runs in group) for label in paper.labels]
        for cell, group in grouped(instances, cell_of).items()
    }
    rows = [(*cell, *_side_by_side(averages, paper.printed_averages[cell])) for cell, averages in ours.items()]
    our_means = np.mean(list(ours.values()), axis=0).tolist()
    printed_means = np.mean([paper.printed_averages[cell] for cell in ours], axis=0).tolist()
    overall = ("All", "", *_side_by_side(our_means, printed_means))
    return table(("Periods", "Suppliers", *paper.labels), [*rows, overall])


def _side_by_side(ours: Sequence[float], theirs: Sequence[float]) -> list[str]:
    return [f"{our:.2f} ({their:.2f})" for our, their in zip(ours, theirs, strict=True)]


def _remarks(paper: PaperTable, instances: list[Runs]) -> str:
    def wins(label: str) -> int:
        return sum(_per_cent_above(runs, label, paper.reference) < 0 for runs in instances)

    if paper.reference == "best":
        gap = fmean(measured(runs["best"], "gap") for runs in instances)
        return f"The best plans known are on average within {gap:.2%} of their bounds."
    if paper.reference == "SA":
        counts = ", ".join(f"{label} {wins(label)}" for label in paper.labels)
        return f"Better than SA, of {len(instances)} instances: {counts}."
    improved = sum(_per_cent_above(runs, "perturbation", "SA2") > 0 for runs in instances)
    return f"SA2 improves on `perturbation` in {improved} of {len(instances)} instances."


def _per_cent_above(runs: Runs, label: str, reference: str) -> float:
    return 100 * (measured(runs[label], "objective") / measured(runs[reference], "objective") - 1)
