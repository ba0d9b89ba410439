"""The default solver against the paper's best heuristic and against general solvers."""

import math

from benchmarks.batches.campaigns import by_instance, campaign, measured
from benchmarks.figures import Setup, table, verdict
from makebuy.bench import Run

OURS = "lagrangian-search"
RIVALS = ("perturbation", "CBC", "HiGHS", "CP-SAT")
LABELS = (OURS, *RIVALS, "Pattern MIP")


def against_peers(setup: Setup) -> str:
    rows, met = [], True
    for runs in by_instance(campaign("peers", setup, jobs=2)):
        bound = max(run.bound for run in runs.values() if run.bound is not None)
        cell = "{suppliers} × {periods}, {setup}".format_map(runs[OURS].generate)
        rows.append((cell, *(_excess(runs[label], bound) for label in LABELS)))
        met &= all(measured(runs[OURS], "objective") < (runs[label].objective or math.inf) for label in RIVALS)
    header = ("Cell", f"`{OURS}`, 1 s", "`perturbation`", *LABELS[2:])
    target = "a better plan after 1 s than `perturbation`, CBC, HiGHS and CP-SAT end with"
    return f"{table(header, rows)}\n\n{verdict(target, met)}"


def _excess(run: Run, bound: float) -> str:
    if run.result is None or run.objective is None:
        return run.failure or "no plan"
    return f"{run.objective / bound - 1:.2%}" + " (buys all)" * (not run.result.metrics["batches"])
