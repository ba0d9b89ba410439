"""What forgiveness costs: `makebuy.load` against a reader that takes nothing but the clean form."""

import csv
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import makebuy
from benchmarks.figures import Setup, duration, table
from benchmarks.scheduling.commands import RANGES, median_times

HEADER = ["job", "processing_time", "due_date", "outsourcing_cost"]


def clean_file(setup: Setup) -> str:
    """Time `makebuy.load` against a reader that assumes the file's form."""
    jobs = 50_000 if setup.quick else 1_000_000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.csv"
        makebuy.save(makebuy.generate("due-dates", {"jobs": jobs, **RANGES}, seed=1), path)
        loaded = makebuy.load(path).tables["jobs"]
        if not all(np.array_equal(column, loaded[name]) for name, column in read_strictly(path).items()):
            raise SystemExit("the two readers disagree")
        strict, ours = median_times([partial(read_strictly, path), partial(makebuy.load, path)], 3)
    rows = [
        ("`csv` and NumPy, strict", f"{jobs:,}", duration(strict), 1),
        ("`makebuy.load`", f"{jobs:,}", duration(ours), f"{ours / strict:.2f}"),
    ]
    return table(("Reader", "Rows", "Time", "Ratio"), rows)


def read_strictly(path: Path) -> dict[str, NDArray[Any]]:
    """Read UTF-8 with commas and the exact header, and make the model's checks."""
    # One flat list, unlike a list of rows, gives the garbage collector nothing to walk.
    cells: list[str] = []
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.reader(file)
        if next(rows) != HEADER:
            raise ValueError("unexpected header")
        for row in rows:
            if len(row) != len(HEADER):
                raise ValueError("a row of the wrong length")
            cells += row
    names = cells[:: len(HEADER)]
    if len(set(names)) < len(names) or not all(names):
        raise ValueError("a repeated or empty job")
    numbers = {name: np.array(cells[at :: len(HEADER)], np.float64) for at, name in enumerate(HEADER) if at}
    if not all(np.isfinite(column).all() for column in numbers.values()):
        raise ValueError("a number that is not finite")
    if (numbers["processing_time"] < 0).any() or (numbers["outsourcing_cost"] < 0).any():
        raise ValueError("a negative time or cost")
    return {"job": np.array(names, object), **numbers}
