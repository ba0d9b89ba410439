"""The rows of ``operations`` as each job's steps, in the order in which they run."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from makebuy import Table

_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,15})?")
_DIGITS = re.compile(r"(\d{1,15})")

SortKey = tuple[tuple[float, str], ...]


class Row(NamedTuple):
    """A row of ``operations``. An empty cell is None or empty text, and ``number`` counts rows from 0."""

    number: int
    job: str
    step: str
    alternative: str
    machine: str
    processing_time: float | None
    unit_time: float | None
    setup_time: float | None
    family: str
    cost: float | None
    supplier: str
    lead_time: float | None
    step_price: float | None
    status: str

    @property
    def has_run_time(self) -> bool:
        """Whether it gives a time beside its setup."""
        return self.processing_time is not None or self.unit_time is not None

    @property
    def has_work(self) -> bool:
        """Whether any of its times is above 0."""
        return bool(self.processing_time or self.unit_time or self.setup_time)

    @property
    def finished(self) -> bool:
        """Whether it is done or cancelled."""
        return self.status in ("done", "cancelled")


class RoutingStep(NamedTuple):
    """A step's name in a plan, and its rows, which are alternatives to each other."""

    label: str
    rows: list[Row]
    repeats_number: bool
    """Whether an earlier step of the job has the same step number."""

    @property
    def open_rows(self) -> list[Row]:
        """The rows that may still be chosen: none if one is done, and only the running one if one runs."""
        if len(self.rows) == 1:
            return [] if self.rows[0].finished else self.rows
        if any(row.status == "done" for row in self.rows):
            return []
        running = [row for row in self.rows if row.status == "running"]
        return running[:1] or [row for row in self.rows if not row.finished]


def read_rows(operations: Table) -> list[Row]:
    """Return the table's rows with their cells named."""
    declared = Table({name: operations[name] for name in Row._fields[1:]})
    return [Row(number, **cells) for number, cells in enumerate(declared)]


def read_routings(rows: list[Row]) -> dict[str, list[RoutingStep]]:
    """Return every job's steps, finished ones included. The jobs come in the order of their first rows."""
    rows_by_job = defaultdict(list)
    for row in rows:
        rows_by_job[row.job].append(row)
    keys = {step: natural_order(step) for step in {row.step for row in rows}}
    return {job: list(_routing(job_rows, keys)) for job, job_rows in rows_by_job.items()}


def natural_order(label: str) -> SortKey:
    """Return a key that sorts numbers by value, and ``Op2`` before ``Op10``."""
    if _NUMBER.fullmatch(label):
        return ((0.0, ""), (float(label), ""))
    pieces = _DIGITS.split(label.casefold())
    return tuple((float(piece), "") if at % 2 else (0.0, piece.strip()) for at, piece in enumerate(pieces))


def _routing(rows: list[Row], keys: dict[str, SortKey]) -> Iterator[RoutingStep]:
    uses: Counter[str] = Counter()
    previous_key = None
    ordered = sorted(rows, key=lambda row: keys[row.step])
    for position, group in enumerate(_alternatives(ordered, keys), 1):
        number = group[0].step
        name = number or str(position)
        uses[name] += 1
        label = name if uses[name] == 1 else f"{name} ({uses[name]})"
        yield RoutingStep(label, group, bool(number) and keys[number] == previous_key)
        previous_key = keys[number]


def _alternatives(rows: list[Row], keys: dict[str, SortKey]) -> list[list[Row]]:
    """Group the rows into steps. A row joins the one before it only if it has its number and a new label."""
    steps: list[list[Row]] = []
    labels: set[str] = set()
    for row in rows:
        same_number = bool(steps) and keys[steps[-1][0].step] == keys[row.step]
        # Without step numbers, only rows that both have a label can be meant as alternatives.
        comparable = bool(row.step) or (bool(row.alternative) and "" not in labels)
        if same_number and comparable and row.alternative not in labels:
            steps[-1].append(row)
            labels.add(row.alternative)
        else:
            steps.append([row])
            labels = {row.alternative}
    return steps
