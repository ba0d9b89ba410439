"""Running the suites in this folder."""

import tomllib
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.figures import Setup
from makebuy import Result
from makebuy.bench import Run, load_suite, run_suite

SUITES = Path(__file__).parent
QUICK_FIRMS = 5
K = TypeVar("K", bound=Hashable)


def campaign(name: str, setup: Setup, *, jobs: int = 2, **changes: Any) -> list[Run]:
    """A quick trial takes one draw of the smallest size, for a second."""
    path = SUITES / f"{name}.toml"
    if setup.quick:
        (block,) = tomllib.loads(path.read_text("utf-8"))["instances"]
        block["generate"] |= {"outsourcers": QUICK_FIRMS, "subcontractors": QUICK_FIRMS}
        changes |= {"instances": [block | {"count": 1}], "time_limit": 1}
    return run_suite(
        load_suite(path, **changes), setup.stores / f"network-{name}{'-quick' * setup.quick}.db", jobs=jobs
    )


def grouped(runs: list[Run], label: str, key: Callable[[Run], K]) -> dict[K, list[Run]]:
    """One solver's runs, in the suite's order."""
    groups: dict[K, list[Run]] = {}
    for run in runs:
        if run.label == label:
            groups.setdefault(key(run), []).append(run)
    return groups


def result_of(run: Run) -> Result:
    if run.result is None or run.objective is None:
        raise SystemExit(f"{run.label} gave no plan on {run.instance}. {run.message}")
    return run.result


def measured(run: Run, figure: str) -> float:
    """A figure without which the table would mean nothing."""
    if (value := getattr(result_of(run), figure)) is None:
        raise SystemExit(f"{run.label} gave no {figure} on {run.instance}")
    return float(value)


def seconds_to(run: Run, gap: float) -> str:
    """When the proven gap first fell to this."""
    times = (step.seconds for step in result_of(run).history if step.gap is not None and step.gap <= gap)
    return next((f"{seconds:.2f} s" for seconds in times), "not reached")
