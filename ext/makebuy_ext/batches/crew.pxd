from libc.stdint cimport uint64_t

from makebuy_ext.batches.beam cimport Beam
from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.ledger cimport Ledger

cdef enum:
    CUTS = 8


cdef struct Bounds:
    double cut[CUTS]


cdef struct Option:
    Bounds bounds
    double regret
    double net
    int free
    short pattern


cdef struct Effort:
    double noise
    double allowance
    Py_ssize_t width
    long long budget


cdef class Crew:
    cdef Grid grid
    cdef Ledger ledger
    cdef Beam beam
    cdef const double[:, :, :, ::1] cuts
    cdef const double[:, ::1] cut_base
    cdef const unsigned char[::1] stop
    cdef double[:, ::1] estimate
    cdef uint64_t[::1] estimated
    cdef uint64_t random
    cdef long long steps, give_up
    cdef Effort effort
    # By period: the weight of misfit, what its losses total at least, and how far a regret may be offset by the rest.
    cdef const double[::1] weights, floor, leeway
    # The task: these suppliers, in the periods from `first` to `last - 1`.
    cdef Py_ssize_t size, first, last
    cdef int[::1] members, release, deadline
    cdef double[:, :, ::1] regret
    cdef double[::1] ahead, present
    # The period and the label being expanded.
    cdef Py_ssize_t period, label, choosing
    cdef double weight, outside
    cdef Option[:, ::1] options
    cdef Bounds[::1] least
    cdef int[::1] option_count, choosers, free
    cdef short[::1] patterns

    cdef long long spent(self) noexcept nogil
    cdef void find_regrets(self) noexcept nogil
    cdef bint replan(self) noexcept nogil
