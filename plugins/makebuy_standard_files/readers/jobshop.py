"""Job shop instances in the standard layout: ``jobs machines``, then a line of ``machine time`` pairs for each job.

OR-Library's jobshop1.txt holds many, each after a line ``instance NAME`` and a description.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from makebuy import FileInstance
from makebuy_standard_files.lines import Lines

NAME_LINE = re.compile(r"instance\s+(\S+)")
SIZE_LINE = re.compile(r"\d+\s+\d+")

# Singer and Pinedo's rule for making tardiness instances of these files. The factor is in tenths, to be exact.
DUE_DATE_TENTHS = 13
URGENT_WEIGHT = 4
USUAL_WEIGHT = 2
MINOR_WEIGHT = 1
# One job in this many is urgent, at the head of the file, and as many at its end are minor.
JOBS_PER_URGENT = 5

Rows = list[dict[str, Any]]


def read_makespan(path: Path) -> Iterator[FileInstance]:
    """Yield `shop` instances whose cost is the makespan."""
    for name, operations in _read(path):
        yield FileInstance(name, {"model": "shop", "makespan_cost": 1, "operations": operations})


def read_tardiness(path: Path) -> Iterator[FileInstance]:
    """Yield `shop` instances whose cost is the total weighted tardiness."""
    note = (
        "The file has no due dates. Each job is due at 1.3 times its work, rounded down, and weighs 4 in the first "
        "fifth of the jobs, 1 in the last and 2 between. For the makespan, use the format jobshop-makespan."
    )
    for name, operations in _read(path):
        data = {"model": "shop", "operations": operations, "jobs": _jobs_with_due_dates(operations)}
        yield FileInstance(name, data, notes=(note,))


def _jobs_with_due_dates(operations: Rows) -> Rows:
    work: dict[str, float] = {}
    for row in operations:
        work[row["job"]] = work.get(row["job"], 0) + row["processing_time"]
    fifth = len(work) // JOBS_PER_URGENT
    weights = [URGENT_WEIGHT] * fifth + [USUAL_WEIGHT] * (len(work) - 2 * fifth) + [MINOR_WEIGHT] * fifth
    return [
        {"job": job, "due_date": math.floor(DUE_DATE_TENTHS * total / 10), "tardiness_cost": weight}
        for (job, total), weight in zip(work.items(), weights, strict=True)
    ]


def _read(path: Path) -> Iterator[tuple[str, Rows]]:
    lines = Lines(path)
    if not any(NAME_LINE.fullmatch(line.text) for line in lines.remaining):
        operations = _read_operations(lines)
        lines.expect_end()
        yield path.stem, operations
        return
    while lines.peek() is not None:
        named = NAME_LINE.fullmatch(lines.take("an instance").text)
        if named:
            _skip_description(lines)
            yield named[1], _read_operations(lines)


def _skip_description(lines: Lines) -> None:
    while (line := lines.peek()) is not None and not SIZE_LINE.fullmatch(line.text):
        if NAME_LINE.fullmatch(line.text):
            raise line.unexpected("the numbers of jobs and machines of the instance before")
        lines.take("a description")


def _read_operations(lines: Lines) -> Rows:
    what = "the numbers of jobs and machines"
    header = lines.take(what)
    jobs, machines = (header.whole(field, what, minimum=1) for field in header.fields(what, 2))
    operations = []
    for job in range(1, jobs + 1):
        what = f"a machine and a time for each step of job {job} of {jobs}"
        line = lines.take(what)
        fields = line.fields(what, 2 * machines)
        pairs = zip(fields[0::2], fields[1::2], strict=True)
        for step, (machine_field, time_field) in enumerate(pairs, 1):
            # Some collections number the machines from 0, and some from 1.
            machine = line.whole(machine_field, "a machine", maximum=machines)
            time = line.amount(time_field, "a processing time")
            operations.append({"job": f"J{job}", "step": step, "machine": f"M{machine}", "processing_time": time})
    return operations
