"""`dp` on public sets: against published optima, and against `mip` where there are none."""

import glob
from statistics import median
from typing import Any

from benchmarks.figures import Setup, duration, table
from benchmarks.runs import grouped
from benchmarks.scheduling.campaigns import proven, run, seconds_to_proof


def pisinger(setup: Setup) -> str:
    """Solve Pisinger's knapsacks, and compare with their published optima."""
    blocks = [
        _block("large", "pisinger", "pisinger/large_scale/knapPI*", setup),
        _block("hard", "pisinger", "pisinger/hard/knapPI*", setup),
    ]
    runs = run({"solvers": ["dp"], "instances": blocks, "warm_up": True, "keep_plans": False}, "pisinger", setup)
    rows = []
    for name, mine in grouped(runs, lambda one: one.group).items():
        times = [seconds_to_proof(one) for one in mine]
        right = sum(one.objective == one.best_known for one in mine)
        rows.append((name, len(mine), right, proven(mine), duration(median(times)), duration(max(times))))
    header = ("Set", "Instances", "Published optimum", "Proven", "Median time", "Longest")
    return table(header, rows)


def wt100(setup: Setup) -> str:
    """Solve OR-Library's wt100 with `dp` and with `mip`, and compare the two."""
    mip = {"name": "mip", "options": {"formulation": "running-load"}}
    entries = {"solvers": ["dp", mip], "instances": [_block("", "orlib-wt", "orlib-wt/wt100.txt", setup)]}
    runs = run(entries | {"warm_up": True, "keep_plans": False}, "wt100", setup)
    by_solver = grouped(runs, lambda one: one.label)
    rows = []
    for label, mine in by_solver.items():
        times = [seconds_to_proof(one) for one in mine]
        rows.append((f"`{label}`", proven(mine), duration(median(times)), duration(max(times))))
    pairs = list(zip(by_solver["dp"], by_solver["mip"], strict=True))
    agreed = sum(dp.objective is not None and dp.objective == mip.objective for dp, mip in pairs)
    header = ("Solver", "Proven", "Median time", "Longest")
    return f"{table(header, rows)}\n\nThe two objectives are equal on {agreed} of {len(pairs)} instances."


def _block(group: str, file_format: str, pattern: str, setup: Setup) -> dict[str, Any]:
    """Return a block of the files that match. Pisinger's hold their optima. A quick trial takes only the first."""
    paths = sorted(setup.data.glob(pattern))
    if not paths:
        raise SystemExit(f"there is no {setup.data / pattern}; give the folder of public benchmark sets with --data")
    chosen = paths[:1] if setup.quick else paths
    return {"group": group, "format": file_format, "files": [glob.escape(str(path)) for path in chosen]}
