"""A lower bound within a share of a solve's time or work."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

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
    schedule = schedule_of(packed, plan)
    method = SubgradientMethod(packed, edges, schedule.penalised - packed.makespan_cost * schedule.last_finish, threads)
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
    """Return a time before which not all jobs can be finished, from the longest job and the machines' loads."""
    shop, jobs, steps, modes = packed.shop, packed.jobs, packed.steps, packed.modes
    making = np.array([earliest_finish(shop, job) // packed.grain for job in shop.jobs])
    buyable = np.isfinite(jobs["buy_cost"])
    alone = np.where(jobs["must_buy"], jobs["arrival"], np.where(buyable, np.minimum(making, jobs["arrival"]), making))
    makespan = int(alone.max())

    work = np.minimum.reduceat(modes["duration"], steps["first_mode"])
    job_times = (work + steps["least_time_after"])[jobs["first_step"]]
    heads = (jobs["release"] + job_times)[steps["job"]] - work - steps["least_time_after"]
    tails = steps["least_time_after"]
    lowest_machine = np.minimum.reduceat(modes["machine"], steps["first_mode"])
    in_house = (lowest_machine != NONE) & ~buyable[steps["job"]]
    if in_house.any():
        makespan = max(makespan, _pooled_makespan(heads[in_house], work[in_house], tails[in_house], packed.units.sum()))

    confined = in_house & (lowest_machine == np.maximum.reduceat(modes["machine"], steps["first_mode"]))
    for machine in np.unique(lowest_machine[confined]).tolist():
        mine = confined & (lowest_machine == machine)
        calendar = shop.machines[machine].calendar
        load = -(-int(work[mine].sum()) // int(packed.units[machine]))
        work_end = calendar.work_until(int(heads[mine].min()) * packed.grain) + load * packed.grain
        makespan = max(makespan, calendar.finish_of(work_end) // packed.grain + int(tails[mine].min()))
    return makespan


def _pooled_makespan(heads: NDArray[np.int64], work: NDArray[np.int64], tails: NDArray[np.int64], units: int) -> int:
    """Return Carlier's bound for these steps on units that are all alike and always open.

    Each unit in use waits for one step's head and leaves one step's tail. The least over the numbers in use is taken.
    """
    first_heads, last_tails = (np.sort(times)[:units].tolist() for times in (heads, tails))
    idle_times = accumulate(head + tail for head, tail in zip(first_heads, last_tails, strict=True))
    total: int = sum(work.tolist())
    return min(-(-(total + int(idle)) // in_use) for in_use, idle in enumerate(idle_times, 1))
