cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.critical cimport CriticalPath
from makebuy_ext.shop.data cimport ShopData
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.screens cimport ChangeoverScreen, MakespanScreen
from makebuy_ext.shop.shifts cimport Shifts
from makebuy_ext.shop.sweep cimport Sweep
from makebuy_ext.shop.transfers cimport Transfers


@cython.final
cdef class StepMoves:
    cdef Schedule schedule
    cdef ShopData data
    cdef uint64_t* random
    cdef Sweep sweep
    cdef CriticalPath path
    cdef ChangeoverScreen changeovers
    cdef MakespanScreen makespan
    cdef Shifts shifts
    cdef Transfers transfers
    cdef unsigned char* has_choice  # whether a step has another mode or unit

    cdef void draw_from(self, uint64_t* random) noexcept nogil
    cdef void refresh(self) noexcept nogil
    cdef bint attempt(self, double cost, double allowance) noexcept nogil
    cdef bint propose(self, double allowance) noexcept nogil
    cdef bint propose_transfer(self, int32_t step, double allowance) noexcept nogil
    cdef bint propose_near_shift(self, int32_t step) noexcept nogil
