cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.screens cimport ChangeoverScreen
from makebuy_ext.shop.sweep cimport Sweep

cdef enum:
    MOST_PLACES = 128


# Consecutive steps of one unit.
cdef struct Block:
    int32_t first
    int32_t last


@cython.final
cdef class Shifts:
    cdef Schedule schedule
    cdef ShopData data
    cdef Sweep sweep
    cdef ChangeoverScreen changeovers
    cdef uint64_t* random
    cdef int32_t places[MOST_PLACES]
    cdef float rises[MOST_PLACES]

    cdef bint propose_near(self, int32_t step, bint forwards) noexcept nogil
    cdef bint propose_far(self, int32_t step) noexcept nogil
    cdef Block family_run(self, int32_t step) noexcept nogil
    cdef Block block_from(self, int32_t step, int32_t size, bint forwards) noexcept nogil
    cdef void shift(self, Block block, int32_t before) noexcept nogil
    cdef void exchange(self, Block block, int32_t other) noexcept nogil
