cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData
from makebuy_ext.shop.schedule cimport Schedule

cdef enum:
    LONGEST_PATH = 128  # of a critical path, only the last steps are looked at


@cython.final
cdef class CriticalPath:
    cdef Schedule schedule
    cdef ShopData data
    cdef int32_t steps[LONGEST_PATH]
    cdef int32_t step_count
    cdef int32_t waiting[LONGEST_PATH]  # those of the steps that wait for their unit
    cdef int32_t waiting_count
    cdef int32_t draws_left

    cdef void renew_if_used_up(self, uint64_t* random) noexcept nogil
    cdef int32_t costly_job(self, uint64_t* random) noexcept nogil
