cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData, Time
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.screens cimport ChangeoverScreen, MakespanScreen
from makebuy_ext.shop.sweep cimport Sweep

cdef enum:
    MOST_TARGETS = 128


# Where a step could go: before a node, or in its stead.
cdef struct Place:
    int32_t node
    int32_t mode  # that the node's step would take, if it gives way; NONE if it stays
    float rise  # in changeovers


@cython.final
cdef class Transfers:
    cdef Schedule schedule
    cdef ShopData data
    cdef Sweep sweep
    cdef ChangeoverScreen changeovers
    cdef MakespanScreen makespan
    cdef uint64_t* random
    cdef Place places[MOST_TARGETS]
    cdef int32_t place_count

    cdef bint propose(self, int32_t step, double allowance) noexcept nogil
    cdef void list_places(self, int32_t step, int32_t mode, int32_t unit, bint swaps, Time longest) noexcept nogil
    cdef bint can_give_way(self, int32_t step, Place* place, Time longest) noexcept nogil
    cdef int32_t mode_on(self, int32_t step, int32_t machine) noexcept nogil
    cdef void transfer(self, int32_t step, int32_t mode, Place place) noexcept nogil
    cdef void exchange_tails(self, int32_t first, int32_t unit) noexcept nogil
    cdef void attach_tail(self, int32_t head, int32_t first, int32_t last, int32_t end) noexcept nogil
