cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData
from makebuy_ext.shop.schedule cimport Schedule


@cython.final
cdef class StepMoves:
    cdef Schedule schedule
    cdef ShopData data
    cdef uint64_t* random

    cdef bint attempt(self, double threshold) noexcept nogil
    cdef int32_t pick_step(self) noexcept nogil
    cdef int32_t pick_critical(self, int32_t job) noexcept nogil
    cdef bint shift(self, int32_t step) noexcept nogil
    cdef bint reassign(self, int32_t step) noexcept nogil
    cdef bint swap(self, int32_t step, int32_t mode, int32_t other) noexcept nogil
    cdef bint exchange_tails(self, int32_t first, int32_t second) noexcept nogil
    cdef bint fits(self, int32_t step, int32_t previous, int32_t following) noexcept nogil
    cdef int32_t geometric(self, double further) noexcept nogil
