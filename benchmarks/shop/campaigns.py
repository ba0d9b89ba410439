"""Running the suites in this folder."""

import tomllib
from pathlib import Path
from typing import Any

from benchmarks.figures import Setup
from makebuy.bench import Run, load_suite, run_suite

SUITES = Path(__file__).parent
QUICK_JOBS = 20
QUICK_MACHINES = 3
QUICK_SECONDS = 0.5


def campaign(name: str, setup: Setup) -> list[Run]:
    """Run a suite, one run at a time. A quick trial takes one small draw of each kind, briefly."""
    path = SUITES / f"{name}.toml"
    if not setup.quick:
        return run_suite(load_suite(path), setup.stores / f"shop-{name}.db", jobs=1)
    entries = tomllib.loads(path.read_text("utf-8"))
    block = entries["instances"][0]
    if "generate" in block:
        block |= {"count": 1, "generate": block["generate"] | {"jobs": QUICK_JOBS, "machines": QUICK_MACHINES}}
    suite = load_suite(path, instances=[block], solvers=solvers_of(name, QUICK_SECONDS), seeds=[1])
    return run_suite(suite, setup.stores / f"shop-{name}-quick.db", jobs=1)


def solvers_of(name: str, time_limit: float | None) -> list[dict[str, Any]]:
    """Return a suite's solvers, all with this time limit if one is given."""
    solvers: list[dict[str, Any]] = tomllib.loads((SUITES / f"{name}.toml").read_text("utf-8"))["solvers"]
    return solvers if time_limit is None else [solver | {"time_limit": time_limit} for solver in solvers]
