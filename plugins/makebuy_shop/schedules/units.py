"""Shares a work centre's steps among its identical units so that few leave the unit that they had before.

With the times fixed, that is colouring an interval graph: taken by their starts, the steps always find a free unit.
"""

from __future__ import annotations

import math
from collections import defaultdict, deque

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution


def on_wanted_units(packed: PackedShop, schedule: Schedule, wanted: NDArray[np.int32]) -> Solution:
    """Return a schedule's plan with no step later, and most on their wanted units. Changeovers tie steps to theirs."""
    solution, starts = Solution(*schedule.solution()), schedule.starts()
    machines = np.where(solution.units == NONE, NONE, packed.modes["machine"][solution.modes])
    for machine in np.flatnonzero((packed.units > 1) & (packed.machines["families"] == 0)).tolist():
        steps = np.flatnonzero(machines == machine)
        steps = steps[np.argsort(starts[steps], kind="stable")]
        units = range(*packed.machines[["first_unit", "unit_end"]][machine].tolist())
        chosen = _colour(starts[steps].tolist(), solution.finishes[steps].tolist(), wanted[steps].tolist(), units)
        if np.count_nonzero(chosen == wanted[steps]) > np.count_nonzero(solution.units[steps] == wanted[steps]):
            solution.units[steps] = chosen
    return solution


def _colour(starts: list[int], finishes: list[int], wanted: list[int], units: range) -> NDArray[np.int32]:
    """Give each step its wanted unit if that is free, and else the free one that is wanted again latest."""
    claims: dict[int, deque[int]] = defaultdict(deque)
    for start, unit in zip(starts, wanted, strict=True):
        claims[unit].append(start)
    free_from = dict.fromkeys(units, 0)
    chosen = []
    for start, finish, own in zip(starts, finishes, wanted, strict=True):
        claims[own].popleft()
        if free_from.get(own, math.inf) <= start:
            unit = own
        else:
            free = (unit for unit in units if free_from[unit] <= start)
            unit = max(free, key=lambda unit: claims[unit][0] if claims[unit] else math.inf)
        free_from[unit] = finish
        chosen.append(unit)
    return np.array(chosen, np.int32)
