"""The user's starting plan, which may be yesterday's: what of it still holds, its repair, and the way back to it."""

from __future__ import annotations

import numpy as np

from makebuy import Plan
from makebuy_ext.shop.calming import Calmer
from makebuy_ext.shop.dispatching import Dispatcher
from makebuy_ext.shop.schedule import LEFT_OUT, Schedule
from makebuy_shop.checking.assignments import Assignment, Decisions
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_shop.schedules.units import on_wanted_units

CALMING_PASSES = 3
CALMING_A_STEP = 1_000
CALMING_RANGE = (300_000, 3_000_000)
"""The most work that calming a plan takes, in steps timed: for each step, but from about 15 to 150 ms in all."""


class PreviousPlan:
    """A plan matched to a shop by the names of its jobs and steps. Whatever no longer applies is left out.

    Attributes:
        made: Whether it makes each job, and may.
        bought: Whether it buys each job, and may.
        steps: Its modes and units, and finishes that give its order. A step that it lacks has no mode.
    """

    def __init__(self, packed: PackedShop, plan: Plan) -> None:
        self._packed = packed
        decisions = Decisions(packed.shop, plan)
        self.steps = _matched_steps(packed, decisions.assignments)
        self.made = np.logical_or.reduceat(self.steps.modes != NONE, packed.jobs["first_step"])
        self.bought = np.isin(np.arange(len(packed.jobs)), list(decisions.bought))
        self.bought &= np.isfinite(packed.jobs["buy_cost"])

    def repaired(self) -> Schedule:
        """Keep every job that it covers as it is, and dispatch the others into the gaps. That may miss deadlines."""
        packed = self._packed
        is_whole = np.logical_and.reduceat(self.steps.modes != NONE, packed.jobs["first_step"])
        is_open = ~(is_whole | self.bought)
        modes = np.where(is_open[packed.steps["job"]], LEFT_OUT, self.steps.modes).astype(np.int32)
        schedule = schedule_of(packed, self.steps._replace(modes=modes))
        open_jobs = np.flatnonzero(is_open)
        by_due_date = open_jobs[np.argsort(packed.jobs["due"][open_jobs], kind="stable")].astype(np.int32)
        Dispatcher(schedule).complete(by_due_date, np.zeros(len(packed.jobs), np.uint8), self.steps.modes)
        return schedule

    def calmed(self, solution: Solution, seed: int) -> Schedule:
        """Return a valid plan with as many of this one's decisions put back as is possible at no cost."""
        schedule = schedule_of(self._packed, solution)
        timings = int(np.clip(CALMING_A_STEP * len(self._packed.steps), *CALMING_RANGE))
        calmer = self.calmer(schedule, seed)
        for _ in range(CALMING_PASSES):
            schedule.load(*on_wanted_units(self._packed, schedule, self.steps.units))
            if not calmer.run(timings // CALMING_PASSES):
                break
        return schedule

    def calmer(self, schedule: Schedule, seed: int) -> Calmer:
        """Return the kernel that takes a schedule back towards this plan."""
        return Calmer(schedule, seed, self.made, self.bought, *self.steps)


def _matched_steps(packed: PackedShop, assignments: dict[int, Assignment]) -> Solution:
    shop = packed.shop
    count = len(shop.steps)
    steps = Solution(np.full(count, NONE, np.int32), np.full(count, NONE, np.int32), np.zeros(count, np.int64))
    first_modes = packed.steps["first_mode"].tolist()
    unit_numbers = _unit_numbers(packed, assignments)
    for index, assignment in sorted(assignments.items()):
        step, mode = shop.steps[index], assignment.mode
        if shop.jobs[step.job].pin == "buy":
            continue
        steps.modes[index] = first_modes[index] + [way is mode for way in step.modes].index(True)
        if mode.machine is not None and mode.duration:
            steps.units[index] = unit_numbers[mode.machine, assignment.unit]
        finish = assignment.start + mode.duration if assignment.written_finish is None else assignment.written_finish
        # A routing may have changed, and its steps must still come in their order.
        is_first = index == shop.jobs[step.job].steps[0]
        steps.finishes[index] = max(min(finish, np.iinfo(np.int64).max), 0 if is_first else steps.finishes[index - 1])
    return steps


def _unit_numbers(packed: PackedShop, assignments: dict[int, Assignment]) -> dict[tuple[int, int], int]:
    """Give each unit in use its number in the kernels, which keep no more units for a machine than it has steps."""
    in_use: dict[int, set[int]] = {}
    for assignment in assignments.values():
        if assignment.mode.machine is not None and assignment.mode.duration:
            in_use.setdefault(assignment.mode.machine, set()).add(assignment.unit)
    numbers = {}
    for machine, units in in_use.items():
        keeps_numbers = max(units) <= packed.units[machine]
        for place, unit in enumerate(sorted(units)):
            numbers[machine, unit] = int(packed.machines["first_unit"][machine]) + (
                unit - 1 if keeps_numbers else place
            )
    return numbers
