"""Runs the suites in this folder."""

import tomllib
from pathlib import Path
from typing import Any

from benchmarks.figures import Setup
from benchmarks.runs import grouped
from makebuy.bench import Run, load_suite, run_suite

SUITES = Path(__file__).parent


def campaign(name: str, setup: Setup, *, jobs: int = 1, quick_seconds: float = 1) -> list[Run]:
    """Run a suite. A quick trial takes one instance at the first point of each grid, for a short time."""
    path = SUITES / f"{name}.toml"
    if not setup.quick:
        return run_suite(load_suite(path), setup.stores / f"batches-{name}.db", jobs=jobs)
    blocks = tomllib.loads(path.read_text("utf-8"))["instances"]
    first_points = [block | {"count": 1, "generate": _first_point(block["generate"])} for block in blocks]
    suite = load_suite(path, instances=first_points, time_limit=quick_seconds)
    return run_suite(suite, setup.stores / f"batches-{name}-quick.db", jobs=jobs)


def _first_point(grid: dict[str, Any]) -> dict[str, Any]:
    return {setting: values[0] if isinstance(values, list) else values for setting, values in grid.items()}


def by_instance(runs: list[Run]) -> list[dict[str, Run]]:
    """Return, for each instance, its runs by label."""
    groups = grouped(runs, lambda run: run.instance)
    return [{run.label: run for run in group} for group in groups.values()]
