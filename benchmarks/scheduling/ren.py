"""How often, and by how much, Ren's printed recurrence misses the optimum."""

from statistics import fmean

from benchmarks.figures import Setup, table
from benchmarks.runs import grouped
from benchmarks.scheduling.campaigns import proven, run, suite

ROUNDING = 1e-9


def misses(setup: Setup) -> str:
    """Count how often the printed recurrence misses the optimum, and by how much."""
    runs = run(suite("ren", setup, most_jobs=20), "ren", setup, jobs=2)
    rows = []
    for point, mine in grouped(runs, lambda one: (one.generate["jobs"], one.settings["tardiness_weight"])).items():
        by_solver = grouped(mine, lambda one: one.label)
        excesses = []
        for exact, published in zip(by_solver["dp"], by_solver["dp-as-published"], strict=True):
            if not exact.objective or published.objective is None:
                raise SystemExit(f"{exact.instance} has no two objectives to compare")
            excesses.append(published.objective / exact.objective - 1)
        missed = [excess for excess in excesses if excess > ROUNDING]
        sizes = (f"{fmean(missed):.2%}", f"{max(missed):.2%}") if missed else ("–", "–")
        share = f"{len(missed)} ({len(missed) / len(excesses):.1%})"
        rows.append((*point, len(excesses), proven(by_solver["dp"]), share, *sizes))
    return table(("Jobs", "λ", "Instances", "Proven by `dp`", "Missed", "Mean excess when missed", "Worst"), rows)
