from libc.stdint cimport uint64_t

from makebuy_ext.batches.instance cimport Instance
from makebuy_ext.batches.transportation cimport Transportation


cdef struct Change:
    # In this period, each of `count` suppliers starts the pattern beside it in place of what it starts now.
    Py_ssize_t period
    const int* suppliers
    const short* patterns
    Py_ssize_t count


cdef struct CacheEntry:
    uint64_t key
    double cost


cdef class CostedCalendar:
    cdef Instance instance
    # Slot t holds the solved problem of period t, and one more slot is for trials.
    cdef Transportation transportation
    cdef short[:, ::1] patterns  # by period and supplier
    cdef double[::1] period_cost
    cdef uint64_t[::1] period_key
    cdef uint64_t[:, ::1] batch_key  # by supplier and pattern
    cdef CacheEntry[::1] cache

    cdef double cost_after(self, const Change* change) noexcept nogil
    cdef void apply(self, const Change* change) noexcept nogil
