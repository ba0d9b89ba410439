"""The LP relaxation in O(n log n): take jobs in deadline order, and shed the cheapest work whenever it overflows."""

from libc.stdint cimport int64_t

import numpy as np

cdef packed struct Entry:
    double ratio
    int64_t job


cdef inline bint _before(Entry one, Entry other) noexcept nogil:
    return one.ratio < other.ratio


cdef inline void _push(Entry[::1] heap, Py_ssize_t size, Entry entry) noexcept nogil:
    cdef Py_ssize_t at = size
    while at > 0 and _before(entry, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = entry


cdef inline void _pop(Entry[::1] heap, Py_ssize_t size) noexcept nogil:
    """Remove the top of a heap that then has ``size`` entries."""
    cdef Entry last = heap[size]
    cdef Py_ssize_t at = 0, child = 1
    while child < size:
        child += child + 1 < size and _before(heap[child + 1], heap[child])
        if not _before(heap[child], last):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = last


def shed(const int64_t[::1] ticks, const int64_t[::1] room, const int64_t[::1] values):
    """How many ticks of each job the LP keeps, and the price of a tick at each position (its dual).

    The price at a position is the best value per tick that was shed there or later, so it falls in steps.
    """
    cdef Py_ssize_t count = ticks.shape[0], size = 0, at
    kept_array, price_array = np.array(ticks), np.zeros(count)
    cdef int64_t[::1] kept = kept_array
    cdef double[::1] price = price_array
    cdef Entry[::1] heap = np.empty(count, [("ratio", np.float64), ("job", np.int64)])
    cdef int64_t load = 0, cut
    with nogil:
        for at in range(count):
            _push(heap, size, Entry(<double>values[at] / ticks[at], at))
            size += 1
            load += ticks[at]
            while load > room[at]:
                cut = min(load - room[at], kept[heap[0].job])
                kept[heap[0].job] -= cut
                load -= cut
                price[at] = heap[0].ratio
                if kept[heap[0].job] == 0:
                    size -= 1
                    _pop(heap, size)
        for at in range(count - 2, -1, -1):
            price[at] = max(price[at], price[at + 1])
    return kept_array, price_array
