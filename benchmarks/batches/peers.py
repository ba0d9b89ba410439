"""The default solver against the paper's best heuristic and against general solvers."""

from benchmarks.batches.campaigns import by_instance, campaign
from benchmarks.figures import Setup, table
from makebuy.bench import Run

OURS = "lagrangian-search"
# The suite's labels, and their columns' titles.
COLUMNS = {
    OURS: f"`{OURS}`, 1 s",
    "perturbation": "`perturbation`",
    "CBC": "CBC",
    "HiGHS": "HiGHS",
    "CP-SAT": "CP-SAT",
    "Pattern MIP": "Pattern MIP",
}


def against_peers(setup: Setup) -> str:
    """Tabulate how far each solver's plan is above the best bound that any of them proved."""
    rows = []
    for runs in by_instance(campaign("peers", setup, jobs=2)):
        bound = max(run.bound for run in runs.values() if run.bound is not None)
        cell = "{suppliers} × {periods}, {setup}".format_map(runs[OURS].generate)
        rows.append((cell, *(_excess(runs[label], bound) for label in COLUMNS)))
    return table(("Cell", *COLUMNS.values()), rows)


def _excess(run: Run, bound: float) -> str:
    if run.result is None or run.objective is None:
        return run.failure or "no plan"
    excess = f"{run.objective / bound - 1:.2%}"
    return excess if run.result.metrics["batches"] else f"{excess} (buys all)"
