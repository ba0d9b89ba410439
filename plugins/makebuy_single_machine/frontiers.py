"""Questions that need the whole DP, not only the part near the best plan."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from makebuy_ext.scheduling.pareto import extend
from makebuy_single_machine.grid import Floats, Ints, Mask, whole_values
from makebuy_single_machine.machine import Machine

FAR = 2**61
NOTHING: Ints = np.empty((0, 2), np.int64)
MEMORY = 2**30
Stop = Callable[[], bool]


class TooLargeError(Exception):
    """The DP would overrun its time or its memory; the message says which."""


def least_costs(machine: Machine, made: Floats, bought: Floats, late: Floats, most: int, stop: Stop) -> Floats:
    """The least cost with exactly 0, 1, … ``most`` jobs counted late; infinite where there is no such plan.

    A job costs ``made`` on the machine on time, ``bought`` elsewhere on time (infinite if it cannot be), or ``late``.
    """
    options = np.stack([made, bought, late])[:, machine.order]
    whole, scale, _ = whole_values(np.where(np.isfinite(options), options, 0.0).ravel())
    levels = [np.zeros((1, 2), np.int64)] + [NOTHING] * most
    for at, (make, buy, delay) in enumerate(whole.reshape(3, -1).T.tolist()):
        ticks, room = int(machine.ticks[at]), int(machine.room[at])
        for count in range(min(at + 1, most), -1, -1):
            frontier = extend(NOTHING, levels[count - 1], 0, -delay, 0, FAR) if count else NOTHING
            if options[1, at] < np.inf:
                frontier = extend(frontier, levels[count], 0, -buy, 0, FAR)
            levels[count] = extend(frontier, levels[count], ticks, -make, 0, room) if machine.free[at] else frontier
        check_limits(stop, 2 * sum(level.nbytes for level in levels))
    return np.array([-level[-1, 1] / scale if len(level) else np.inf for level in levels])


def in_given_order(machine: Machine, order: Ints, costs: Floats, stop: Stop) -> Mask:
    """The cheapest jobs to make when all that are made, late or not, run in the given order.

    The rows of ``costs`` are each job's cost made on time, made late, and bought; infinite forbids.
    """
    position = np.argsort(machine.order)[order]
    allowed = np.isfinite(costs[:, order]).T.tolist()
    whole = whole_values(np.where(np.isfinite(costs), costs, 0.0).ravel())[0].reshape(3, -1)[:, order].T.tolist()
    # Each way to handle a job: (made, ticks, value, ceiling).
    ways = [
        [
            way
            for way, ok in zip([(True, ticks, -a, due), (True, ticks, -b, FAR), (False, 0, -c, FAR)], oks, strict=True)
            if ok
        ]
        for ticks, due, (a, b, c), oks in zip(
            machine.ticks[position].tolist(), machine.deadline[position].tolist(), whole, allowed, strict=True
        )
    ]
    frontiers, held = [np.zeros((1, 2), np.int64)], 0
    for choices in ways:
        frontier = NOTHING
        for _, ticks, value, ceiling in choices:
            frontier = extend(frontier, frontiers[-1], ticks, value, 0, ceiling)
        frontiers.append(frontier)
        held += frontier.nbytes
        check_limits(stop, held + 4 * frontier.nbytes)

    made = np.zeros(len(order), bool)
    load, total = frontiers.pop()[-1].tolist()
    for job, choices, before in zip(order[::-1], ways[::-1], frontiers[::-1], strict=True):
        made[job], ticks, value, _ = next(
            way for way in choices if load <= way[3] and _holds(before, load - way[1], total - way[2])
        )
        load, total = load - ticks, total - value
    return made


def _holds(frontier: Ints, load: int, value: int) -> bool:
    at = np.searchsorted(frontier[:, 0], load)
    return bool(at < len(frontier) and frontier[at].tolist() == [load, value])


def check_limits(stop: Stop, memory: int) -> None:
    if memory > MEMORY:
        raise TooLargeError(f"it would need more than {MEMORY >> 20:,} MB")
    if stop():
        raise TooLargeError("it did not finish within the time limit")
