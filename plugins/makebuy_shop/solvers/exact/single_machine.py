"""A shop that is really ``due-dates``, handed to that model's exact solver."""

from __future__ import annotations

import math

import numpy as np

from makebuy import Context
from makebuy.numerics import Floats, Mask
from makebuy_shop.instance.calendar import NEVER
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_single_machine import select_jobs


def is_single_machine(packed: PackedShop) -> bool:
    """Return whether one unit does all the work, every job is there from the start, and none may be late at a price."""
    jobs, modes = packed.jobs, packed.modes
    machines = np.unique(modes["machine"][modes["duration"] > 0])
    one_unit = len(machines) == 1 and machines[0] != NONE and packed.units[machines[0]] == 1
    late_at_a_price = (jobs["due"] < jobs["deadline"]) & (jobs["late_penalty"] + jobs["tardiness_cost"] > 0)
    has_choices = len(modes) > len(packed.steps) or len(packed.changeovers) > 0
    couples_jobs = packed.makespan_cost > 0 or math.isfinite(packed.budget)
    return bool(one_unit and not (has_choices or couples_jobs or late_at_a_price.any() or jobs["release"].any()))


def solve_single_machine(incumbent: Incumbent, context: Context) -> None:
    """Choose the jobs to make by dynamic programming, and run them in the order of their deadlines."""
    packed = incumbent.packed
    jobs = packed.jobs
    times = np.add.reduceat(packed.modes["duration"], jobs["first_step"]).astype(np.float64)
    production = np.add.reduceat(packed.modes["cost"], jobs["first_step"])
    must_make = ~np.isfinite(jobs["buy_cost"])
    must_buy = (jobs["must_buy"] != 0) | (jobs["buy_cost"] < production)
    savings = np.where(must_make | must_buy, 0.0, jobs["buy_cost"] - production)
    unavoidable = math.fsum(jobs["least_cost"].tolist())
    deadlines = _working_deadlines(packed)
    for found in select_jobs(times, deadlines, savings, must_make, must_buy, context.stop_flag):
        incumbent.consider(schedule_of(packed, _in_deadline_order(packed, found.made, deadlines)))
        incumbent.offer()
        incumbent.bound(unavoidable + found.bound)
    incumbent.conclude()


def _working_deadlines(packed: PackedShop) -> Floats:
    deadlines = np.ascontiguousarray(packed.jobs["deadline"])
    working = packed.data.working_times(int(packed.modes["machine"].max()), deadlines)
    return np.where(deadlines == NEVER, np.inf, np.where(deadlines < 0, -1, working))


def _in_deadline_order(packed: PackedShop, made: Mask, deadlines: Floats) -> Solution:
    job_of_step = packed.steps["job"]
    ranks = np.argsort(np.argsort(deadlines, kind="stable"))
    modes = np.where(made[job_of_step], packed.steps["first_mode"], NONE).astype(np.int32)
    units = np.full(len(modes), packed.machines["first_unit"][packed.modes["machine"].max()], np.int32)
    return Solution(modes, units, ranks[job_of_step].astype(np.int64))
