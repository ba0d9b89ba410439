"""The core: the jobs that a pass may flip, while all others stay as the LP has them. See relaxation.pyx for terms."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport qsort

from makebuy_ext.rng cimport random_unit
from makebuy_ext.scheduling.relaxation cimport Relaxation

import numpy as np

FLIP = np.dtype([("shift", np.int64), ("gain", np.int64), ("reduced_cost", np.float64), ("job", np.int64)])
BLOCK = np.dtype(
    [(name, np.int64) for name in ("first", "end", "ceiling", "removable", "addable")]
    + [("price", np.float64), ("remaining_bound", np.float64)]
)


@cython.final
cdef class Core:
    """The flips of at least one job, in blocks. The jobs are given in deadline order."""

    def __init__(self, Relaxation lp, const int64_t[::1] jobs):
        if not jobs.shape[0]:
            raise ValueError("a core needs a job")
        self.lp = lp
        self.flips = np.empty(jobs.shape[0], FLIP)
        self.blocks = np.empty(jobs.shape[0], BLOCK)
        with nogil:
            self._list_flips(jobs)
            self._merge_blocks()

    cdef void _list_flips(self, const int64_t[::1] jobs) noexcept nogil:
        """Give each job a flip, and for now a block of its own."""
        cdef Py_ssize_t at, job, row, end, count = jobs.shape[0]
        cdef int64_t sign, shift, ceiling, removable, addable = 0
        for at in range(count):
            job = jobs[at]
            sign = -1 if self.lp._base[job] else 1
            shift = sign * self.lp._ticks[job]
            self.flips[at] = Flip(
                shift=shift, gain=sign * self.lp._values[job], reduced_cost=self.lp._reduced_cost[job], job=job
            )
            end = jobs[at + 1] if at + 1 < count else self.lp._slack.shape[0]
            ceiling = INT64_MAX
            for row in range(job, end):
                ceiling = min(ceiling, self.lp._slack[row])
            removable = max(-shift, 0)
            addable += max(shift, 0)
            self.blocks[at] = Block(
                first=at, end=at + 1, ceiling=min(ceiling, addable), removable=removable, addable=addable,
                price=self.lp._price[job], remaining_bound=self.lp._remaining_bound[job],
            )
            self.removable += removable
            self.addable_value += max(self.flips[at].gain, 0)
            self.longest = max(self.longest, self.lp._ticks[job])

    cdef void _merge_blocks(self) noexcept nogil:
        """Join each block to the next if the deadlines between them cannot bind, and sort each block's flips."""
        cdef Py_ssize_t at, count = self.blocks.shape[0], first = count - 1
        cdef Block block
        cdef Block* later
        for at in range(count - 2, -1, -1):
            block, later = self.blocks[at], &self.blocks[first]
            if block.price == later.price and block.ceiling >= min(block.addable, later.ceiling + later.removable):
                later.first = block.first
                later.removable += block.removable
            else:
                first -= 1
                self.blocks[first] = block
        self.block_count = count - first
        for at in range(self.block_count):
            block = self.blocks[first + at]
            self.blocks[at] = block
            qsort(&self.flips[block.first], block.end - block.first, sizeof(Flip), _highest_reduced_cost_first)


cdef int _highest_reduced_cost_first(const void* one, const void* other) noexcept nogil:
    """Few sets of dear flips stay within the gap, so trying those first keeps a DP's states few for longest."""
    cdef const Flip* first = <const Flip*>one
    cdef const Flip* second = <const Flip*>other
    if first.reduced_cost != second.reduced_cost:
        return -1 if first.reduced_cost > second.reduced_cost else 1
    return -1 if first.job < second.job else 1


def sample(
    Relaxation lp, const int64_t[::1] candidates, Py_ssize_t size, *, double tie, bint near_steps, uint64_t seed
):
    """Pick about ``size`` candidates, half of them in the base. Also return the least reduced cost left out.

    The LP's fractional jobs are always picked. Of the others, a job is likelier the lower its reduced cost, with those
    below ``tie`` much alike; and with ``near_steps``, the fewer deadlines lie between it and a fall in the price.
    Chance adds a few dearer jobs, whose times differ more, and makes each pass try something new.
    """
    cdef Py_ssize_t at, job, picked = 0, count = candidates.shape[0]
    cdef double[::1] rank = np.ones(count)
    # For the jobs outside the base and those in it, a max-heap of the lowest ranks so far.
    cdef double[:, ::1] lowest = np.full((2, size // 2), INFINITY)
    cdef double least_left_out = INFINITY
    chosen = np.empty(count, np.int64)
    cdef int64_t[::1] out = chosen
    with nogil:
        if near_steps:
            _count_deadlines_to_step(lp, candidates, rank)
        for at in range(count):
            job = candidates[at]
            rank[at] *= (lp._reduced_cost[job] + tie) * sqrt(random_unit(&seed))
            if lp._kept[job] * (1 - lp._base[job]):
                rank[at] = 0
            if rank[at] < lowest[lp._base[job], 0]:
                _replace_top(lowest[lp._base[job]], rank[at])
        for at in range(count):
            job = candidates[at]
            if rank[at] <= lowest[lp._base[job], 0]:
                out[picked] = job
                picked += 1
            else:
                least_left_out = min(least_left_out, lp._reduced_cost[job])
    return chosen[:picked], least_left_out


cdef void _count_deadlines_to_step(Relaxation lp, const int64_t[::1] jobs, double[::1] distance) noexcept nogil:
    """Write for each job 1 plus how many of these jobs' deadlines lie between it and the nearest step."""
    cdef Py_ssize_t at, count = jobs.shape[0]
    cdef double since = count
    for at in range(count):
        if at and lp._price[jobs[at]] != lp._price[jobs[at - 1]]:
            since = 1
        elif at:
            since += lp._room[jobs[at]] != lp._room[jobs[at - 1]]
        distance[at] = since
    since = 1 if lp._price[jobs[count - 1]] > 0 else count
    for at in range(count - 1, -1, -1):
        distance[at] = min(distance[at], since)
        if at and lp._price[jobs[at]] != lp._price[jobs[at - 1]]:
            since = 1
        elif at:
            since += lp._room[jobs[at]] != lp._room[jobs[at - 1]]


cdef void _replace_top(double[::1] heap, double rank) noexcept nogil:
    cdef Py_ssize_t at = 0, child = 1, size = heap.shape[0]
    while child < size:
        child += child + 1 < size and heap[child + 1] > heap[child]
        if heap[child] <= rank:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = rank
