"""A relaxed DP that keeps the count of jobs exact, and treats the load within each count as divisible.

Where prices are a rate times hours plus a fixed charge, the partial plans with one count lie along a line, and the
exact DP needs a state for every load on it. Here each count has only the concave envelope of its (offset, gain) states.
That respects the whole number of jobs up to every deadline at once. It gives a bound, and no plan.

    envelope[j][count] = the concave hull of envelope[j − 1][count] and of envelope[j − 1][count ∓ 1] + flip j,
                         each cut off at the ceiling

See relaxation.pyx for the terms.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from makebuy_ext.scheduling.core cimport Block, Core, Flip
from makebuy_ext.stop cimport stopped

import numpy as np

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

VERTEX = np.dtype([("offset", np.int64), ("gain", np.float64)])
SPAN = np.dtype([("first", np.intp), ("end", np.intp)])
BYTES_PER_VERTEX = 2 * VERTEX.itemsize

cdef Flip STAY = Flip(shift=0, gain=0, penalty=0, job=0)


def envelope_bound(Core core, int64_t target, Py_ssize_t most_vertices, int64_t most_work, const uint8_t[::1] stop):
    """Return a bound on the gain of every plan that flips only the core's jobs and reaches the target.

    It is minus infinity if there is no such plan, and infinity if a limit or the stop flag ends the DP. The core's LP
    must have no multiplier.
    """
    cdef Py_ssize_t flips = core.flips.shape[0], zero = flips + 1
    cdef Vertex[:, ::1] vertices = np.empty((2, most_vertices), VERTEX)
    cdef Span[:, ::1] spans = np.zeros((2, 2 * zero + 1), SPAN)
    cdef Vertex[::1] old = vertices[0], new = vertices[1]
    cdef Span[::1] old_spans = spans[0], new_spans = spans[1]
    # Each flip may round a vertex, or mistake which of three is on the hull, by less than the LP's margin.
    cdef double rounding = flips * core.lp.margin
    cdef Py_ssize_t index, at, count, sign, size = 1, low = zero, high = zero
    cdef int64_t work = 0
    cdef Pruning pruning
    cdef Block block
    cdef Flip flip
    old[0] = Vertex(offset=0, gain=0)
    old_spans[zero] = Span(first=0, end=1)
    with nogil:
        for index in range(core.block_count):
            block = core.blocks[index]
            pruning.ceiling = block.ceiling + block.removable
            pruning.price = block.price
            pruning.need = target - block.prospect - rounding
            for at in range(block.first, block.end):
                work += size + high - low
                if 2 * size > most_vertices or work > most_work or stopped(&stop[0]):
                    with gil:
                        return INFINITY
                flip = core.flips[at]
                sign = 1 if flip.shift > 0 else -1
                pruning.ceiling += min(flip.shift, 0)
                old_spans[low - 1] = old_spans[high + 1] = Span(first=0, end=0)
                low, high, size = low + min(sign, 0), high + max(sign, 0), 0
                for count in range(low, high + 1):
                    new_spans[count] = _merge(old, old_spans[count], old_spans[count - sign], flip, pruning, new, size)
                    size = max(size, new_spans[count].end)
                while low <= high and new_spans[low].first == new_spans[low].end:
                    low += 1
                while low <= high and new_spans[high].first == new_spans[high].end:
                    high -= 1
                if low > high:
                    with gil:
                        return -INFINITY
                old, new = new, old
                old_spans, new_spans = new_spans, old_spans

    cdef double best = -INFINITY
    for count in range(low, high + 1):
        if old_spans[count].first < old_spans[count].end:
            best = max(best, old[old_spans[count].end - 1].gain)
    return best + rounding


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
            end = _append(new, first, end, stayed)
            more_stayed = _next_vertex(old, &stay, STAY, pruning.ceiling, True, &stayed)
        else:
            end = _append(new, first, end, moved)
            more_moved = _next_vertex(old, &move, flip, pruning.ceiling, True, &moved)
    return _prune(new, Span(first=first, end=end), pruning)


cdef inline bint _next_vertex(
    const Vertex[::1] old, Span* span, Flip flip, int64_t ceiling, bint begun, Vertex* vertex
) noexcept nogil:
    """Advance ``vertex`` along a flipped envelope, which ends where it crosses the ceiling. Return whether it could."""
    if span.first == span.end:
        return False
    cdef Vertex following = Vertex(offset=old[span.first].offset + flip.shift, gain=old[span.first].gain + flip.gain)
    cdef double share
    span.first += 1
    if following.offset > ceiling:
        span.first = span.end
        if not begun:
            return False
        share = <double>(ceiling - vertex.offset) / (following.offset - vertex.offset)
        following = Vertex(offset=ceiling, gain=vertex.gain + share * (following.gain - vertex.gain))
    vertex[0] = following
    return True


cdef inline Py_ssize_t _append(Vertex[::1] hull, Py_ssize_t first, Py_ssize_t end, Vertex vertex) noexcept nogil:
    """Add a vertex on the right, drop those that it leaves on or under the hull, and return the new end."""
    cdef Vertex left, middle
    if end > first and vertex.gain <= hull[end - 1].gain:
        return end
    if end > first and vertex.offset == hull[end - 1].offset:
        end -= 1
    while end - first >= 2:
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
