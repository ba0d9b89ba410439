"""Running the scheduling suites, and reading their runs."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from benchmarks.figures import Setup
from makebuy.bench import Run, Suite, load_suite, run_suite

SUITES = Path(__file__).parent


def suite(name: str, setup: Setup, *, most_jobs: int) -> Suite:
    """A suite of drawn instances. A quick trial takes one at each point of its first grid, cut to ``most_jobs``."""
    path = SUITES / f"{name}.toml"
    if not setup.quick:
        return load_suite(path)
    block = tomllib.loads(path.read_text("utf-8"))["instances"][0] | {"count": 1}
    block["generate"]["jobs"] = sorted({min(jobs, most_jobs) for jobs in block["generate"]["jobs"]})
    return load_suite(path, instances=[block], time_limit=2)


def run(what: Suite | Mapping[str, Any], name: str, setup: Setup, jobs: int = 1) -> list[Run]:
    """Run a suite in the store of that name."""
    return run_suite(what, setup.stores / f"{name}{'-quick' if setup.quick else ''}.db", jobs=jobs)


def proven(runs: Iterable[Run]) -> int:
    """Count the runs that proved their optimum."""
    return sum(run.status == "optimal" for run in runs)


def seconds_to_proof(run: Run) -> float:
    """For a run that ended without a proof, its time limit: the least that a proof would have taken."""
    if run.result is not None and run.status == "optimal":
        return run.result.seconds
    assert run.time_limit is not None
    return run.time_limit
