"""Flexible job shop instances in Brandimarte's layout, as `shop` with the makespan as its cost.

A file has ``jobs machines``, perhaps with the mean number of alternatives, and then a line for each job: its number of
steps, and for each step its number of alternatives and a ``machine time`` pair for each.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from makebuy import FileInstance
from makebuy_standard_files.lines import Line, Lines


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the file's one instance."""
    lines = Lines(path)
    what = "the numbers of jobs and machines"
    header = lines.take(what)
    fields = header.fields(what)
    if len(fields) not in (2, 3):
        raise header.unexpected(f"{what}, and perhaps the mean number of alternatives")
    jobs = header.whole(fields[0], "the number of jobs", minimum=1)
    machines = header.whole(fields[1], "the number of machines", minimum=1)

    operations: list[dict[str, Any]] = []
    for job in range(1, jobs + 1):
        operations += _read_job(lines.take(f"the steps of job {job} of {jobs}"), job, machines)
    lines.expect_end()
    yield FileInstance(path.stem, {"model": "shop", "makespan_cost": 1, "operations": operations})


def _read_job(line: Line, job: int, machines: int) -> Iterator[dict[str, Any]]:
    fields = iter(line.text.split())

    def take(what: str) -> str:
        field = next(fields, None)
        if field is None:
            raise line.error(f"the line of job {job} ends early; expected {what}")
        return field

    what = "the number of steps"
    steps = line.whole(take(what), what, minimum=1)
    for step in range(1, steps + 1):
        what = f"the number of machines that can do step {step}"
        alternatives = line.whole(take(what), what, minimum=1, maximum=machines)
        for alternative in range(1, alternatives + 1):
            # Most collections number the machines from 1, and some from 0.
            what = f"a machine for step {step}"
            machine = line.whole(take(what), what, maximum=machines)
            what = f"the time of step {step} on machine {machine}"
            time = line.amount(take(what), what)
            yield {
                "job": f"J{job}",
                "step": step,
                "alternative": str(alternative),
                "machine": f"M{machine}",
                "processing_time": time,
            }
    extra = next(fields, None)
    if extra is not None:
        raise line.unexpected(f"the end of the line after step {steps}", extra)
