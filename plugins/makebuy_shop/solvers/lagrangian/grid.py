"""The slots of time in which each machine has a multiplier."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from makebuy_shop.instance.calendar import NEVER
from makebuy_shop.schedules.packing import PackedShop

MOST_SLOTS = 2_000
MOST_MULTIPLIERS = 200_000
MOST_STATES = 20_000_000
"""The size of the dynamic program's table for the longest routing."""
HORIZON_MARGIN = 1.1
"""Multipliers reach this far beyond a good plan's last finish. Later time is free, which only weakens the bound."""


def slot_edges(packed: PackedShop, last_finish: int, starts: float) -> tuple[NDArray[np.int64], float]:
    """Return the finest grid on which one pass prices at most about this many starts, and how many it prices."""
    jobs = packed.jobs
    horizon = int(HORIZON_MARGIN * last_finish) + 1
    window_shares = (np.minimum(last_useful_finishes(packed), horizon) - jobs["release"]).clip(0) / horizon
    modes_a_job = packed.steps["mode_end"][jobs["last_step"]] - packed.steps["first_mode"][jobs["first_step"]]
    starts_a_slot = max(float((window_shares * modes_a_job).sum()), 1.0)
    most = min(MOST_SLOTS, MOST_MULTIPLIERS / len(packed.machines), MOST_STATES / packed.data.longest_routing)
    edges = _edges(packed, horizon, max(int(min(starts / starts_a_slot, most)), 2))
    return edges, starts_a_slot * len(edges)


def last_useful_finishes(packed: PackedShop) -> NDArray[np.int64]:
    """Return each job's deadline or, if it is earlier, the finish after which lateness costs more than buying it."""
    jobs = packed.jobs
    if np.isfinite(packed.shop.budget):
        # With a budget, a job may have to be made at any cost.
        return np.array(jobs["deadline"])
    with np.errstate(divide="ignore", invalid="ignore"):
        periods = np.floor((jobs["buy_cost"] - jobs["late_penalty"]) / jobs["tardiness_cost"]) + 1
    bearable = np.nan_to_num(periods * packed.tardiness_period, nan=NEVER).clip(0, NEVER).astype(np.int64)
    return np.asarray(np.minimum(jobs["deadline"], jobs["due"] + bearable))


def _edges(packed: PackedShop, horizon: int, slots: int) -> NDArray[np.int64]:
    """Return at most about this many slots of equal length, but with all time in which nobody works as one."""
    sample = np.linspace(0, horizon, 2_001).astype(np.int64)
    open_share = max(float(_anyone_works(packed, sample).mean()), 0.05)
    length = max(1, int(np.ceil(horizon * open_share / slots)))
    if length > 1 and packed.tardiness_period > 1:
        length = _dividing_a_day(length, packed.tardiness_period)
    edges = np.arange(0, horizon + length, length, dtype=np.int64)
    works = _anyone_works(packed, edges)
    needed = np.ones(len(edges), bool)
    # An edge at midnight stays, since a day late begins just after it.
    midnights = (edges[1:-1] % packed.tardiness_period == 0) & (packed.tardiness_period > 1)
    needed[1:-1] = works[:-1] | works[1:] | midnights
    return edges[needed]


def _dividing_a_day(length: int, day: int) -> int:
    """Return the least length from this one on that divides a day, or is whole days, so that slots follow shifts."""
    if length >= day:
        return -(-length // day) * day
    parts = next(parts for parts in range(min(day // length, 1_440), 0, -1) if day % parts == 0)
    return day // parts if day // parts <= 2 * length else length


def _anyone_works(packed: PackedShop, edges: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Return, for each span between two edges, whether some machine is open in it."""
    _, calendars = np.unique(packed.machines[["first_span", "spans"]], return_index=True)
    worked = [np.diff(packed.data.working_times(machine, edges)) for machine in calendars.tolist()]
    return np.asarray(np.any(worked, axis=0))
