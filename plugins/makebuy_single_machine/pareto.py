"""Dynamic programs over whole Pareto frontiers of (load, value), for questions that no bound can narrow down."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from makebuy.numerics import Floats, Mask
from makebuy_ext.scheduling.pareto import extend
from makebuy_single_machine.machine import Machine
from makebuy_single_machine.scaling import Ints, whole_values

Stop: TypeAlias = Callable[[], bool]

FAR = 2**61
"""A load beyond every deadline."""
MEMORY = 2**30
NO_STATES: Ints = np.empty((0, 2), np.int64)
EMPTY_PLAN: Ints = np.zeros((1, 2), np.int64)


class TooLargeError(Exception):
    """The DP would overrun its time or its memory; the message says which."""


class _Outcome(NamedTuple):
    """One way to handle a job."""

    made: bool
    ticks: int
    value: int
    ceiling: int
    """The highest load at which it may end."""


def least_costs(machine: Machine, made: Floats, bought: Floats, late: Floats, most: int, stop: Stop) -> Floats:
    """Find the least cost for each number of late jobs, with one frontier for each number.

    Args:
        machine: The jobs.
        made: Each job's cost if it is made on time.
        bought: Its cost if it is bought and on time; infinite if it cannot be.
        late: Its cost if it counts as late.
        most: The most late jobs to consider.
        stop: Says when to give up, with a TooLargeError.

    Returns:
        The least cost with exactly 0, 1, … ``most`` jobs counted late; infinite where there is no such plan.
    """
    costs = np.stack([made, bought, late])[:, machine.order]
    whole, scale = _whole_costs(costs)
    can_buy = np.isfinite(costs[1])
    by_count = [EMPTY_PLAN] + [NO_STATES] * most
    for at, (make_cost, buy_cost, late_cost) in enumerate(whole.T.tolist()):
        ticks, room = int(machine.ticks[at]), int(machine.room[at])
        for count in reversed(range(min(at + 1, most) + 1)):
            frontier = NO_STATES
            if count:
                frontier = extend(frontier, by_count[count - 1], ticks=0, value=-late_cost, ceiling=FAR)
            if can_buy[at]:
                frontier = extend(frontier, by_count[count], ticks=0, value=-buy_cost, ceiling=FAR)
            if machine.free[at]:
                frontier = extend(frontier, by_count[count], ticks=ticks, value=-make_cost, ceiling=room)
            by_count[count] = frontier
        check_limits(stop, 2 * sum(frontier.nbytes for frontier in by_count))
    return np.array([-frontier[-1, 1] / scale if len(frontier) else np.inf for frontier in by_count])


def in_given_order(machine: Machine, order: Ints, costs: Floats, stop: Stop) -> Mask:
    """Find the cheapest jobs to make when all that are made, late or not, run in the given order.

    Args:
        machine: The jobs.
        order: The order in which made jobs run.
        costs: Three rows by job: the cost if made on time, if made late, and if bought. Infinity forbids an outcome.
        stop: Says when to give up, with a TooLargeError.

    Returns:
        The jobs to make.
    """
    outcomes = _outcomes(machine, order, costs)
    frontiers, held = [EMPTY_PLAN], 0
    for ways in outcomes:
        frontier = NO_STATES
        for way in ways:
            frontier = extend(frontier, frontiers[-1], ticks=way.ticks, value=way.value, ceiling=way.ceiling)
        frontiers.append(frontier)
        held += frontier.nbytes
        check_limits(stop, held + 4 * frontier.nbytes)

    made = np.zeros(len(order), bool)
    load, total = frontiers.pop()[-1].tolist()
    for job, ways, before in zip(order[::-1], outcomes[::-1], frontiers[::-1], strict=True):
        possible = (way for way in ways if load <= way.ceiling)
        way = next(way for way in possible if _holds(before, load - way.ticks, total - way.value))
        made[job] = way.made
        load, total = load - way.ticks, total - way.value
    return made


def check_limits(stop: Stop, memory: int) -> None:
    """Raise a TooLargeError if the DP needs too many bytes, or its time is up."""
    if memory > MEMORY:
        raise TooLargeError(f"it would need more than {MEMORY >> 20:,} MB")
    if stop():
        raise TooLargeError("it did not finish within the time limit")


def _outcomes(machine: Machine, order: Ints, costs: Floats) -> list[list[_Outcome]]:
    """List the allowed outcomes of each job, in the given order."""
    positions = np.argsort(machine.order)[order]
    whole, _ = _whole_costs(costs)
    outcomes = []
    for job, at in zip(order.tolist(), positions.tolist(), strict=True):
        ticks, deadline = int(machine.ticks[at]), int(machine.deadline[at])
        on_time, late, bought = whole[:, job].tolist()
        ways = (
            _Outcome(made=True, ticks=ticks, value=-on_time, ceiling=deadline),
            _Outcome(made=True, ticks=ticks, value=-late, ceiling=FAR),
            _Outcome(made=False, ticks=0, value=-bought, ceiling=FAR),
        )
        outcomes.append([way for way, cost in zip(ways, costs[:, job].tolist(), strict=True) if cost < np.inf])
    return outcomes


def _whole_costs(costs: Floats) -> tuple[Ints, float]:
    """Scale the finite costs to whole numbers; the others become 0."""
    whole = whole_values(np.where(np.isfinite(costs), costs, 0.0).ravel())
    return whole.numbers.reshape(costs.shape), whole.scale


def _holds(frontier: Ints, load: int, value: int) -> bool:
    at = np.searchsorted(frontier[:, 0], load)
    return bool(at < len(frontier) and frontier[at].tolist() == [load, value])
