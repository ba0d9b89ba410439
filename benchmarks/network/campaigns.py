"""Running the suites in this folder."""

import tomllib
from pathlib import Path
from typing import Any

from benchmarks.figures import Setup
from benchmarks.runs import result_of
from makebuy.bench import Run, load_suite, run_suite

SUITES = Path(__file__).parent
QUICK_FIRMS = 5


def campaign(name: str, setup: Setup, *, jobs: int = 2, **changes: Any) -> list[Run]:
    """Run a suite. A quick trial takes one draw of the smallest size, for a second."""
    path = SUITES / f"{name}.toml"
    if setup.quick:
        (block,) = tomllib.loads(path.read_text("utf-8"))["instances"]
        block["generate"] |= {"outsourcers": QUICK_FIRMS, "subcontractors": QUICK_FIRMS}
        changes |= {"instances": [block | {"count": 1}], "time_limit": 1}
    store = f"network-{name}-quick.db" if setup.quick else f"network-{name}.db"
    return run_suite(load_suite(path, **changes), setup.stores / store, jobs=jobs)


def runs_of(solver: str, runs: list[Run]) -> list[Run]:
    """Return one solver's runs, in the suite's order."""
    return [run for run in runs if run.label == solver]


def seconds_to(run: Run, gap: float) -> str:
    """Say when the proven gap first fell to this."""
    times = (step.seconds for step in result_of(run).history if step.gap is not None and step.gap <= gap)
    return next((f"{seconds:.2f} s" for seconds in times), "not reached")
