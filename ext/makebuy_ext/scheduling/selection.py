"""The search on real data: decimal values, values too far apart for 64 bits, times that no scale makes whole."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.grid import Floats, Mask, whole_values
from makebuy_ext.scheduling.machine import Machine
from makebuy_ext.scheduling.search import Search

QUIET = 0.5
"""Seconds between reports. Having a million-job plan evaluated costs more than most passes."""


class Selection(NamedTuple):
    kept: Mask
    """The jobs made on time. On an inexact machine they may overrun by a rounding error, so have them checked."""
    least_loss: float
    """Every plan leaves out at least this much value."""
    tolerance: float
    """The relative error of ``least_loss`` once the search has closed its gap, and 0 before."""
    out_of_memory: bool = False


def select(machine: Machine, values: Floats, stop: NDArray[np.uint8], memory: int) -> Iterator[Selection]:
    """Ever better selections; the last is the best. ``values`` are at least 0, and ``memory`` is in bytes."""
    if not machine.exact:
        yield from _select(machine.lenient(), values, stop, memory)
    for found in _select(machine, values, stop, memory):
        yield found if machine.exact else found._replace(least_loss=0.0, tolerance=0.0)


def rounded(machine: Machine, values: Floats) -> Selection:
    """The LP's plan without its fractional jobs, and the LP's bound."""
    *_, last = select(machine, values, np.ones(1, np.uint8), 0)
    return last


def _select(machine: Machine, values: Floats, stop: NDArray[np.uint8], memory: int) -> Iterator[Selection]:
    ordered = values[machine.order]
    hopeless = float(ordered[~machine.free & ~machine.forced[machine.order]].sum())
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
                kept = machine.kept(np.concatenate([instant, jobs[search.kept]]))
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
