"""`makebuy solve` as a whole process: how its time grows with the file, and how long it takes to start."""

import csv
import itertools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

import makebuy
from benchmarks.figures import Setup, duration, table

COMMAND = Path(sys.executable).with_name("makebuy")
RANGES = {"max_time": 100, "max_cost": 100, "sdd": 0.6, "tf": 0.6}


def scaling(setup: Setup) -> str:
    """Read and solve ever larger files."""
    sizes = (1000, 10_000) if setup.quick else (1000, 10_000, 100_000, 1_000_000)
    inside, whole = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.csv"
        for jobs in sizes:
            makebuy.save(makebuy.generate("due-dates", {"jobs": jobs, **RANGES}, seed=1), path)
            times = median_times([partial(_load_and_solve, path), _command(folder, COMMAND, "solve", path)], 3)
            inside.append(times[0])
            whole.append(times[1])
    growth = [after / before for before, after in itertools.pairwise(inside)]
    steps = ["", *(f"{ratio:.1f}" for ratio in growth)]
    rows = zip((f"{jobs:,}" for jobs in sizes), map(duration, inside), steps, map(duration, whole), strict=True)
    header = ("Jobs", "Read and solve", "÷ row above", "Whole command")
    return table(header, rows)


def round_trip(setup: Setup) -> str:
    """Time a million jobs from a file to a file, against only copying the CSV file with the csv module."""
    problem = makebuy.generate("due-dates", {"jobs": 50_000 if setup.quick else 1_000_000, **RANGES}, seed=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        calls = {"`csv` module: read into a list, and write": partial(_copy_rows, folder / "jobs.csv", folder / "copy")}
        commands = {}
        for suffix in ("csv", "parquet"):
            jobs, plan = folder / f"jobs.{suffix}", folder / f"plan.{suffix}"
            makebuy.save(problem, jobs)
            commands[f"`makebuy solve {jobs.name} -o {plan.name}`"] = _command(name, COMMAND, "solve", jobs, "-o", plan)
        timed: dict[str, Callable[[], object]] = {**calls, **commands}
        seconds = median_times(list(timed.values()), 5)
    rows = [(what, duration(own), f"{own / seconds[0]:.2f}") for what, own in zip(timed, seconds, strict=True)]
    return table(("Program", "Time", "Ratio"), rows)


def start_up(setup: Setup) -> str:
    """Time a small solve against the import of NumPy."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.csv"
        makebuy.save(makebuy.example("due-dates"), path)
        calls = [_command(folder, sys.executable, "-c", "import numpy"), _command(folder, COMMAND, "solve", path)]
        floor, ours = median_times(calls, 5 if setup.quick else 21)
    rows = [
        ('`python -c "import numpy"`', duration(floor), 1),
        ("`makebuy solve jobs.csv`", duration(ours), f"{ours / floor:.2f}"),
    ]
    return table(("Command", "Time", "Ratio"), rows)


def median_times(calls: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """Time the calls by turns, so that a busy moment slows them alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _, (call, mine) in itertools.product(range(repeats), list(zip(calls, times, strict=True))):
        began = time.perf_counter()
        call()
        mine.append(time.perf_counter() - began)
    return [median(mine) for mine in times]


def _copy_rows(source: Path, target: Path) -> None:
    with source.open(newline="") as file:
        rows = list(csv.reader(file))
    with target.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def _load_and_solve(path: Path) -> None:
    if (status := makebuy.solve(makebuy.load(path), threads=1).status) != "optimal":
        raise SystemExit(f"dp ended with the status {status}, so its time is not that of a proof")


def _command(folder: str, *words: str | Path) -> Callable[[], object]:
    """Run once here, so that it is timed with its modules compiled, as they are in an installed program."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    call = partial(subprocess.run, words, env=environment, check=True, capture_output=True)
    call()
    return call
