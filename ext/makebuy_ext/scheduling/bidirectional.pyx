"""The DP over a core of jobs from both ends, which meet in the middle (Horowitz and Sahni).

A forward state is the offset and gain of some flips of the early jobs. A backward state is the gain of some flips of
the late jobs, and its offset is minus the highest forward offset with which they stay on time. Both kinds extend alike,
and two of them make a plan if their offsets add up to at most 0. So n states on each side try n² plans.

See relaxation.pyx for the terms.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint8_t

from makebuy_ext.scheduling.core cimport Block, Core, Flip
from makebuy_ext.scheduling.frontier cimport Frontier, State
from makebuy_ext.stop cimport stopped

import numpy as np

# While thinning, states within this many of the core's longest jobs of the base's load are kept evenly spread.
cdef int64_t BAND = 2


@cython.final
cdef class Bidirectional:
    """One pass over a core, for a gain of at least ``target``. It ends early with a gain of ``enough``.

    A side with more than ``width`` states thins them out and goes on, as a heuristic. Bounds that differ by less
    than ``tie`` then count as alike.

    Attributes:
        gain: The best gain that the pass found, which may be below the target; None if it found no plan.
        flipped: The jobs to flip for that gain.
        untried: No plan that flips only these jobs gains more, unless it gains at most ``gain`` or misses the target.
    """

    cdef Core core
    cdef Frontier forward, backward
    cdef Py_ssize_t front, back  # each side's block
    cdef int64_t[::1] tried  # for each block, how many of its flips either side has tried
    cdef int64_t target, enough, best_gain
    cdef double tie
    cdef readonly object gain, flipped
    cdef readonly double untried

    def __init__(self, Core core, *, int64_t target, int64_t enough, Py_ssize_t width, double tie):
        self.core = core
        self.target = target
        self.enough = enough
        self.best_gain = INT64_MIN
        self.tie = tie
        self.untried = -INFINITY
        self.tried = np.zeros(core.block_count, np.int64)
        self.back = core.block_count - 1
        self.forward = Frontier(width, core.flips.shape[0], core.lp.multiplier)
        self.backward = Frontier(width, core.flips.shape[0], core.lp.multiplier)

    def run(self, const uint8_t[::1] stop, Py_ssize_t pointer_memory):
        """Extend the smaller side until the two meet, the flag is set, or their checkpoints take too many bytes."""
        cdef bint met = False, out_of_memory
        with nogil:
            self.backward.states[0].offset = -self.core.blocks[self.back].addable
            self.backward.ceiling = self.core.removable
            self.forward.addable_value = self.backward.addable_value = self.core.addable_value
            self._enter_forward(0)
            self._enter_backward(self.back)
            while self.forward.size and self.backward.size and not met:
                out_of_memory = self.forward.pointer_bytes + self.backward.pointer_bytes > pointer_memory
                if stopped(&stop[0]) or out_of_memory or self.best_gain >= self.enough:
                    self.untried = max(self.untried, self.forward.best - self._loss(self.backward))
                    break
                met = not self._step()
            if met:
                self._join()

    cdef int _step(self) except -1 nogil:
        """Give the smaller side its next flip, or its next block. Return whether there was either."""
        cdef bint forwards = self.forward.size <= self.backward.size
        cdef Py_ssize_t index = self.front if forwards else self.back
        cdef Py_ssize_t at = self.core.blocks[index].first + self.tried[index]
        if at < self.core.blocks[index].end:
            if forwards:
                self._try_flip(self.forward, self.backward, self.core.flips[at])
            else:
                self._try_flip(self.backward, self.forward, self.core.flips[at])
            self.tried[index] += 1
        elif self.front == self.back:
            return False
        elif forwards:
            self._enter_forward(self.front + 1)
        else:
            self._enter_backward(self.back - 1)
        return True

    cdef void _enter_forward(self, Py_ssize_t index) noexcept nogil:
        cdef Block block = self.core.blocks[index]
        self.front = index
        self.forward.lower_ceiling(block.ceiling + block.removable)
        if index == 0 or block.price != self.forward.price:
            self.forward.reprice(block.price, block.remaining_bound)

    cdef void _enter_backward(self, Py_ssize_t index) noexcept nogil:
        cdef Block block = self.core.blocks[index]
        cdef bint first = index == self.back
        self.back = index
        self.backward.raise_floor(-block.ceiling)
        if first or block.price != self.backward.price:
            self.backward.reprice(block.price, self.core.lp.max_gain - block.remaining_bound + self.core.lp.constant)

    cdef int _try_flip(self, Frontier side, Frontier other, Flip flip) except -1 nogil:
        cdef double dropped, loss = self._loss(other), need = self.target + loss
        # Once a removal has been passed, it can no longer make up for a high offset.
        cdef int64_t ceiling = side.ceiling + min(flip.shift, 0)
        side.addable_value -= max(flip.gain, 0)
        if side.best - flip.reduced_cost >= need:
            side.ceiling = ceiling
            side.extend(flip, need, self.target - side.addable_value)
        side.lower_ceiling(ceiling)
        if side.size > side.width:
            # The states that are about to go have one chance to make a plan.
            self._join()
            dropped = side.thin(BAND * self.core.longest, self.tie, self.core.lp.margin)
            self.untried = max(self.untried, dropped - loss)
        return 0

    cdef inline double _loss(self, Frontier side) noexcept nogil:
        """Return how far every state of a side is below the LP's bound. The two sides' losses add up."""
        return self.core.lp.max_gain - side.best

    cdef int _join(self) except -1 nogil:
        """Pair each forward state with the best backward state that it leaves room for, and flip nothing between."""
        cdef Py_ssize_t index, early, late = self.backward.size - 1, best_early = -1, best_late = -1
        cdef State[::1] forward = self.forward.states, backward = self.backward.states
        cdef int64_t gain, ceiling = INT64_MAX
        cdef bint fits
        if self.back - self.front > self.forward.size + self.backward.size:
            return 0  # It would cost more than it is likely to find.
        for index in range(self.front, self.back):
            ceiling = min(ceiling, self.core.blocks[index].ceiling)
        early = 0
        while early < self.forward.size and late >= 0 and forward[early].offset <= ceiling:
            fits = forward[early].offset + backward[late].offset <= 0
            gain = forward[early].gain + backward[late].gain
            if fits & (gain > self.best_gain):
                self.best_gain, best_early, best_late = gain, early, late
            early += fits
            late -= not fits
        if best_early >= 0:
            self.target = max(self.target, self.best_gain + 1)
            with gil:
                self.gain = self.best_gain
                self.flipped = np.array(self.forward.flipped(best_early) + self.backward.flipped(best_late), np.int64)
        return 0
