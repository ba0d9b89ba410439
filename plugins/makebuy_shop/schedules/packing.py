"""A shop as the arrays of structs that the kernels read."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy.numerics import TOLERANCE, Floats
from makebuy_ext.shop import data as layout
from makebuy_shop.instance.calendar import NEVER, Calendar
from makebuy_shop.instance.clock import MOST_TICKS
from makebuy_shop.instance.entities import Machine, Shop

NONE = -1
MOST_CHANGEOVERS = 30_000_000
"""The most pairs of families on all machines together, which take 16 bytes each."""
BEYOND_ANY_PLAN = 16 * MOST_TICKS


class PackedShop:
    """The kernels' view of a shop. ``makebuy_ext/shop/data.pxd`` explains the fields of the arrays.

    Attributes:
        shop: The shop.
        grain: The ticks in the kernels' unit of time: the greatest common divisor of all times.
        all_modes: The modes of all steps, in order.
        jobs: The array of jobs.
        steps: The array of steps.
        modes: The array of modes.
        machines: The array of machines.
        changeovers: Each machine's square matrix of changeovers, row after row.
        tardiness_period: The time for which a job's ``tardiness_cost`` is charged.
        makespan_cost: The cost of a unit of time up to the last finish.
        budget: The most that may be spent, with the room for rounding that the evaluator gives.
        data: All these for the kernels.
    """

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.all_modes = [mode for step in shop.steps for mode in step.modes]
        self._families = _families_by_machine(shop)
        self.grain = math.gcd(*self._all_times()) or shop.clock.ticks_per_unit
        self._period_ticks = self.grain if shop.clock.start is None else shop.clock.day
        self.tardiness_period = self._period_ticks // self.grain
        self.makespan_cost = shop.makespan_cost * self.grain / shop.clock.day
        self.budget = shop.budget * (1 + TOLERANCE)
        self.jobs = self._jobs()
        self.modes = self._modes()
        self.steps = self._steps()
        self.jobs["least_cost"] = self._least_costs()
        self.machines = np.zeros(len(shop.machines), layout.MACHINE)
        self._count_units()
        self.changeovers = self._changeovers()
        self.data = layout.ShopData(
            jobs=self.jobs,
            steps=self.steps,
            modes=self.modes,
            machines=self.machines,
            spans=self._spans(),
            changeovers=self.changeovers,
            tardiness_period=self.tardiness_period,
            makespan_cost=self.makespan_cost,
            budget=self.budget,
            early_changeover=shop.early_changeover,
        )

    @property
    def units(self) -> NDArray[np.int32]:
        """How many units of each machine a plan can use."""
        return np.asarray(self.machines["unit_end"] - self.machines["first_unit"])

    @property
    def step_of_mode(self) -> NDArray[np.intp]:
        """The step that each mode belongs to."""
        return np.repeat(np.arange(len(self.steps)), self.steps["mode_end"] - self.steps["first_mode"])

    def changeover(self, previous_mode: int | None, mode: int) -> tuple[int, float]:
        """Return the time and cost of changing to a mode's family from another's, or from the machine's first."""
        machine = self.machines[self.modes["machine"][mode]]
        previous = machine["first_family"] if previous_mode is None else self.modes["family"][previous_mode]
        entry = self.changeovers[
            machine["first_changeover"] + previous * machine["families"] + self.modes["family"][mode]
        ]
        return int(entry["time"]), float(entry["cost"])

    def _time(self, ticks: int) -> int:
        return NEVER if ticks > BEYOND_ANY_PLAN else ticks // self.grain

    def _all_times(self) -> set[int]:
        shop = self.shop
        times = {mode.duration for mode in self.all_modes}
        times.update(time for job in shop.jobs for time in (job.release, job.due, job.deadline, job.arrival or 0))
        for machine, families in zip(shop.machines, self._families, strict=True):
            times.update(changeover.time for changeover in machine.changeovers.values() if families)
        for calendar in {machine.calendar for machine in shop.machines}:
            if not calendar.always_open:
                times.update(time for span in self._listed_spans(calendar) for time in span)
        if shop.clock.start is not None:
            times.add(shop.clock.day)
        return {time for time in times if time <= BEYOND_ANY_PLAN}

    def _listed_spans(self, calendar: Calendar) -> list[tuple[int, int]]:
        """Return a calendar's spans. Without a start date nothing repeats: the last span never closes."""
        closes = calendar.closes if self.shop.clock.start else [*calendar.closes[:-1], NEVER]
        return list(zip(calendar.opens, closes, strict=True))

    def _jobs(self) -> NDArray[np.void]:
        shop = self.shop
        records = []
        for job in shop.jobs:
            lateness = 0.0 if job.arrival is None else shop.lateness_cost(job, job.arrival)
            record = {
                "release": self._time(job.release),
                "due": self._time(job.due),
                "deadline": self._time(job.deadline),
                "arrival": self._time(job.arrival or 0),
                "late_penalty": job.late_penalty,
                "tardiness_cost": job.tardiness_cost * (self._period_ticks / shop.clock.day),
                "price": job.price or 0.0,
                "buy_cost": (job.price or 0.0) + lateness if job.can_be_bought else math.inf,
                "least_cost": 0.0,
                "first_step": job.steps[0],
                "last_step": job.steps[-1],
                "must_buy": job.pin == "buy",
            }
            records.append(record)
        return _structs(layout.JOB, records)

    def _modes(self) -> NDArray[np.void]:
        modes = np.zeros(len(self.all_modes), layout.MODE)
        modes["duration"] = [mode.duration // self.grain for mode in self.all_modes]
        modes["cost"] = [mode.production_cost + mode.price for mode in self.all_modes]
        modes["price"] = [mode.price for mode in self.all_modes]
        modes["machine"] = [mode.machine if mode.holds_unit else NONE for mode in self.all_modes]
        modes["family"] = NONE
        for index, mode in enumerate(self.all_modes):
            if mode.family and mode.machine is not None and mode.duration and self._families[mode.machine]:
                modes["family"][index] = self._families[mode.machine].get(mode.family, 0)
        return modes

    def _steps(self) -> NDArray[np.void]:
        steps = np.zeros(len(self.shop.steps), layout.STEP)
        mode_counts = np.array([len(step.modes) for step in self.shop.steps], np.int32)
        steps["mode_end"] = np.cumsum(mode_counts)
        steps["first_mode"] = steps["mode_end"] - mode_counts
        steps["job"] = [step.job for step in self.shop.steps]
        steps["is_last"][self.jobs["last_step"]] = True
        steps["release"] = NONE
        steps["release"][self.jobs["first_step"]] = self.jobs["release"]
        if len(steps):
            for name, field in (("duration", "least_time_after"), ("cost", "least_cost_after")):
                least = np.minimum.reduceat(self.modes[name], steps["first_mode"]).tolist()
                steps[field] = [after for job in self.shop.jobs for after in _sums_after(least, job.steps)]
        return steps

    def _least_costs(self) -> Floats:
        """Return the lower of each job's cost if it is bought and its steps' cheapest modes."""
        if not len(self.jobs):
            return np.zeros(0)
        step_costs = np.minimum.reduceat(self.modes["cost"], self.steps["first_mode"])
        making = np.add.reduceat(step_costs, self.jobs["first_step"])
        return np.where(self.jobs["must_buy"], self.jobs["buy_cost"], np.minimum(making, self.jobs["buy_cost"]))

    def _count_units(self) -> None:
        """Give each machine its units, but no more than there are steps that could use them."""
        machine_of_mode = self.modes["machine"]
        uses = np.bincount(machine_of_mode[machine_of_mode != NONE], minlength=len(self.machines))
        units = np.minimum([machine.units for machine in self.shop.machines], np.maximum(uses, 1))
        self.machines["unit_end"] = np.cumsum(units)
        self.machines["first_unit"] = self.machines["unit_end"] - units

    def _changeovers(self) -> NDArray[np.void]:
        sizes = np.array([len(families) for families in self._families], np.int64)
        if (pairs := int((sizes**2).sum())) > MOST_CHANGEOVERS:
            raise InputError(f"the machines have {pairs:,} pairs of families, and shop takes {MOST_CHANGEOVERS:,}")
        self.machines["families"] = sizes
        self.machines["first_changeover"] = np.cumsum(sizes**2) - sizes**2
        changeovers = np.zeros(pairs, layout.CHANGEOVER)
        for record, machine, families in zip(self.machines, self.shop.machines, self._families, strict=True):
            record["first_family"] = families.get(machine.family, 0)
            first = int(record["first_changeover"])
            for previous, following, time, cost in _listed_changeovers(machine, families):
                changeovers[first + previous * len(families) + following] = (time // self.grain, cost)
        return changeovers

    def _spans(self) -> NDArray[np.void]:
        spans: list[tuple[int, int, int]] = []
        first_spans: dict[Calendar, int] = {}
        for record, machine in zip(self.machines, self.shop.machines, strict=True):
            calendar = machine.calendar
            if calendar.always_open:
                continue
            if calendar not in first_spans:
                first_spans[calendar] = len(spans)
                for (opens, closes), worked in zip(self._listed_spans(calendar), calendar.worked, strict=False):
                    spans.append((self._time(opens), self._time(closes), self._time(worked)))
            repeats = self.shop.clock.start is not None
            record["first_span"] = first_spans[calendar]
            record["spans"] = len(calendar.opens)
            record["cycle_start"] = self._time(calendar.cycle_start) if repeats else NEVER
            record["listed_work"] = self._time(calendar.worked[-1]) if repeats else NEVER
            record["period"] = self._time(calendar.period)
            record["period_work"] = self._time(calendar.period_work)
        return np.array(spans, layout.SPAN)


def _structs(kind: np.dtype[np.void], records: list[dict[str, Any]]) -> NDArray[np.void]:
    structs = np.zeros(len(records), kind)
    for name in kind.names or ():
        structs[name] = [record[name] for record in records]
    return structs


def _sums_after(values: list[float], steps: range) -> list[float]:
    """Return, for each of these steps, the sum of the values of those after it."""
    later_first = (values[step] for step in reversed(steps[1:]))
    return list(accumulate(later_first, initial=0))[::-1]


def _families_by_machine(shop: Shop) -> list[dict[str, int]]:
    """Number the families that have a changeover on each machine. Number 0 stands for none and for all others."""
    present = [{machine.family} for machine in shop.machines]
    for step in shop.steps:
        for mode in step.modes:
            if mode.machine is not None and mode.duration:
                present[mode.machine].add(mode.family)
    numbered = []
    for machine, families in zip(shop.machines, present, strict=True):
        pairs = (pair for pair, changeover in machine.changeovers.items() if any(changeover))
        listed = sorted({family for pair in pairs if families.issuperset(pair) for family in pair})
        numbered.append({family: number for number, family in enumerate(["", *listed])} if listed else {})
    return numbered


def _listed_changeovers(machine: Machine, families: dict[str, int]) -> Iterator[tuple[int, int, int, float]]:
    """Yield each changeover's two families, its ticks, and its cost with that of the machine's hours."""
    for (previous, following), (time, cost) in machine.changeovers.items():
        if previous in families and following in families:
            yield families[previous], families[following], time, cost + machine.cost_per_tick * time
