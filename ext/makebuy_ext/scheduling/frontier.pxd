cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from makebuy_ext.scheduling.core cimport Flip

cdef struct State:
    int64_t offset
    int64_t gain
    uint64_t recent  # a bit for each job that it flipped since the last checkpoint
    int32_t count  # the change in the number of jobs made
    int32_t ancestor  # the state that it descends from at the last checkpoint


@cython.final
cdef class Frontier:
    cdef State[:, ::1] lists
    cdef State[::1] states
    cdef Py_ssize_t size, width, current, tried, pointer_bytes
    cdef int64_t[::1] jobs
    cdef list checkpoints
    cdef double multiplier, price, rest, best
    cdef int64_t ceiling
    cdef int64_t addable_value  # the most that the flips which this side has not passed can gain

    cdef double bound(self, State state) noexcept nogil
    cdef void reprice(self, double price, double rest) noexcept nogil
    cdef void lower_ceiling(self, int64_t ceiling) noexcept nogil
    cdef void raise_floor(self, int64_t floor) noexcept nogil
    cdef int extend(self, Flip flip, double need, int64_t least_gain) except -1 nogil
    cdef double thin(self, int64_t band, double tie, double margin) noexcept nogil
    cdef double _elite_bound(self) noexcept nogil
    cdef int _checkpoint(self) except -1
    cdef list flipped(self, Py_ssize_t at)
