"""Running the suites in this folder."""

import tomllib
from pathlib import Path

from benchmarks.figures import Setup
from makebuy.bench import Run, load_suite, run_suite

SUITES = Path(__file__).parent


def campaign(name: str, setup: Setup, *, jobs: int = 1, quick_seconds: float = 1) -> list[Run]:
    """A quick trial takes one instance at the first point of each grid, for a short time."""
    path = SUITES / f"{name}.toml"
    suite = load_suite(path)
    if setup.quick:
        entries = tomllib.loads(path.read_text("utf-8"))
        for block in entries["instances"]:
            grid = block["generate"].items()
            block |= {"count": 1, "generate": {key: one[0] if isinstance(one, list) else one for key, one in grid}}
        suite = load_suite(path, instances=entries["instances"], time_limit=quick_seconds)
    return run_suite(suite, setup.stores / f"batches-{name}{'-quick' * setup.quick}.db", jobs=jobs)


def by_instance(runs: list[Run]) -> list[dict[str, Run]]:
    """For each instance, its runs by label."""
    instances: dict[str, dict[str, Run]] = {}
    for run in runs:
        instances.setdefault(run.instance, {})[run.label] = run
    return list(instances.values())


def measured(run: Run, figure: str) -> float:
    """A figure without which the table would mean nothing."""
    if (value := getattr(run, figure)) is None:
        raise SystemExit(f"{run.label} gave no {figure} on {run.instance}. {run.message}")
    return float(value)
