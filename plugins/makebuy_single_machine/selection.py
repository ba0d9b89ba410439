"""The search on real data: decimal values, values too far apart for 64 bits, times that no scale makes whole."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Mask
from makebuy_single_machine.machine import Machine
from makebuy_single_machine.scaling import whole_values
from makebuy_single_machine.search import Search

QUIET = 0.5
"""Seconds between reports. Having a million-job plan evaluated costs more than most passes."""


class Selection(NamedTuple):
    """A set of jobs to make, and a bound that holds for every such set."""

    made: Mask
    """The jobs to make. Run back to back in due-date order, each is on time.

    Where no scale makes the times whole, a set may overrun by a rounding error, so have it checked.
    """
    bound: float
    """No feasible set leaves out jobs of a lower total price."""
    tolerance: float
    """The relative error of ``bound`` once the search has closed its gap, and 0 before."""
    out_of_memory: bool = False
    """Whether the search ends here, unproven, because it would need more memory than it was given."""


def select_jobs(
    times: Floats,
    due: Floats,
    prices: Floats,
    must_make: Mask,
    must_buy: Mask,
    stop: NDArray[np.uint8],
    *,
    memory: int = 2**30,
) -> Iterator[Selection]:
    """Choose the jobs that one machine makes on time, so that the price of the others is least.

    Args:
        times: Each job's processing time, at least 0. The machine is free from time 0.
        due: When each job must be finished if it is made.
        prices: What each job costs if it is not made: finite, and at least 0.
        must_make: The jobs that have to be made. They must all fit together.
        must_buy: The jobs that cannot be made. Their prices count in the bound.
        stop: One byte, which another thread sets to end the search.
        memory: The most bytes that the search's tables may take.

    Yields:
        At least one selection, even if ``stop`` is already set. Keep the best plan and the highest bound.
    """
    machine = Machine(times, due, must_make, must_buy)
    return select(machine, prices, stop, memory)


def select(machine: Machine, values: Floats, stop: NDArray[np.uint8], memory: int) -> Iterator[Selection]:
    """Ever better selections; the last is the best. ``values`` are at least 0, and ``memory`` is in bytes."""
    if not machine.exact:
        yield from _select(machine.lenient(), values, stop, memory)
    for found in _select(machine, values, stop, memory):
        yield found if machine.exact else found._replace(bound=0.0, tolerance=0.0)


def _select(machine: Machine, values: Floats, stop: NDArray[np.uint8], memory: int) -> Iterator[Selection]:
    ordered = values[machine.order]
    hopeless = float(values[machine.excluded].sum())
    contested = np.flatnonzero(machine.free & (machine.ticks > 0))
    instant = np.flatnonzero(machine.free & (machine.ticks == 0))
    worth = ordered[contested]

    while True:
        whole, scale, exact = whole_values(worth)
        jobs = contested[whole > 0]
        search = Search(machine.ticks[jobs], machine.room[jobs], whole[whole > 0], stop, memory)
        last_report = time.monotonic()
        for ended in _with_end(search.passes()):
            if ended or time.monotonic() > last_report + QUIET:
                kept = machine.made(np.concatenate([instant, jobs[search.kept]]))
                loss = hopeless + search.least_loss / scale
                if search.proven:
                    yield Selection(kept, loss, 1e-14 if exact else 1e-12)
                else:
                    yield Selection(kept, loss * (1 - 1e-14), 0.0, ended and not stop[0])
                last_report = time.monotonic()
        # A job worth more than all that this plan loses is in every better plan, whatever its exact worth. Capping it
        # lets the next round resolve the small values that it drowned.
        cap = 2 * float(worth[~kept[machine.order[contested]]].sum())
        if exact or stop[0] or not search.proven or not 0 < cap < worth.max() / 4:
            return
        worth = np.minimum(worth, cap)


def _with_end(passes: Iterator[None]) -> Iterator[bool]:
    yield from (False for _ in passes)
    yield True
