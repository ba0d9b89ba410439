"""Intervals around every job's displacement, narrowed by searching with one job forced in or out at a time."""

from __future__ import annotations

import itertools
import math
import threading
import time

import numpy as np

from makebuy.numerics import Mask
from makebuy_ext.scheduling.relaxation import Relaxation
from makebuy_single_machine.scaling import Ints
from makebuy_single_machine.search import Search, StopFlag

FIRST_STEPS = 10
"""The steps of each search at first, which is about one round. Every later turn gives it as many more."""
BEST_PLAN_SHARE = 0.25
"""The share of the time for the search for the best plan of all, which settles one side of every job."""
MEMORY = 2**30
OUT, IN = 0, 1


def displacement(ticks: Ints, room: Ints, values: Ints, deadline: float) -> tuple[Ints, Ints]:
    """Give the least and the most that the displacement of each job can be, for jobs in deadline order."""
    stop = np.zeros(1, np.uint8)
    probes = _Probes(ticks, room, values, stop)
    seconds = deadline - time.monotonic()
    if seconds > 0:
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, [1])
        timer.daemon = True
        timer.start()
        try:
            probes.narrow(time.monotonic() + BEST_PLAN_SHARE * seconds)
        finally:
            timer.cancel()
    low = probes.low[OUT] - probes.high[IN] + values
    high = probes.high[OUT] - probes.low[IN] + values
    return np.maximum(low, 0), high


class _Probes:
    """What is known of the best plan without each job, and of the best with it.

    Attributes:
        low: By side (OUT or IN) and job, the value of a plan.
        high: By side and job, a bound on the value of every plan.
    """

    def __init__(self, ticks: Ints, room: Ints, values: Ints, stop: StopFlag) -> None:
        self._ticks, self._room, self._values, self._stop = ticks, room, values, stop
        lp = Relaxation(ticks, room, values)
        self.low = np.zeros((2, len(ticks)), np.int64)
        self._add_plan_and_neighbours(lp.base)
        self._bound = lp.base_value + math.floor(lp.max_gain)
        # No plan loses more than the whole base, which keeps a huge reduced cost within 64 bits.
        gains = np.maximum(np.floor(lp.max_gain - lp.reduced_cost), -lp.base_value)
        flipped = lp.base_value + gains.astype(np.int64)
        self.high = np.where([lp.base, ~lp.base], flipped, self._bound)

    def narrow(self, best_plan_deadline: float) -> None:
        """Search with ever more effort, until all is known, the flag is set, or memory allows no more."""
        self._solve(best_plan_deadline)
        for steps in itertools.count(FIRST_STEPS, FIRST_STEPS):
            more_to_gain = False
            best = self.low.max(initial=0)
            for job, side in np.argwhere(((self.low < self.high) & (self.low < best)).T):
                if self._stop[0]:
                    return
                if self.low[side, job] < self.high[side, job]:
                    more_to_gain |= self._probe(job, side, steps)
            if self._stop[0] or not more_to_gain:
                return

    def _solve(self, deadline: float) -> None:
        """Search for the best plan of all."""
        jobs = self._values > 0
        search = self._search(jobs, self._room, int(self.low.max(initial=0)), self._bound)
        for _ in search.steps():
            if time.monotonic() > deadline:
                break
        if search.made is not None:
            self._add_plan_and_neighbours(_spread(search.made, jobs))
        np.minimum(self.high, search.bound, out=self.high)

    def _probe(self, job: int, side: int, steps: int) -> bool:
        """Search with one job forced to a side, and return whether more steps might tell more."""
        room, own_value = self._room, 0
        if side == IN:
            room, own_value = room.copy(), int(self._values[job])
            room[job:] -= self._ticks[job]
            np.minimum(room[:job], room[job], out=room[:job])
        others = (self._values > 0) & (self._ticks <= room)
        others[job] = False
        search = self._search(others, room, int(self.low[side, job]) - own_value, int(self.high[side, job]) - own_value)
        unfinished = sum(1 for _ in itertools.islice(search.steps(), steps + 1)) > steps
        if search.made is not None:
            plan = _spread(search.made, others)
            plan[job] = side == IN
            self._add_plan(plan)
        self.high[side, job] = search.bound + own_value
        return unfinished

    def _search(self, jobs: Mask, room: Ints, value: int, bound: int) -> Search:
        return Search(self._ticks[jobs], room[jobs], self._values[jobs], self._stop, MEMORY, value=value, bound=bound)

    def _add_plan(self, plan: Mask) -> None:
        value = int(self._values @ plan)
        np.maximum(self.low, value, out=self.low, where=[~plan, plan])

    def _add_plan_and_neighbours(self, plan: Mask) -> None:
        """Also add, for each job, the plan without it, or the one with it in place of the made jobs just before it."""
        self._add_plan(plan)
        load = np.append(0, np.cumsum(self._ticks * plan))
        worth = np.append(0, np.cumsum(self._values * plan))
        # Jobs first to end − 1 make way. If those before the job take less time than it does, later ones go too.
        first = np.maximum(np.searchsorted(load, load[:-1] - self._ticks, "right") - 1, 0)
        end = np.maximum(np.arange(len(plan)), np.minimum(np.searchsorted(load, self._ticks), len(plan)))
        with_job = worth[-1] - (worth[end] - worth[first]) + self._values
        np.maximum(self.low[IN], with_job, out=self.low[IN], where=~plan)
        np.maximum(self.low[OUT], worth[-1] - self._values, out=self.low[OUT], where=plan)


def _spread(made: Mask, among: Mask) -> Mask:
    """Turn a mask over some of the jobs into one over all."""
    plan = among.copy()
    plan[among] = made
    return plan
