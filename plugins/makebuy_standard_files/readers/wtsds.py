"""Cicirello's weighted tardiness instances with sequence-dependent setups, as `shop` with nothing to buy.

A file has labelled sections of processing times, weights and due dates, one to a line, and then setup times as
``before after time``. Jobs are numbered from 0, and job -1 stands for the start.
"""

from collections.abc import Iterator
from pathlib import Path

from makebuy import FileInstance
from makebuy_standard_files.lines import Lines
from makebuy_standard_files.sequence_dependent import INITIAL_FAMILY, machine_tables

BEGIN = "Begin Problem Specification"
END = "End Problem Specification"


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the file's one instance."""
    lines = Lines(path)
    count = _read_preamble(lines)
    times = _read_section(lines, "Process Times:", "processing time", count)
    weights = _read_section(lines, "Weights:", "weight", count)
    due_dates = _read_section(lines, "Duedates:", "due date", count)
    setups = _read_setups(lines, count)
    lines.expect(END)
    lines.expect_end()

    names = [str(job) for job in range(count)]
    jobs = {"job": names, "due_date": due_dates, "tardiness_cost": weights}
    yield FileInstance(path.stem, machine_tables(names, times, setups) | {"jobs": jobs})


def _read_preamble(lines: Lines) -> int:
    """Return the number of jobs, and pass over the generator's parameters."""
    what = "'Problem Size:' and the number of jobs"
    line = lines.take(what)
    if line.text.startswith("Problem Instance:"):
        line = lines.take(what)
    label, _, value = line.text.partition(":")
    if label != "Problem Size":
        raise line.unexpected(what)
    count = line.whole(value.strip(), "the number of jobs", minimum=1)
    while lines.take(repr(BEGIN)).text != BEGIN:
        pass
    return count


def _read_section(lines: Lines, heading: str, noun: str, count: int) -> list[float]:
    lines.expect(heading)
    values = []
    for job in range(count):
        what = f"the {noun} of job {job}"
        values += lines.take(what).amounts(what, 1)
    return values


def _read_setups(lines: Lines, count: int) -> dict[tuple[str, str], float]:
    lines.expect("Setup Times:")
    # Each job can follow the start or any other job.
    pairs = count * count
    setups: dict[tuple[str, str], float] = {}
    while len(setups) < pairs:
        what = f"setup time {len(setups) + 1:,} of {pairs:,}, as two jobs and a time"
        line = lines.take(what)
        before_field, after_field, time_field = line.fields(what, 3)
        before = line.whole(before_field, what, minimum=-1, maximum=count - 1)
        after = line.whole(after_field, what, maximum=count - 1)
        pair = (INITIAL_FAMILY if before < 0 else str(before), str(after))
        if pair in setups:
            raise line.error(f"the setup time from job {before} to job {after} is given twice")
        if before != after:
            setups[pair] = line.amount(time_field, "a setup time")
    return setups
