"""OR-Library's single-machine weighted tardiness instances.

A file is bare numbers: for each instance n processing times, n weights and n due dates. It does not say what n is.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from makebuy import FileInstance
from makebuy_standard_files.lines import Lines, Numbers, numbered

# Each of the library's files has this many.
INSTANCES_IN_A_FILE = 125
NUMBERS_PER_JOB = 3


class Jobs(NamedTuple):
    """One instance, as the file gives it."""

    name: str
    times: list[float]
    weights: list[float]
    due_dates: list[float]

    def table(self, weight_column: str) -> dict[str, list[str] | list[float]]:
        """Return the columns that both models have, with the weights under this name."""
        return {"job": numbered("", len(self.times)), "due_date": self.due_dates, weight_column: self.weights}


def read_late_jobs(path: Path) -> Iterator[FileInstance]:
    """Yield `due-dates` instances, in which a job that would be late is bought at its weight."""
    note = (
        "Each weight is taken as the price of buying the job. The library's optima are for weighted tardiness, "
        "which the format orlib-wt-tardiness gives."
    )
    for jobs in _read(path):
        table = jobs.table("outsourcing_cost") | {"processing_time": jobs.times}
        yield FileInstance(jobs.name, {"model": "due-dates", "jobs": table}, notes=(note,))


def read_tardiness(path: Path) -> Iterator[FileInstance]:
    """Yield `shop` instances with one machine, whose cost is the total weighted tardiness."""
    for jobs in _read(path):
        table = jobs.table("tardiness_cost")
        operations = {"job": table["job"], "processing_time": jobs.times}
        yield FileInstance(jobs.name, {"model": "shop", "operations": operations, "jobs": table})


def _read(path: Path) -> Iterator[Jobs]:
    lines = Lines(path)
    numbers = Numbers(lines)
    count = _job_count(path, lines, len(numbers))
    instance = 0
    while numbers or instance == 0:
        instance += 1
        times = numbers.take_many(count, f"the {count} processing times of instance {instance}")
        weights = numbers.take_many(count, f"the {count} weights of instance {instance}")
        due_dates = numbers.take_many(count, f"the {count} due dates of instance {instance}")
        yield Jobs(f"{path.stem}-{instance:03}", times, weights, due_dates)


def _job_count(path: Path, lines: Lines, number_count: int) -> int:
    """Take n from a name such as wt40, or else from the length of a file that has the library's 125 instances."""
    named = re.match(r"wt([1-9]\d*)", path.stem, re.IGNORECASE)
    if named:
        return int(named[1])
    count, left_over = divmod(number_count, NUMBERS_PER_JOB * INSTANCES_IN_A_FILE)
    if left_over or not count:
        raise lines.ended(
            f"{INSTANCES_IN_A_FILE} instances of one size, but there are {number_count:,} values. "
            "For fewer, name the file for its number of jobs, as in wt40.txt"
        )
    return count
