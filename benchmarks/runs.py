"""Reading the runs of a campaign: grouping them, and taking figures that must be there."""

from collections.abc import Callable, Hashable, Iterable
from typing import Literal, TypeVar

from makebuy import Result
from makebuy.bench import Run

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Group the items by their key, keeping their order."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def result_of(run: Run) -> Result:
    """Return the result of a run that must have found a plan, or end the program."""
    if run.result is None or run.objective is None:
        raise SystemExit(f"{run.label} gave no plan on {run.instance}, seed {run.seed}. {run.message}")
    return run.result


def measured(run: Run, figure: Literal["objective", "bound", "gap", "seconds"]) -> float:
    """Return a figure of the run's result without which the table would mean nothing, or end the program."""
    value = None if run.result is None else getattr(run.result, figure)
    if value is None:
        raise SystemExit(f"{run.label} gave no {figure} on {run.instance}, seed {run.seed}. {run.message}")
    return float(value)
