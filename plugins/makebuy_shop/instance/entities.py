"""A shop as the evaluator and every solver see it: only open work, every default applied, and time in ticks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from makebuy_shop.instance.calendar import Calendar
from makebuy_shop.instance.clock import Clock


class Changeover(NamedTuple):
    """The ticks and the money that a change from one family to another takes."""

    time: int = 0
    cost: float = 0.0


NO_CHANGEOVER = Changeover()


class Machine(NamedTuple):
    """A work centre of identical units.

    Attributes:
        name: Its name, which is empty if the instance names no machines.
        units: How many steps it can work on at once.
        calendar: When it is open.
        cost_per_tick: The cost of work on one unit.
        family: The family that every unit is set up for at first.
        changeovers: The changeovers by previous and next family. A missing pair takes nothing.
    """

    name: str
    units: int
    calendar: Calendar
    cost_per_tick: float
    family: str
    changeovers: Mapping[tuple[str, str], Changeover]


class Mode(NamedTuple):
    """One way to do a step.

    Attributes:
        alternative: The label of its row.
        machine: The machine's index, or None if it is done outside.
        duration: Working ticks on the machine without the changeover, or clock ticks outside.
        family: The kind of work.
        production_cost: The row's cost, and that of the machine's hours without the changeover.
        price: What the supplier is paid.
        supplier: Who does it outside.
    """

    alternative: str
    machine: int | None
    duration: int
    family: str = ""
    production_cost: float = 0.0
    price: float = 0.0
    supplier: str = ""

    @property
    def holds_unit(self) -> bool:
        """Whether it needs a unit of a machine, as a step that is outside or has no work does not."""
        return self.machine is not None and self.duration > 0


class Step(NamedTuple):
    """An operation that is still to be done.

    Attributes:
        job: The job's index.
        label: Its name in a plan, such as ``20`` or ``3 (2)``.
        modes: The ways to do it, of which a plan takes one.
    """

    job: int
    label: str
    modes: tuple[Mode, ...]


class Job(NamedTuple):
    """An order with at least one step left.

    Attributes:
        name: Its name.
        row: Its row in the table ``jobs``, or None.
        steps: The indices of its steps, in the order in which they run.
        release: When its first step may start.
        due: When it is due; ``NEVER`` without a due date.
        deadline: When it must be finished. That is at most its due date, unless lateness has a price.
        late_penalty: What it costs, once, if it is late.
        tardiness_cost: What each day late costs; a day is ``Clock.day``.
        price: The price of buying it whole, or None if that is not allowed.
        arrival: When it arrives if it is bought, or None if it is then on time.
        pin: ``make``, ``buy`` or empty.
        started: Whether a step of it is done or running.
    """

    name: str
    row: int | None
    steps: range
    release: int
    due: int
    deadline: int
    late_penalty: float
    tardiness_cost: float
    price: float | None
    arrival: int | None
    pin: str
    started: bool

    @property
    def can_be_bought(self) -> bool:
        """Whether buying it is allowed and meets its deadline."""
        return self.price is not None and (self.arrival is None or self.arrival <= self.deadline)


@dataclass(frozen=True)
class Shop:
    """Everything that decides the cost and the validity of a plan.

    Attributes:
        jobs: The jobs with open work.
        steps: Their steps, job after job.
        machines: The machines.
        clock: Converts ticks to the instance's times.
        makespan_cost: What each day up to the last finish costs.
        budget: The most that outsourcing may cost; infinite without a budget.
        early_changeover: Whether a changeover may begin before its job is there.
        unpriced: Whether the instance has no prices to trade off, so that time stands in for money.
    """

    jobs: Sequence[Job]
    steps: Sequence[Step]
    machines: Sequence[Machine]
    clock: Clock
    makespan_cost: float
    budget: float
    early_changeover: bool
    unpriced: bool

    @cached_property
    def step_index(self) -> Mapping[tuple[str, str], int]:
        """Each step's index, by its job's name and its label."""
        return {(self.jobs[step.job].name, step.label): index for index, step in enumerate(self.steps)}

    def is_overdue(self, job: Job) -> bool:
        """Return whether a job's due date has passed before the plan begins."""
        return job.due < 0 or (job.due == 0 and self.clock.start is not None)

    def days_late(self, job: Job, finish: int) -> float:
        """Return a job's tardiness: calendar days begun if there is a start date, and otherwise plain time."""
        late = max(finish - job.due, 0)
        return late / self.clock.day if self.clock.start is None else -(-late // self.clock.day)

    def lateness_cost(self, job: Job, finish: int) -> float:
        """Return what a job's lateness costs at this finish."""
        return job.late_penalty + job.tardiness_cost * self.days_late(job, finish) if finish > job.due else 0.0
