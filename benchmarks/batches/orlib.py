"""OR-Library's capacitated warehouse location instances (J. E. Beasley), as one period of `batches`."""

from statistics import median

from benchmarks.figures import Setup, duration, table
from benchmarks.runs import measured
from makebuy.bench import Run, run_suite

# The published optima have three decimals.
PRINTED_ROUNDING = 0.001


def optima(setup: Setup) -> str:
    """Tabulate how often and how fast the default solver reaches the published optimum."""
    folder = setup.data / "orlib-cap"
    pattern = "cap4*.txt" if setup.quick else "cap*.txt"
    block = {"format": "orlib-cap", "files": str(folder / pattern), "best_known": folder / "bounds.txt"}
    entries = {"solvers": ["lagrangian-search"], "threads": 2, "warm_up": True, "instances": [block]}
    runs = run_suite(entries, setup.stores / "batches-orlib.db")
    reached = sum(map(_is_published_optimum, runs))
    proven = sum(run.status == "optimal" for run in runs)
    times = [measured(run, "seconds") for run in runs]
    header = ("Instances", "Published optimum", "Proven", "Median time", "Longest")
    return table(header, [(len(runs), reached, proven, duration(median(times)), duration(max(times)))])


def _is_published_optimum(run: Run) -> bool:
    return run.best_known is not None and abs(measured(run, "objective") - run.best_known) <= PRINTED_ROUNDING
