"""The search on real data: decimal values, values too far apart for 64 bits, times that no scale makes whole."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Mask
from makebuy_single_machine.machine import Machine
from makebuy_single_machine.scaling import whole_values
from makebuy_single_machine.search import Search, StopFlag

QUIET_SECONDS = 0.02
QUIET_SECONDS_PER_JOB = 1e-6
"""Together, the time between reports. It is a few times what the evaluator takes for one."""
EXACT_TOLERANCE = 1e-14
"""The relative error of a total of whole or decimal prices."""
ROUNDED_TOLERANCE = 1e-12
"""The same where prices had to be rounded to 61 bits of their total."""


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
    stop: StopFlag,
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
    yield from select(machine, prices, stop, memory)


def select(machine: Machine, values: Floats, stop: StopFlag, memory: int) -> Iterator[Selection]:
    """Do what ``select_jobs`` does, for a machine that is already set up."""
    if machine.exact:
        yield from _select(machine, values, stop, memory)
        return
    # Only the lenient machine's bounds hold, and only the strict one's plans are sure to fit.
    yield from _select(machine.lenient(), values, stop, memory)
    for found in _select(machine, values, stop, memory):
        yield found._replace(bound=0.0, tolerance=0.0)


def _select(machine: Machine, values: Floats, stop: StopFlag, memory: int) -> Iterator[Selection]:
    settled = float(values[machine.excluded].sum())
    contested = (machine.free & (machine.ticks > 0)).nonzero()[0]
    instant = (machine.free & (machine.ticks == 0)).nonzero()[0]
    worth = values[machine.order[contested]]
    quiet = QUIET_SECONDS + QUIET_SECONDS_PER_JOB * len(values)

    while True:
        whole = whole_values(worth)
        positions = contested[whole.numbers > 0]
        numbers = whole.numbers[whole.numbers > 0]
        search = Search(machine.ticks[positions], machine.room[positions], numbers, stop, memory)
        for ended in _reports(search, quiet):
            assert search.made is not None
            made = machine.made(np.concatenate([instant, positions[search.made]]))
            bound = settled + search.least_loss / whole.scale
            if search.proven:
                yield Selection(made, bound, EXACT_TOLERANCE if whole.exact else ROUNDED_TOLERANCE)
            else:
                yield Selection(made, bound * (1 - EXACT_TOLERANCE), 0.0, out_of_memory=ended and not stop[0])
        if whole.exact or stop[0] or not search.proven:
            return
        # A job worth more than all that this plan loses is in every better plan, whatever its exact worth. Capping it
        # lets the next round resolve the small values that it drowned.
        cap = 2 * float(worth[~made[machine.order[contested]]].sum())
        if not 0 < cap < worth.max() / 4:
            return
        worth = np.minimum(worth, cap)


def _reports(search: Search, quiet: float) -> Iterator[bool]:
    """Run the search. Yield False when it has had news for ``quiet`` seconds, and True at its end."""
    reported, next_report = None, time.monotonic() + quiet
    for _ in search.steps():
        if time.monotonic() > next_report and reported != (search.value, search.bound):
            yield False
            reported, next_report = (search.value, search.bound), time.monotonic() + quiet
    yield True
