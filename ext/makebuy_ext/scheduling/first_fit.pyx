"""First fit: in deadline order, take each job whose key is at least a half if there is still room for it."""

from libc.math cimport isnan
from libc.stdint cimport int64_t, uint8_t

import numpy as np


cdef class FirstFit:
    """Decodes keys, which are by job, into positions that fit. The other arrays are by position in deadline order."""

    cdef const int64_t[::1] order
    cdef const int64_t[::1] ticks
    cdef const int64_t[::1] room
    cdef const int64_t[::1] deadline

    def __init__(self, *, order, ticks, room, deadline):
        self.order = order
        self.ticks = ticks
        self.room = room
        self.deadline = deadline

    def take(self, const double[::1] keys):
        """Flag the positions that are taken."""
        if keys.shape[0] != self.order.shape[0]:
            raise ValueError("expected one key for each job")
        taken = np.empty(keys.shape[0], np.uint8)
        self._take(keys, taken)
        return taken

    def losses(self, const double[:, ::1] keys, const double[::1] values, const double[::1] refunds, double[::1] out):
        """Write for each row of keys the value that is not taken, less the refunds, which may be None."""
        if keys.shape[1] != self.order.shape[0]:
            raise ValueError("expected one key for each job")
        cdef uint8_t[::1] taken = np.empty(keys.shape[1], np.uint8)
        cdef bint any_refunds = refunds is not None
        cdef Py_ssize_t row, at
        cdef double load, lost
        with nogil:
            for row in range(keys.shape[0]):
                load = <double>self._take(keys[row], taken)
                lost = 0
                for at in range(taken.shape[0]):
                    lost += values[at] * (1 - taken[at])
                out[row] = self._after_refunds(lost, load, taken, refunds) if any_refunds else lost

    cdef int64_t _take(self, const double[::1] keys, uint8_t[::1] taken) noexcept nogil:
        """Return the load. The loop is free of branches, as keys are as good as random."""
        cdef const int64_t[::1] order = self.order, ticks = self.ticks, room = self.room
        cdef Py_ssize_t at
        cdef int64_t load = 0, fits
        for at in range(order.shape[0]):
            fits = (keys[order[at]] >= 0.5) & (load + ticks[at] <= room[at])
            taken[at] = <uint8_t>fits
            load += ticks[at] & -fits
        return load

    cdef double _after_refunds(
        self, double lost, double load, const uint8_t[::1] taken, const double[::1] refunds
    ) noexcept nogil:
        """Run the jobs that were left out and have a refund after the others, and credit those still on time."""
        cdef Py_ssize_t at
        for at in range(taken.shape[0]):
            if not taken[at] and not isnan(refunds[at]):
                load += self.ticks[at]
                if load <= self.deadline[at]:
                    lost -= refunds[at]
        return lost
