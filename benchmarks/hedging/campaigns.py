"""Running the hedging suites, and putting their figures into words."""

import tomllib
from pathlib import Path
from typing import Any

import makebuy
from benchmarks.figures import Setup
from makebuy import Problem, Result
from makebuy.bench import Run, Suite, load_suite, run_suite

SUITES = Path(__file__).parent
CASES = SUITES.parent.parent / "tests" / "cases"
QUICK_HORIZON = 10_000


def case(name: str) -> Problem:
    """The paper's plant, with its "published" or its "stated" time to failure."""
    return makebuy.load(CASES / f"hedging-{name}.json")


def suite(name: str, setup: Setup) -> Suite:
    """A quick trial has one seed, one instance at each grid point, and a short horizon."""
    path = SUITES / f"{name}.toml"
    if not setup.quick:
        return load_suite(path)
    blocks = tomllib.loads(path.read_text("utf-8"))["instances"]
    for block in blocks:
        block["settings"] = {**block.get("settings", {}), "horizon": QUICK_HORIZON}
        block.pop("count", None)
    return load_suite(path, instances=blocks, seeds=[1])


def run(what: Suite | dict[str, Any], setup: Setup, jobs: int = 2) -> list[Run]:
    """The suites share a store, so that figures drawn from the same runs make them once."""
    return run_suite(what, setup.stores / f"hedging{'-quick' if setup.quick else ''}.db", jobs=jobs)


def cost(result: Result) -> float:
    """Return the cost a day of a result that has a plan."""
    assert result.objective is not None
    return result.objective


def whole(value: float | None) -> str:
    """Format a figure in whole units, or a dash for none."""
    return "–" if value is None else f"{value:,.0f}"
