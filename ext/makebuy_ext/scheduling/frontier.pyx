"""A Pareto frontier of partial plans, as Nemhauser and Ullmann's DP keeps it. See relaxation.pyx for the terms.

The states rise in offset and in worth, so that none dominates another. Worth is the gain, and between equal gains the
lower count. All best plans by that measure have one count, and so lie in one branch of the cardinality bound.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint64_t

from makebuy_ext.rng cimport random_unit
from makebuy_ext.scheduling.core cimport Flip

import numpy as np

cdef enum:
    WORD = 64  # the flips that a state remembers by itself
    SAMPLE = 32  # the states from which a quantile of the bounds is estimated

STATE = np.dtype(
    [("offset", np.int64), ("gain", np.int64), ("recent", np.uint64), ("count", np.int32), ("ancestor", np.int32)]
)
BYTES_PER_WIDTH = 4 * STATE.itemsize


@cython.final
cdef class Frontier:
    """At most ``width`` states, or twice that between ``extend`` and ``thin``, over at most ``most_flips`` flips."""

    def __init__(self, Py_ssize_t width, Py_ssize_t most_flips, double multiplier):
        self.lists = np.empty((2, 2 * width + 2), STATE)
        self.states = self.lists[0]
        self.states[0] = State(offset=0, gain=0, recent=0, count=0, ancestor=0)
        self.size = 1
        self.width = width
        self.jobs = np.empty(most_flips, np.int64)
        self.checkpoints = []
        self.multiplier = multiplier

    cdef double bound(self, State state) noexcept nogil:
        """Return the most that a plan with this state can gain."""
        return state.gain - self.multiplier * state.count - self.price * state.offset + self.rest

    cdef void reprice(self, double price, double rest) noexcept nogil:
        """Take the terms of the bound at a new position, and find the best bound under them."""
        self.price, self.rest = price, rest
        cdef double best = -INFINITY
        cdef Py_ssize_t at
        for at in range(self.size):
            best = max(best, self.bound(self.states[at]))
        self.best = best

    cdef void lower_ceiling(self, int64_t ceiling) noexcept nogil:
        """Drop the states above an offset, now and from now on."""
        self.ceiling = ceiling
        while self.size and self.states[self.size - 1].offset > ceiling:
            self.size -= 1

    cdef void raise_floor(self, int64_t floor) noexcept nogil:
        """Lift the states below an offset to it. The last of them then dominates the others."""
        cdef Py_ssize_t at, dominated = 0
        while dominated + 1 < self.size and self.states[dominated + 1].offset <= floor:
            dominated += 1
        if dominated:
            self.size -= dominated
            for at in range(self.size):
                self.states[at] = self.states[at + dominated]
        self.states[0].offset = max(self.states[0].offset, floor)

    cdef int extend(self, Flip flip, double need, int64_t least_gain) except -1 nogil:
        """Merge the states with their flipped copies, and keep the undominated with enough bound and gain."""
        if self.tried and self.tried % WORD == 0:
            with gil:
                self._checkpoint()
        cdef uint64_t bit = 1ULL << (self.tried % WORD)
        cdef int32_t counted = 0 if self.multiplier == 0 else 1 if flip.shift > 0 else -1
        cdef State[::1] old = self.states, new = self.lists[1 - self.current]
        cdef double multiplier = self.multiplier, price = self.price, bound, best = -INFINITY
        cdef int64_t ceiling = self.ceiling, moved, top_gain = INT64_MIN
        cdef int32_t top_count = 0
        cdef Py_ssize_t stay = 0, move = 0, size = 0
        cdef bint undominated, kept
        cdef State state
        need -= self.rest
        # An end mark whose offset is above every ceiling, flipped or not.
        old[self.size].offset = ceiling + 1 + max(-flip.shift, 0)
        while True:
            # Take the lower of the next state as it is and the next one flipped. Which is as good as random, so masks
            # stand in for branches: x & -moved is x for a flipped state, and otherwise 0.
            moved = old[move].offset + flip.shift < old[stay].offset
            state = old[stay + ((move - stay) & -moved)]
            state.offset += flip.shift & -moved
            if state.offset > ceiling:
                break
            state.gain += flip.gain & -moved
            state.count += counted & <int32_t>-moved
            state.recent |= bit & <uint64_t>-moved
            move += moved
            stay += 1 - moved

            # Every earlier state has a lower offset, so this one is dominated unless it is worth more than they all.
            undominated = (state.gain > top_gain) | ((state.gain == top_gain) & (state.count < top_count))
            top_count += (state.count - top_count) & -<int32_t>undominated
            top_gain = max(top_gain, state.gain)
            bound = state.gain - multiplier * state.count - price * state.offset
            best = max(best, bound)
            kept = undominated & (bound >= need) & (state.gain >= least_gain)
            # Of two states at one offset, the later is worth more if it is kept at all.
            if size and new[size - 1].offset == state.offset:
                if not kept:
                    continue
                size -= 1
            new[size] = state
            size += kept
        self.states, self.size, self.best = new, size, best + self.rest
        self.current = 1 - self.current
        self.jobs[self.tried] = flip.job
        self.tried += 1
        return 0

    cdef double thin(self, int64_t band, double tie, double margin) noexcept nogil:
        """Cut the states down to the width, as a beam search does, and return the best bound that is dropped.

        Half the width is for the best bounds. The other half is for the best state in each cell of the offsets within
        ±band, since filling a deadline takes a choice of loads. There a hash decides between bounds within ``tie``.
        """
        cdef State[::1] states = self.states
        cdef Py_ssize_t cells = self.width // 2 - 2, elite_left = self.width // 2
        cdef double cells_per_tick = cells / (2.0 * band), elite = self._elite_bound() + margin
        cdef double bound, score, top_score, dropped = -INFINITY
        cdef Py_ssize_t at, top, first = 0, end, size = 0, cell
        cdef uint64_t hashed
        while first < self.size:
            cell = _cell(states[first].offset + band, cells_per_tick, cells)
            end, top, top_score = first, first, -INFINITY
            while end < self.size and _cell(states[end].offset + band, cells_per_tick, cells) == cell:
                hashed = <uint64_t>states[end].offset
                score = self.bound(states[end]) + (tie + margin) * random_unit(&hashed)
                top = end if score > top_score else top
                top_score = max(top_score, score)
                end += 1
            for at in range(first, end):
                bound = self.bound(states[at])
                if at == top or (bound > elite and elite_left):
                    elite_left -= at != top
                    states[size] = states[at]
                    size += 1
                else:
                    dropped = max(dropped, bound)
            first = end
        self.size = size
        return dropped

    cdef double _elite_bound(self) noexcept nogil:
        """Estimate the bound that a third of the width of states exceed."""
        cdef double[SAMPLE] descending
        cdef double bound
        cdef Py_ssize_t taken, at
        for taken in range(SAMPLE):
            bound = self.bound(self.states[(2 * taken + 1) * self.size // (2 * SAMPLE)])
            at = taken
            while at and descending[at - 1] < bound:
                descending[at] = descending[at - 1]
                at -= 1
            descending[at] = bound
        return descending[SAMPLE * self.width // (3 * self.size)]

    cdef int _checkpoint(self) except -1:
        """Store the flips that the states remember, so that they have room for more."""
        recent_array, ancestor_array = np.empty(self.size, np.uint64), np.empty(self.size, np.int32)
        cdef uint64_t[::1] recent = recent_array
        cdef int32_t[::1] ancestor = ancestor_array
        cdef Py_ssize_t at
        for at in range(self.size):
            recent[at], ancestor[at] = self.states[at].recent, self.states[at].ancestor
            self.states[at].recent, self.states[at].ancestor = 0, <int32_t>at
        self.checkpoints.append((recent_array, ancestor_array))
        self.pointer_bytes += self.size * (sizeof(uint64_t) + sizeof(int32_t))
        return 0

    cdef list flipped(self, Py_ssize_t at):
        """List the jobs that a state flipped."""
        cdef uint64_t recent = self.states[at].recent
        cdef Py_ssize_t bit, word, ancestor = self.states[at].ancestor
        jobs = []
        for word in range(len(self.checkpoints), -1, -1):
            for bit in range(WORD):
                if recent >> bit & 1:
                    jobs.append(self.jobs[word * WORD + bit])
            if word:
                recents, ancestors = self.checkpoints[word - 1]
                recent, ancestor = recents[ancestor], ancestors[ancestor]
        return jobs


cdef inline Py_ssize_t _cell(int64_t position, double cells_per_tick, Py_ssize_t cells) noexcept nogil:
    """Number the cells from 1. Everything below them is cell 0, and everything above them is one more cell."""
    return <Py_ssize_t>min(max(position * cells_per_tick + 1, 0.0), cells + 1.0)
