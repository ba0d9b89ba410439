"""Pareto frontiers: (load, value) states that rise in both, so that none dominates another. The shape is (n, 2)."""

from libc.stdint cimport INT64_MIN, int64_t

import numpy as np

cdef enum:
    LOAD
    VALUE


def extend(
    const int64_t[:, ::1] plain, const int64_t[:, ::1] source, *, int64_t ticks, int64_t value, int64_t ceiling,
    int64_t floor=0,
):
    """The frontier of ``plain`` and of ``source`` with a job added: load = max(load, floor) + ticks, if ≤ ceiling."""
    merged_array = np.empty((plain.shape[0] + source.shape[0], 2), np.int64)
    cdef int64_t[:, ::1] merged = merged_array
    cdef Py_ssize_t stay = 0, move = 0, size = 0, movable = source.shape[0]
    cdef int64_t load = 0, worth
    with nogil:
        while movable and max(source[movable - 1, LOAD], floor) + ticks > ceiling:
            movable -= 1
        while stay < plain.shape[0] or move < movable:
            if move < movable:
                load = max(source[move, LOAD], floor) + ticks
            if move < movable and (stay == plain.shape[0] or load < plain[stay, LOAD]):
                worth = source[move, VALUE] + value
                move += 1
            else:
                load, worth = plain[stay, LOAD], plain[stay, VALUE]
                stay += 1
            if size == 0 or worth > merged[size - 1, VALUE]:
                if size > 0 and merged[size - 1, LOAD] == load:
                    size -= 1
                merged[size, LOAD], merged[size, VALUE] = load, worth
                size += 1
    return merged_array[:size].copy()


def best_join(const int64_t[:, ::1] before, const int64_t[:, ::1] after, int64_t ticks, int64_t ceiling):
    """The best value of one pair from each, with a job between them that ends by ``ceiling``; None if none fits.

    The loads of ``after`` are minus the latest time at which its jobs may begin.
    """
    cdef Py_ssize_t early, late = after.shape[0] - 1
    cdef int64_t best = INT64_MIN, end
    with nogil:
        for early in range(before.shape[0]):
            end = before[early, LOAD] + ticks
            while late >= 0 and end > -after[late, LOAD]:
                late -= 1
            if late < 0 or end > ceiling:
                break
            best = max(best, before[early, VALUE] + after[late, VALUE])
    return None if best == INT64_MIN else best
