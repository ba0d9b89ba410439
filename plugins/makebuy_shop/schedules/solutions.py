"""A plan in the kernels' terms, and the way to and from a plan's tables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy import Plan, PlanLike
from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.packing import NONE, PackedShop


class Solution(NamedTuple):
    """Each step's mode and unit, and a finish that puts it in order. The steps of a bought job have no mode."""

    modes: NDArray[np.int32]
    units: NDArray[np.int32]
    finishes: NDArray[np.int64]


def schedule_of(packed: PackedShop, solution: Solution) -> Schedule:
    """Return the schedule in which every step of a solution starts as early as its order allows."""
    schedule = Schedule(packed.data)
    schedule.load(*solution)
    return schedule


def bought_jobs(packed: PackedShop, solution: Solution) -> NDArray[np.bool_]:
    """Return whether a solution buys each job."""
    return np.asarray(solution.modes[packed.jobs["first_step"]] == NONE)


def plan_of(packed: PackedShop, solution: Solution) -> PlanLike:
    """Return a solution as a plan's tables."""
    shop = packed.shop
    schedule = schedule_of(packed, solution)
    planned = np.flatnonzero(solution.modes != NONE)
    steps = [shop.steps[step] for step in planned.tolist()]
    modes = [packed.all_modes[mode] for mode in solution.modes[planned].tolist()]
    machines = packed.modes["machine"][solution.modes[planned]]
    units = solution.units[planned] - packed.machines["first_unit"][machines] + 1
    starts = schedule.starts()[planned] * packed.grain
    return {
        "jobs": {
            "job": [job.name for job in shop.jobs],
            "source": np.where(bought_jobs(packed, solution), "buy", "make"),
        },
        "operations": {
            "job": [shop.jobs[step.job].name for step in steps],
            "step": [step.label for step in steps],
            "alternative": [mode.alternative for mode in modes],
            "machine": ["" if mode.machine is None else shop.machines[mode.machine].name for mode in modes],
            "unit": np.where([mode.machine is None for mode in modes], np.nan, np.where(machines == NONE, 1, units)),
            "supplier": [mode.supplier for mode in modes],
            "start": starts / shop.clock.ticks_per_unit,
        },
    }


def solution_of(packed: PackedShop, plan: Plan) -> Solution:
    """Return a valid plan, as the evaluator completed it, in the kernels' terms."""
    shop = packed.shop
    count = len(shop.steps)
    solution = Solution(np.full(count, NONE, np.int32), np.full(count, NONE, np.int32), np.zeros(count, np.int64))
    first_modes = packed.steps["first_mode"].tolist()
    first_units = packed.machines["first_unit"].tolist()
    # A machine may have more units than the kernels keep for it, so those in use are numbered anew.
    units_in_use: list[dict[float, int]] = [{} for _ in shop.machines]
    for row in plan["operations"]:
        step = shop.step_index[row["job"], row["step"]]
        ways = [(mode.alternative, mode.machine is None) for mode in shop.steps[step].modes]
        choice = ways.index((row["alternative"], row["unit"] is None))
        mode = shop.steps[step].modes[choice]
        solution.modes[step] = first_modes[step] + choice
        solution.finishes[step] = shop.clock.ticks(row["finish"])
        if mode.machine is not None and mode.duration:
            in_use = units_in_use[mode.machine]
            solution.units[step] = first_units[mode.machine] + in_use.setdefault(row["unit"], len(in_use))
    return solution
