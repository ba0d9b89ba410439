"""The exact search: rounds of growing effort around the LP's plan, until the best plan meets the bound.

docs/solvers/dp.md has the method. See makebuy_ext/scheduling/relaxation.pyx for the terms.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Mask
from makebuy_ext.scheduling import envelopes, frontier
from makebuy_ext.scheduling.bidirectional import Bidirectional
from makebuy_ext.scheduling.core import Core, sample
from makebuy_ext.scheduling.relaxation import Relaxation
from makebuy_ext.scheduling.table import best_flips
from makebuy_single_machine import cardinality, table, windows
from makebuy_single_machine.scaling import Ints
from makebuy_single_machine.subproblem import Subproblem

StopFlag: TypeAlias = NDArray[np.uint8]


class Pass(NamedTuple):
    """The size of one run of the bidirectional DP."""

    jobs: int
    width: int
    """The most states on each side."""


OPENING = (Pass(jobs=24, width=64), Pass(jobs=32, width=256))
"""These two cost about as much as the LP, and often suffice where prices do not follow the times."""
FIRST_DEEP = Pass(jobs=40, width=1024)
"""Few jobs and many states fill a deadline to the tick. Each round has 4 times the states and 1.3 times the jobs."""
FIRST_BROAD = Pass(jobs=256, width=256)
"""Many jobs and few states serve many binding deadlines. Each round has 4 times the jobs and twice the states."""
BROAD_SHARE = 8
"""A broad pass takes at least one in so many jobs, which costs no more than the round's other steps."""
EVERY_CANDIDATE = 3
"""A pass takes every candidate if they are at most this many times its jobs, since only such a pass can prove."""
TIE_SHARE = 0.03
"""Reduced costs and bounds within this share of the gap count as alike: while a gap is wide, variety closes it."""
REDUCE_BELOW = 0.7
"""The subproblem is rebuilt once at most this share of its jobs are candidates."""
CELLS_PER_STATE = 4000
"""The table's cells in a round, for each state of the deep pass's width."""
CELLS_PER_JOB = 500
"""More cells for a large subproblem, on which every step of a round takes longer."""
VERTICES_PER_STATE = 1500
"""Likewise for the envelopes."""
EXACT_PER_STATE = 8
"""The states up to which the envelopes stay exact. They pass that number within a few jobs, so it can be high."""
WINDOWS_FROM = 3000
"""With fewer candidates, a table over them all is quicker than bounding them by windows."""
CHEAP_BACKPOINTERS = 1 << 19
"""Bytes. Backpointers slow the table down, so a larger one is repeated with them only if it finds a gain."""
NARROWEST, WIDEST = 16, 2**28
"""Thinning needs a few cells, and states are numbered in 32 bits."""
ANYWHERE_EVERY = 3
"""One pass in so many samples without regard to the steps, since a good flip may lie far from them."""
NO_BETTER_PLAN = -math.inf
"""The bound on a gain once no plan can beat the best one."""

_NO_JOBS: Ints = np.empty(0, np.int64)


@dataclass
class _Branch:
    """The subproblem's plans, or those on one side of a split by cardinality."""

    lp: Relaxation
    bound: int
    """If the best plan is among them, it is worth no more."""
    candidates: Ints | None = None
    """The jobs that a better plan might flip; None for all."""


class Search:
    """A search over jobs in deadline order whose ticks and values are positive, and which each fit alone.

    A caller that knows a plan's value, or a bound, may give them as ``value`` and ``bound`` for a head start.

    Attributes:
        made: The best plan so far; None while none beats the value that was given.
        value: Its value.
        bound: No plan is worth more.
    """

    def __init__(
        self, ticks: Ints, room: Ints, values: Ints, stop: StopFlag, memory: int, *, value: int = -1, bound: int = 2**63
    ) -> None:
        self._stop, self._memory = stop, memory
        self._passes_made = 0
        self._total = int(values.sum())
        self.made: Mask | None = None
        self.value, self.bound = value, min(bound, self._total)
        self._open(Subproblem.whole(ticks, room, values))

    @property
    def least_loss(self) -> int:
        """Every plan leaves out at least this much value."""
        return self._total - self.bound

    @property
    def proven(self) -> bool:
        """Whether the best plan so far is the best of all."""
        return self.value >= self.bound

    def steps(self) -> Iterator[None]:
        """Search, and yield before each step. End with a proof, on the stop flag, or when memory allows no more."""
        if self.proven:
            return
        for _ in self._rounds():
            if self.proven or self._stop[0]:
                return
            yield

    def _rounds(self) -> Iterator[None]:
        """Take the steps in their order, and yield before each."""
        for size in OPENING:
            yield
            self._run_pass(self._root, size)

        # Half of the memory is for the two frontiers, and half for their checkpoints.
        widest = max(NARROWEST, min(self._memory // (4 * frontier.BYTES_PER_WIDTH), WIDEST))
        deep, broad = FIRST_DEEP, FIRST_BROAD
        while True:
            yield
            self._reduce()
            yield
            self._split()
            broad = broad._replace(jobs=max(broad.jobs, len(self._subproblem) // BROAD_SHARE))
            value_before, gap_before = self.value, self.bound - self.value
            for size in (deep, broad):
                for branch in [*self._cases, self._root]:
                    yield
                    self._run_pass(branch, Pass(size.jobs, min(size.width, widest)))
            yield
            self._run_table(CELLS_PER_STATE * deep.width + CELLS_PER_JOB * len(self._subproblem))
            # While the passes still halve the gap, better plans close it sooner than a better bound would.
            if self.bound - self.value > gap_before / 2:
                yield
                self._run_envelopes(deep.width)
            takes_all = broad.jobs >= len(self._subproblem)
            if takes_all and broad.width >= widest and self.value == value_before:
                return
            deep = Pass(jobs=math.ceil(1.3 * deep.jobs), width=min(4 * deep.width, 2**32))
            broad = Pass(jobs=min(4 * broad.jobs, 2**32), width=(4 if takes_all else 2) * broad.width)

    def _open(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem
        self._root = self._branch(subproblem.lp)
        self._cases: list[_Branch] = []
        self._combine_bounds()

    def _branch(self, lp: Relaxation) -> _Branch:
        self._improve(lp, 0, _NO_JOBS)
        return _Branch(lp, self._subproblem.value(lp, lp.max_gain))

    def _target(self, branch: _Branch) -> int:
        """Return the least gain on the branch's base that beats the best plan."""
        return self._subproblem.gain_to_beat(branch.lp, self.value)

    def _candidates(self, branch: _Branch) -> Ints:
        branch.candidates = branch.lp.candidates(branch.candidates, self._target(branch))
        if not len(branch.candidates):
            self._tighten(branch, NO_BETTER_PLAN)
        return branch.candidates

    def _improve(self, lp: Relaxation, gain: int, flipped: Ints) -> None:
        value = self._subproblem.value(lp, gain)
        if value > self.value:
            self.value, self.made = value, self._subproblem.plan(lp, flipped)

    def _tighten(self, branch: _Branch, gain: float) -> None:
        """Note that no plan of the branch that beats the best one gains more than this."""
        if gain < branch.lp.max_gain:
            branch.bound = min(branch.bound, self._subproblem.value(branch.lp, max(gain, self._target(branch) - 1)))
        self._combine_bounds()

    def _combine_bounds(self) -> None:
        """Take the lower of the bound on the whole and the highest among the cases."""
        of_cases = max((case.bound for case in self._cases), default=self.bound)
        self.bound = max(self.value, min(self.bound, self._root.bound, of_cases))

    def _reduce(self) -> None:
        """Fix the jobs that no better plan flips. That speeds up every step, and tightens the split by cardinality."""
        candidates = self._candidates(self._root)
        if 0 < len(candidates) <= REDUCE_BELOW * len(self._subproblem):
            self._open(self._subproblem.reduced(candidates))

    def _split(self) -> None:
        if not self._cases:
            lps = cardinality.split(self._root.lp, self._target(self._root), lambda: bool(self._stop[0]))
            self._cases = [self._branch(lp) for lp in lps]
            self._combine_bounds()

    def _run_pass(self, branch: _Branch, size: Pass) -> None:
        lp = branch.lp
        # If a multiplier leaves every job without a reduced cost, it gives a bound but no hint where to look.
        aimless = branch is not self._root and (lp.multiplier == 0 or lp.reduced_cost.max() < cardinality.PRECISION)
        if branch.bound <= self.value or aimless:
            return
        jobs = self._candidates(branch)
        if not len(jobs):
            return
        target = self._target(branch)
        least_left_out = math.inf
        self._passes_made += 1
        if len(jobs) > EVERY_CANDIDATE * size.jobs:
            tie = TIE_SHARE * (lp.max_gain - target + 1)
            near_steps = self._passes_made % ANYWHERE_EVERY != 0
            jobs, least_left_out = sample(lp, jobs, size.jobs, tie=tie, near_steps=near_steps, seed=self._passes_made)

        enough = self._subproblem.gain_to_beat(lp, min(self.bound, branch.bound) - 1)
        tie = TIE_SHARE * (enough - target + 1)
        found = Bidirectional(Core(lp, jobs), target=target, enough=enough, width=size.width, tie=tie)
        found.run(self._stop, self._memory // 2)
        if found.gain is not None:
            self._improve(lp, found.gain, found.flipped)
        self._tighten(branch, max(found.untried, lp.max_gain - least_left_out))

    def _run_table(self, most_cells: int) -> None:
        """Solve the subproblem exactly if its times are short and the table needs no more cells than this."""
        lp = self._root.lp
        jobs = self._candidates(self._root)
        band = table.proximity_band(lp, jobs, self._memory) if len(jobs) else None
        if band is None:
            return
        # The shorter the jobs, the more a table outdoes the other steps.
        most_cells *= table.LONGEST_TICKS // int(lp.ticks[jobs].max())
        flips = table.flips_of(lp, jobs)
        if len(jobs) > WINDOWS_FROM:
            jobs, flips = self._run_windows(jobs, flips)
        if self.proven:
            return

        solve = partial(best_flips, flips, band, stop=self._stop, most_cells=most_cells)
        found = solve(self._target(self._root), pointer_bytes=CHEAP_BACKPOINTERS)
        if not found.finished:
            return
        self._tighten(self._root, NO_BETTER_PLAN if found.gain is None else found.gain)
        if found.gain is not None and found.flipped is None:
            found = solve(found.gain, pointer_bytes=self._memory // 2)
        if found.gain is not None and found.flipped is not None:
            self._improve(lp, found.gain, jobs[found.flipped])

    def _run_windows(self, jobs: Ints, flips: table.Flips) -> tuple[Ints, table.Flips]:
        """Tighten the bound by windows. Return the jobs that are still candidates, and their tightened flips."""
        root, lp = self._root, self._root.lp
        saved = windows.savings(flips, np.searchsorted(jobs, table.steps_of(lp), "right"), lp.margin)
        hopeful = flips.reduced_cost + saved.elsewhere <= lp.max_gain - self._target(root)
        root.candidates = jobs = jobs[hopeful]
        self._tighten(root, lp.max_gain - saved.total if len(jobs) else NO_BETTER_PLAN)
        flips = table.flips_of(lp, jobs)
        return jobs, flips._replace(remaining_bound=flips.remaining_bound - saved.later[hopeful])

    def _run_envelopes(self, width: int) -> None:
        jobs = self._candidates(self._root)
        if not len(jobs):
            return
        gain = envelopes.envelope_bound(
            Core(self._root.lp, jobs),
            self._target(self._root),
            self._stop,
            exact_states=min(EXACT_PER_STATE * width, self._memory // envelopes.BYTES_PER_STATE),
            most_work=VERTICES_PER_STATE * width,
        )
        self._tighten(self._root, gain)
