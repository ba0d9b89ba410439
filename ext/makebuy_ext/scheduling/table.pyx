"""Bellman's DP over a band of offsets as one vectorised table, for short times. See relaxation.pyx for the terms.

    best[j][offset] = max(best[j − 1][offset], best[j − 1][offset − shift[j]] + gain[j]),  offset ≤ ceiling[j]

Offsets at either end that cannot reach the target are dropped, and so are jobs that no offset can afford.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from makebuy_ext.stop cimport stopped

import numpy as np

# The best bound in the table only falls, so a stale one is safe. It is renewed after this many flips.
cdef Py_ssize_t RENEWAL = 16


cdef struct Span:
    Py_ssize_t low
    Py_ssize_t high  # inclusive


cdef class Found:
    """What the table gave.

    Attributes:
        finished: Whether it ran to its end. If not, nothing else is known.
        gain: The best gain, or None if none reaches the target.
        flipped: The positions of the flips that give it; None if their backpointers, one bit a cell, did not fit.
    """

    cdef readonly object finished, gain, flipped

    def __init__(self, *, finished, gain=None, flipped=None):
        self.finished, self.gain, self.flipped = finished, gain, flipped


def best_flips(flips, band, int64_t target, const uint8_t[::1] stop, *, int64_t most_cells, Py_ssize_t pointer_bytes):
    """Find the flips with the best gain of at least ``target`` whose offsets stay within the band."""
    cdef const int64_t[::1] shift = flips.shift, gain = flips.gain, ceiling = flips.ceiling
    cdef const double[::1] reduced_cost = flips.reduced_cost, price = flips.price
    cdef const double[::1] remaining_bound = flips.remaining_bound
    cdef Py_ssize_t below = band.below, above = band.above
    cdef Py_ssize_t count = shift.shape[0], pad = np.abs(flips.shift).max(), zero = pad + below
    cdef double[:, ::1] tables = np.empty((2, zero + above + pad + 8))
    cdef uint8_t[::1] pointers = np.zeros(min(pointer_bytes, count * ((below + above) // 8 + 1)), np.uint8)
    # For each job that was tried: where its bits begin, and the offset that the first one stands for.
    cdef int64_t[::1] first_byte = np.full(count, -1), first_cell = np.empty(count, np.int64)

    cdef Span span = Span(zero, zero), wider
    cdef Py_ssize_t job, top, now = 0, used = 0, size, stale = 0
    cdef int64_t cells = 0
    cdef double best = 0, need
    cdef bint traced = True
    tables[0, zero] = 0
    with nogil:
        for job in range(count):
            need = target - remaining_bound[job]
            top = zero + min(above, ceiling[job])
            if (job and price[job] != price[job - 1]) or stale >= RENEWAL:
                best, stale = _best_bound(tables[now], span, zero, price[job]), 0
            if best - reduced_cost[job] >= need:
                cells += span.high - span.low + pad
                if cells > most_cells or stopped(&stop[0]):
                    with gil:
                        return Found(finished=False)
                wider.low = max(span.low + min(shift[job], 0), zero - below)
                wider.high = min(span.high + max(shift[job], 0), top)
                _flip(tables[now], tables[1 - now], span, wider, shift[job], gain[job])
                size = max(wider.high - wider.low, 0) // 8 + 1
                traced = traced and used + size <= pointers.shape[0]
                if traced:
                    _record(tables[now], tables[1 - now], wider, pointers[used:used + size])
                    first_byte[job], first_cell[job] = used, wider.low
                    used += size
                now, stale = 1 - now, stale + 1
                span = _trim(tables[now], wider, zero, price[job], need)
            span.high = min(span.high, top)
            if span.low > span.high or best < need:
                with gil:
                    return Found(finished=True)

    cdef Py_ssize_t cell = span.low + np.argmax(tables[now, span.low:span.high + 1])
    if tables[now, cell] < target:
        return Found(finished=True)
    flipped = _retrace(cell, shift, pointers, first_byte, first_cell) if traced else None
    return Found(finished=True, gain=int(tables[now, cell]), flipped=flipped)


cdef void _flip(
    double[::1] old, double[::1] new, Span before, Span after, Py_ssize_t shift, double gain
) noexcept nogil:
    """Write the new table over the span ``after``, first marking the old one as unreachable outside its own."""
    cdef Py_ssize_t at, reach = shift if shift > 0 else -shift
    cdef double stay, move
    for at in range(before.low - reach, before.low):
        old[at] = -INFINITY
    for at in range(before.high + 1, before.high + 1 + reach):
        old[at] = -INFINITY
    for at in range(after.low, after.high + 1):
        stay, move = old[at], old[at - shift] + gain
        new[at] = move if move > stay else stay


cdef void _record(const double[::1] old, const double[::1] new, Span span, uint8_t[::1] bits) noexcept nogil:
    """Set a bit for each cell that the flip improved. The last byte's spare bits are never read."""
    cdef Py_ssize_t byte, bit, cell
    cdef uint8_t packed
    for byte in range(bits.shape[0]):
        cell = span.low + 8 * byte
        packed = 0
        for bit in range(8):
            packed |= (new[cell + bit] > old[cell + bit]) << bit
        bits[byte] = packed


cdef Span _trim(const double[::1] table, Span span, Py_ssize_t zero, double price, double need) noexcept nogil:
    while span.low <= span.high and table[span.low] - price * (span.low - zero) < need:
        span.low += 1
    while span.low <= span.high and table[span.high] - price * (span.high - zero) < need:
        span.high -= 1
    return span


cdef double _best_bound(const double[::1] table, Span span, Py_ssize_t zero, double price) noexcept nogil:
    cdef Py_ssize_t at
    cdef double best = -INFINITY
    for at in range(span.low, span.high + 1):
        best = max(best, table[at] - price * (at - zero))
    return best


cdef _retrace(
    Py_ssize_t cell, const int64_t[::1] shift, const uint8_t[::1] pointers, const int64_t[::1] first_byte,
    const int64_t[::1] first_cell,
):
    cdef Py_ssize_t job, bit
    chosen = []
    for job in range(shift.shape[0] - 1, -1, -1):
        if first_byte[job] >= 0:
            bit = cell - first_cell[job]
            if pointers[first_byte[job] + (bit >> 3)] >> (bit & 7) & 1:
                chosen.append(job)
                cell -= shift[job]
    return np.array(chosen, np.int64)
