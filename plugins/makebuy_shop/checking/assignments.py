"""What a plan's rows decide: which jobs are bought, and how and when each other step is done."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from makebuy import Plan, Table, format_names
from makebuy_shop.instance.entities import NO_CHANGEOVER, Changeover, Job, Mode, Shop, Step

_READ_COLUMNS = ("job", "step", "alternative", "machine", "unit", "supplier", "start", "finish")


@dataclass(slots=True)
class Assignment:
    """One step as a plan has it. Times are ticks.

    Attributes:
        row: Its row in the plan.
        mode: How it is done.
        unit: Which unit of the mode's machine, from 1.
        start: When it takes the unit or goes outside.
        written_finish: The finish that the plan states, if any.
        finish: The finish that follows from its start.
        changeover: The changeover that it begins with.
        previous_on_unit: The index of the step before it on its unit.
    """

    row: int
    mode: Mode
    unit: int
    start: int
    written_finish: int | None
    finish: int = 0
    changeover: Changeover = NO_CHANGEOVER
    previous_on_unit: int | None = None


class Decisions:
    """A plan matched to a shop. Whatever does not match is a violation, and is left out.

    Attributes:
        bought: The indices of the bought jobs.
        assignments: The planned steps, by index.
        violations: What is wrong with the plan's names and choices.
    """

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._job_index = {job.name: index for index, job in enumerate(shop.jobs)}
        self.bought: set[int] = set()
        self.assignments: dict[int, Assignment] = {}
        self.violations: list[str] = []
        self._read_sources(plan["jobs"])
        self._read_operations(plan["operations"])

    def _read_sources(self, jobs: Table) -> None:
        listed = set()
        for name, source in zip(jobs["job"].tolist(), jobs["source"].tolist(), strict=True):
            index = self._job_index.get(name)
            if index is None:
                self.violations.append(f"job {name} is not in the instance, or has no step left to do")
            elif index in listed:
                self.violations.append(f"job {name} is in the plan more than once")
            else:
                listed.add(index)
                if objection := _objection(self._shop.jobs[index], source):
                    self.violations.append(f"job {name} {objection}")
                if source == "buy":
                    self.bought.add(index)
        unlisted = (job for index, job in enumerate(self._shop.jobs) if index not in listed)
        self.violations += [f"job {job.name} is missing from the plan" for job in unlisted]

    def _read_operations(self, operations: Table) -> None:
        shop = self._shop
        step_index = shop.step_index
        listed = set()
        for number, row in enumerate(Table({name: operations[name] for name in _READ_COLUMNS})):
            index = step_index.get((row["job"], row["step"]))
            if index is None:
                objection = "is not in the instance, or is done or cancelled"
            elif index in listed:
                objection = "is in the plan more than once"
            elif shop.steps[index].job in self.bought:
                objection = "is planned, but its job is bought"
            else:
                listed.add(index)
                objection = self._assign(index, number, row)
            if objection:
                self.violations.append(f"job {row['job']} step {row['step']} {objection}")
        for (job, label), index in step_index.items():
            if index not in listed and shop.steps[index].job not in self.bought:
                self.violations.append(f"job {job} step {label} is missing from the plan")

    def _assign(self, index: int, number: int, row: Mapping[str, Any]) -> str:
        """Record a row's assignment, or return what stands against it."""
        step, clock = self._shop.steps[index], self._shop.clock
        modes = self._matching_modes(step, row)
        if not modes:
            ways = format_names([self._describe(mode) for mode in step.modes])
            return f"cannot be done in the way that the plan says; its ways are: {ways}"
        if len(modes) > 1:
            return f"needs its alternative: {format_names([mode.alternative for mode in modes])}"
        mode = modes[0]
        units = 1 if mode.machine is None else self._shop.machines[mode.machine].units
        if row["unit"] is None and units > 1 and mode.holds_unit:
            return f"needs a unit, from 1 to {units}"
        unit = 1 if row["unit"] is None or mode.machine is None else int(row["unit"])
        if not 1 <= unit <= units:
            return f"is on unit {unit}, but its machine has {units}"
        if row["start"] is None:
            return "has no start"
        finish = None if row["finish"] is None else clock.ticks(row["finish"])
        self.assignments[index] = Assignment(number, mode, unit, clock.ticks(row["start"]), finish)
        return ""

    def _matching_modes(self, step: Step, row: Mapping[str, Any]) -> list[Mode]:
        modes = [mode for mode in step.modes if self._is_place_of(mode, row)]
        if len(modes) > 1 and not row["machine"]:
            # Where the one machine has no name, only its unit tells a step in-house from one outside.
            modes = [mode for mode in modes if (mode.machine is None) == (row["unit"] is None)] or modes
        labelled = [mode for mode in modes if mode.alternative == row["alternative"]]
        return labelled if labelled or row["alternative"] else modes

    def _is_place_of(self, mode: Mode, row: Mapping[str, Any]) -> bool:
        if mode.machine is None:
            return not row["machine"] and row["supplier"] in ("", mode.supplier)
        return bool(row["machine"] == self._shop.machines[mode.machine].name)

    def _describe(self, mode: Mode) -> str:
        if mode.machine is None:
            place = f"outside at {mode.supplier}" if mode.supplier else "outside"
        else:
            place = f"on {self._shop.machines[mode.machine].name or 'the machine'}"
        return f"{place} (alternative {mode.alternative})" if mode.alternative else place


def _objection(job: Job, source: str) -> str:
    if job.pin and job.pin != source:
        return f"is {'bought' if source == 'buy' else 'made'}, but is pinned to {job.pin}"
    if source == "buy" and job.price is None:
        return "is bought, but work on it has begun" if job.started else "is bought, but has no price"
    return ""
