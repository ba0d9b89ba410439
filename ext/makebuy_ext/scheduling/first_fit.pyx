"""Decodes wishes into jobs that fit, one vector or a whole population."""

from libc.stdint cimport int64_t, uint8_t

import numpy as np


cdef int64_t _take(
    const double[::1] wishes, const int64_t[::1] order, const int64_t[::1] ticks, const int64_t[::1] room,
    uint8_t[::1] taken,
) noexcept nogil:
    """Returns the load. Free of branches, as wishes are as good as random."""
    cdef Py_ssize_t at
    cdef int64_t load = 0, fits
    for at in range(order.shape[0]):
        fits = (wishes[order[at]] >= 0.5) & (load + ticks[at] <= room[at])
        taken[at] = <uint8_t>fits
        load += ticks[at] & -fits
    return load


def take(
    const double[::1] wishes, const int64_t[::1] order, const int64_t[::1] ticks, const int64_t[::1] room,
    uint8_t[::1] taken,
):
    if wishes.shape[0] != order.shape[0]:
        raise ValueError("expected one wish for each job")
    _take(wishes, order, ticks, room, taken)


def losses(
    const double[:, ::1] wishes, const int64_t[::1] order, const int64_t[::1] ticks, const int64_t[::1] room,
    const double[::1] values, const int64_t[::1] deadline, const uint8_t[::1] trailing, const double[::1] refunds,
    double[::1] out,
):
    if wishes.shape[1] != order.shape[0]:
        raise ValueError("expected one wish for each job")
    cdef uint8_t[::1] taken = np.empty(order.shape[0], np.uint8)
    cdef bint any_trailing = np.any(trailing)
    cdef Py_ssize_t row, at
    cdef double load, lost
    with nogil:
        for row in range(wishes.shape[0]):
            load = <double>_take(wishes[row], order, ticks, room, taken)
            lost = 0
            for at in range(order.shape[0]):
                lost += values[at] * (1 - taken[at])
            for at in range(order.shape[0] if any_trailing else 0):
                if trailing[at] and not taken[at]:
                    load += ticks[at]
                    if load <= deadline[at]:
                        lost -= refunds[at]
            out[row] = lost
