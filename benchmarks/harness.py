"""What the harness itself costs, and the machine that all the figures come from."""

import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from benchmarks import figures
from benchmarks.figures import Setup, duration, table
from makebuy.bench import Run, run_suite


def machine(setup: Setup) -> str:
    """Describe the hardware and the versions, as a run records them."""
    _, (run,) = _timed(_suite("dp", jobs=5, count=1))
    hardware = "{processor}, {cores} cores, {memory_gb} GB, {system}".format_map(run.machine)
    return f"{hardware}; {', '.join(map(' '.join, run.machine['versions'].items()))}."


def overhead(setup: Setup) -> str:
    """Measure what a campaign spends on each run outside its solve."""
    seconds, runs = _timed(_suite("dp", jobs=5, count=200 if setup.quick else 2000))
    solving = sum(run.seconds or 0 for run in runs)
    each = (seconds - solving) / len(runs)
    header = ("Runs", "Whole campaign", "In the solves", "Overhead a run")
    row = (f"{len(runs):,}", duration(seconds), duration(solving), duration(each))
    return table(header, [row])


def throughput(setup: Setup) -> str:
    """Measure a campaign with one worker and with two."""
    # A work limit, since runs that end by the clock would finish as fast on a shared core.
    solver = {"name": "ga", "options": {"iterations": 1000, "stall": 1000}, "time_limit": None}
    entries = _suite(solver, jobs=500, count=6 if setup.quick else 60)
    (one, runs), (two, _) = _timed(entries, jobs=1), _timed(entries, jobs=2)
    rows = [(jobs, len(runs), duration(seconds), f"{one / seconds:.2f}") for jobs, seconds in ((1, one), (2, two))]
    return table(("Workers", "Runs", "Time", "Throughput"), rows)


def _suite(solver: object, jobs: int, count: int) -> dict[str, Any]:
    return {"solvers": [solver], "instances": [{"model": "due-dates", "count": count, "generate": {"jobs": jobs}}]}


def _timed(entries: Mapping[str, Any], jobs: int = 1) -> tuple[float, list[Run]]:
    """A whole campaign on a new store: from reading the suite, through starting the workers, to reading the runs."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        runs = run_suite(entries, Path(folder) / "runs.db", jobs=jobs)
        seconds = time.perf_counter() - began
    if any(run.failure for run in runs):
        raise SystemExit("a run failed, so this campaign's time means nothing")
    return seconds, runs


if __name__ == "__main__":
    figures.main({"machine": machine, "harness-overhead": overhead, "harness-throughput": throughput})
