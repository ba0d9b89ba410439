"""A lower bound within a share of a solve's time or work."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from makebuy_shop.instance.conflicts import earliest_finish
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution, schedule_of
from makebuy_shop.solvers.lagrangian.grid import slot_edges
from makebuy_shop.solvers.lagrangian.subgradient import Duals, SubgradientMethod

MOST_PASSES = 600
"""More passes raise the bound by less than 0.1%."""
WANTED_PASSES = 150
"""The grid is made as fine as leaves time for about this many passes."""
PASSES_A_STEP = 10
"""A tiny shop needs fewer passes, since it has few multipliers that matter."""
STARTS_A_SECOND = 4e7
"""About how many starts of a step one core prices. It only sizes the grid; the clock paces the passes."""
MOST_STARTS = 2e7
LEAST_STARTS_A_THREAD = 50_000
"""With less work than this, handing it to a thread takes longer than doing it."""


def find_duals(
    packed: PackedShop, plan: Solution, seconds: float, threads: int, stop_flag: NDArray[np.uint8], *, by_clock: bool
) -> Duals:
    """Return the best multipliers that the subgradient method finds.

    Args:
        packed: The shop.
        plan: Any plan, valid or not, which sets the horizon and the scale of the multipliers.
        seconds: The time to take.
        threads: The most threads to use.
        stop_flag: Ends the passes.
        by_clock: If false, ``seconds`` only measures out the work, and any machine gives the same result.

    Returns:
        The duals of the highest bound.
    """
    began = time.monotonic()
    affordable = STARTS_A_SECOND * seconds * (threads if by_clock else 1)
    edges, starts = slot_edges(packed, int(plan.finishes.max()), min(affordable / WANTED_PASSES, MOST_STARTS))
    passes = min(MOST_PASSES, PASSES_A_STEP * len(packed.steps))
    if not by_clock:
        passes = max(min(passes, int(affordable / starts)), 1)
    threads = max(1, min(threads, int(starts / LEAST_STARTS_A_THREAD)))
    method = SubgradientMethod(packed, edges, schedule_of(packed, plan).penalised, threads)
    with ThreadPoolExecutor(threads) as pool:
        for done in range(passes):
            elapsed_share = (time.monotonic() - began) / max(seconds, 1e-9) if by_clock else 0.0
            if stop_flag[0] or method.settled or (done and elapsed_share >= 1):
                break
            method.iterate(min(max(done / passes, elapsed_share), 1.0), pool, stop_flag)
    return method.best


def lower_bound(packed: PackedShop, duals: Duals) -> float:
    """Return the Lagrangian bound on all other costs, plus the cost of the least makespan."""
    others = max(duals.value, math.fsum(packed.jobs["least_cost"].tolist()))
    return others + packed.makespan_cost * least_makespan(packed) if packed.makespan_cost else others


def least_makespan(packed: PackedShop) -> int:
    """Return a time before which not all jobs can be finished, from the longest job and the busiest machine."""
    shop, jobs, steps, modes = packed.shop, packed.jobs, packed.steps, packed.modes
    making = np.array([earliest_finish(shop, job) // packed.grain for job in shop.jobs])
    buyable = np.isfinite(jobs["buy_cost"])
    alone = np.where(jobs["must_buy"], jobs["arrival"], np.where(buyable, np.minimum(making, jobs["arrival"]), making))
    makespan = int(alone.max())

    # The steps that must be made on one particular machine, with the least time before and after each.
    machine_of_step = np.maximum.reduceat(modes["machine"], steps["first_mode"])
    confined = (np.minimum.reduceat(modes["machine"], steps["first_mode"]) == machine_of_step) & ~buyable[steps["job"]]
    work = np.minimum.reduceat(modes["duration"], steps["first_mode"])
    job_times = (work + steps["least_time_after"])[jobs["first_step"]]
    heads = (jobs["release"] + job_times)[steps["job"]] - work - steps["least_time_after"]
    for machine in np.unique(machine_of_step[confined & (machine_of_step != NONE)]).tolist():
        mine = confined & (machine_of_step == machine)
        calendar = shop.machines[machine].calendar
        load = -(-int(work[mine].sum()) // int(packed.units[machine]))
        work_end = calendar.work_until(int(heads[mine].min()) * packed.grain) + load * packed.grain
        makespan = max(
            makespan, calendar.finish_of(work_end) // packed.grain + int(steps["least_time_after"][mine].min())
        )
    return makespan
