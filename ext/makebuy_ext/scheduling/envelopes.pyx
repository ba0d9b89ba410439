"""A relaxed DP that keeps the count of jobs exact, and treats the load within each count as divisible.

Where prices are a rate times hours plus a fixed charge, the partial plans with one count lie along a line, and the
exact DP needs a state for every load on it. Here each count has only the concave envelope of its (offset, gain) states.
That respects the whole number of jobs up to every deadline at once. It gives a bound, and no plan.

    envelope[j][count] = the concave hull of envelope[j − 1][count] and of envelope[j − 1][count ∓ 1] + flip j,
                         each cut off at the ceiling

Near the first and the last deadline there are too few jobs for the load to be divisible. So the last jobs get an exact
backward frontier, and the forward DP starts out exact too, until it has too many states.

See relaxation.pyx for the terms, and bidirectional.pyx for backward states.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from makebuy_ext.scheduling.core cimport Block, Core, Flip
from makebuy_ext.scheduling.frontier cimport Frontier
from makebuy_ext.stop cimport stopped

import numpy as np

from makebuy_ext.scheduling.frontier import BYTES_PER_WIDTH

cdef enum:
    VERTICES_PER_STATE = 4  # the room for vertices, for each exact state that is allowed
    SPARE_VERTICES = 4096

cdef struct Vertex:
    int64_t offset
    double gain

# One count's vertices in a list of all. They rise in offset and in gain, and the envelope is level after the last.
cdef struct Span:
    Py_ssize_t first
    Py_ssize_t end

cdef struct Pruning:
    int64_t ceiling
    double price
    double need  # what gain − price · offset must reach
    bint exact  # whether the vertices are still all the states, with nothing between them

VERTEX = np.dtype([("offset", np.int64), ("gain", np.float64)])
SPAN = np.dtype([("first", np.intp), ("end", np.intp)])
BYTES_PER_STATE = 2 * VERTICES_PER_STATE * VERTEX.itemsize + BYTES_PER_WIDTH

cdef Flip STAY = Flip(shift=0, gain=0, reduced_cost=0, job=0)


def envelope_bound(Core core, int64_t target, const uint8_t[::1] stop, *, Py_ssize_t exact_states, int64_t most_work):
    """Return a bound on the gain of every plan that flips only the core's jobs and reaches the target.

    It is minus infinity if there is no such plan, and infinity if the DP needs more room, or more than ``most_work``
    steps, or the stop flag ends it. The core's LP must have no multiplier.
    """
    cdef _Recursion recursion = _Recursion(core, target, stop, exact_states, most_work)
    cdef double bound
    with nogil:
        bound = recursion.run()
    return bound


@cython.final
cdef class _Recursion:
    cdef Core core
    cdef const uint8_t[::1] stop
    cdef int64_t target, work_left, exact_work
    cdef Py_ssize_t exact_states
    cdef double rounding

    cdef Frontier tail
    cdef Py_ssize_t last_block, first_untried  # where the tail ends

    cdef Vertex[::1] vertices, spare_vertices
    cdef Span[::1] spans, spare_spans  # by count, with the base's count in the middle
    cdef Py_ssize_t size, low, high  # the vertices in use, and the first and last count that has any
    cdef Pruning pruning

    def __init__(self, Core core, int64_t target, const uint8_t[::1] stop, Py_ssize_t exact_states, int64_t most_work):
        cdef Py_ssize_t flips = core.flips.shape[0]
        self.core, self.target, self.stop = core, target, stop
        self.exact_states = exact_states
        self.work_left = most_work
        self.exact_work = most_work // 16
        # Each flip may round a vertex, or mistake which of three is on the hull, by less than the LP's margin.
        self.rounding = (flips + 1) * core.lp.margin
        self.tail = Frontier(exact_states + 1, flips, 0.0)
        self.vertices, self.spare_vertices = np.empty((2, VERTICES_PER_STATE * exact_states + SPARE_VERTICES), VERTEX)
        self.spans, self.spare_spans = np.zeros((2, 2 * flips + 3), SPAN)
        self.size = 1
        self.low = self.high = flips + 1
        self.vertices[0] = Vertex(offset=0, gain=0)
        self.spans[self.low] = Span(first=0, end=1)
        self.pruning.exact = True

    cdef double run(self) except? 0 nogil:
        cdef Py_ssize_t index, at
        cdef Block block
        self._extend_tail()
        if not self.tail.size:
            return -INFINITY
        cdef double tail_loss = self.core.lp.max_gain - self.tail.best
        cdef int64_t exact_until = self.work_left - self.exact_work
        for index in range(self.last_block + 1):
            block = self.core.blocks[index]
            self.pruning.ceiling = block.ceiling + block.removable
            self.pruning.price = block.price
            self.pruning.need = self.target + tail_loss - block.remaining_bound - self.rounding
            for at in range(self.first_untried if index == self.last_block else block.first, block.end):
                self.work_left -= self.size + self.high - self.low
                if 2 * self.size > self.vertices.shape[0] or self.work_left < 0 or stopped(&self.stop[0]):
                    return INFINITY
                if self.size > self.exact_states or self.work_left < exact_until:
                    self.pruning.exact = False
                self._extend(self.core.flips[at])
                if self.low > self.high:
                    return -INFINITY
        return self._join() + self.rounding

    cdef int _extend_tail(self) except -1 nogil:
        """Extend the exact backward frontier until it has too many states, or has taken its share of the work."""
        cdef Py_ssize_t index, at
        cdef int64_t work = 0
        cdef Block block
        cdef Flip flip
        self.tail.states[0].offset = -self.core.blocks[self.core.block_count - 1].addable
        self.tail.ceiling = self.core.removable
        self.tail.addable_value = self.core.addable_value
        for index in range(self.core.block_count - 1, -1, -1):
            block = self.core.blocks[index]
            self.last_block, self.first_untried = index, block.first
            self.tail.raise_floor(-block.ceiling)
            self.tail.reprice(block.price, self.core.lp.max_gain - block.remaining_bound + self.core.lp.constant)
            for at in range(block.first, block.end):
                work += self.tail.size
                if self.tail.size > self.exact_states or work > self.exact_work or stopped(&self.stop[0]):
                    return 0
                flip = self.core.flips[at]
                self.tail.ceiling += min(flip.shift, 0)
                self.tail.addable_value -= max(flip.gain, 0)
                self.tail.extend(flip, self.target, self.target - self.tail.addable_value)
                self.first_untried = at + 1
                if not self.tail.size:
                    return 0
        return 0

    cdef void _extend(self, Flip flip) noexcept nogil:
        """Take one step of the recurrence."""
        cdef Vertex[::1] old = self.vertices, new = self.spare_vertices
        cdef Span[::1] old_spans = self.spans, new_spans = self.spare_spans
        cdef Py_ssize_t count, sign = 1 if flip.shift > 0 else -1, size = 0
        self.pruning.ceiling += min(flip.shift, 0)
        old_spans[self.low - 1] = old_spans[self.high + 1] = Span(first=0, end=0)
        self.low += min(sign, 0)
        self.high += max(sign, 0)
        for count in range(self.low, self.high + 1):
            new_spans[count] = _merge(old, old_spans[count], old_spans[count - sign], flip, self.pruning, new, size)
            size = max(size, new_spans[count].end)
        while self.low <= self.high and new_spans[self.low].first == new_spans[self.low].end:
            self.low += 1
        while self.low <= self.high and new_spans[self.high].first == new_spans[self.high].end:
            self.high -= 1
        self.vertices, self.spare_vertices, self.size = new, old, size
        self.spans, self.spare_spans = new_spans, old_spans

    cdef double _join(self) noexcept nogil:
        """Give each state of the tail the height of each envelope at the offset that it allows."""
        cdef Py_ssize_t count, late, at
        cdef int64_t allowed
        cdef double gain, best = -INFINITY
        cdef Span span
        for count in range(self.low, self.high + 1):
            span = self.spans[count]
            at = span.end - 1
            for late in range(self.tail.size):
                allowed = -self.tail.states[late].offset
                while at >= span.first and self.vertices[at].offset > allowed:
                    at -= 1
                if at < span.first:
                    break
                gain = self.vertices[at].gain
                if at + 1 < span.end and not self.pruning.exact:
                    gain = _cut(self.vertices[at], self.vertices[at + 1], allowed).gain
                best = max(best, gain + self.tail.states[late].gain)
        return best


cdef inline Vertex _cut(Vertex left, Vertex right, int64_t offset) noexcept nogil:
    """Return the point of an edge at an offset."""
    cdef double share = <double>(offset - left.offset) / (right.offset - left.offset)
    return Vertex(offset=offset, gain=left.gain + share * (right.gain - left.gain))


cdef inline Span _merge(
    const Vertex[::1] old, Span stay, Span move, Flip flip, Pruning pruning, Vertex[::1] new, Py_ssize_t first
) noexcept nogil:
    """Write from ``first`` on the envelope of one envelope and of another with the flip, by Andrew's monotone chain."""
    cdef Py_ssize_t end = first
    cdef Vertex stayed, moved
    cdef bint more_stayed = _next_vertex(old, &stay, STAY, pruning.ceiling, False, &stayed)
    cdef bint more_moved = _next_vertex(old, &move, flip, pruning.ceiling, False, &moved)
    while more_stayed or more_moved:
        if more_stayed and (not more_moved or stayed.offset <= moved.offset):
            end = _append(new, first, end, stayed, pruning)
            more_stayed = _next_vertex(old, &stay, STAY, pruning.ceiling, not pruning.exact, &stayed)
        else:
            end = _append(new, first, end, moved, pruning)
            more_moved = _next_vertex(old, &move, flip, pruning.ceiling, not pruning.exact, &moved)
    return _prune(new, Span(first=first, end=end), pruning)


cdef inline bint _next_vertex(
    const Vertex[::1] old, Span* span, Flip flip, int64_t ceiling, bint cut_edge, Vertex* vertex
) noexcept nogil:
    """Advance ``vertex`` along a flipped envelope, and return whether it could.

    With ``cut_edge``, an edge that crosses the ceiling gives a last vertex there.
    """
    if span.first == span.end:
        return False
    cdef Vertex following = Vertex(offset=old[span.first].offset + flip.shift, gain=old[span.first].gain + flip.gain)
    span.first += 1
    if following.offset > ceiling:
        span.first = span.end
        if not cut_edge:
            return False
        following = _cut(vertex[0], following, ceiling)
    vertex[0] = following
    return True


cdef inline Py_ssize_t _append(
    Vertex[::1] hull, Py_ssize_t first, Py_ssize_t end, Vertex vertex, Pruning pruning
) noexcept nogil:
    """Add a vertex on the right, drop those that it leaves on or under the hull, and return the new end."""
    cdef Vertex left, middle
    if pruning.exact and vertex.gain - pruning.price * vertex.offset < pruning.need:
        return end
    if end > first and vertex.gain <= hull[end - 1].gain:
        return end
    if end > first and vertex.offset == hull[end - 1].offset:
        end -= 1
    while end - first >= 2 and not pruning.exact:
        left, middle = hull[end - 2], hull[end - 1]
        if (middle.gain - left.gain) * (vertex.offset - left.offset) > (vertex.gain - left.gain) * (
            middle.offset - left.offset
        ):
            break
        end -= 1
    hull[end] = vertex
    return end + 1


cdef inline Span _prune(const Vertex[::1] hull, Span span, Pruning pruning) noexcept nogil:
    """Keep only the edges that have an end whose bound reaches the need."""
    cdef Py_ssize_t first = span.first, end = span.end
    while first < end and hull[first].gain - pruning.price * hull[first].offset < pruning.need:
        first += 1
    if first == end:
        return Span(first=0, end=0)
    while hull[end - 1].gain - pruning.price * hull[end - 1].offset < pruning.need:
        end -= 1
    return Span(first=max(first - 1, span.first), end=min(end + 1, span.end))
