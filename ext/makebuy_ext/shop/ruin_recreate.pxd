cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData, Time
from makebuy_ext.shop.insertion cimport Insertion
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.slack cimport Slack

cdef enum:
    MOST_JOBS = 16


@cython.final
cdef class RuinAndRecreate:
    cdef Schedule schedule
    cdef Slack slack
    cdef Insertion insertion
    cdef ShopData data
    cdef uint64_t* random
    cdef const int32_t[::1] users
    cdef const int32_t[::1] first_user
    cdef const int32_t[::1] place_among_users
    cdef const double[::1] priorities
    cdef int32_t jobs[MOST_JOBS]
    cdef int32_t job_count

    cdef void construct(
        self, const int32_t[::1] order, const unsigned char[::1] buy, double price_weight
    ) noexcept nogil
    cdef bint attempt(self, double threshold) noexcept nogil
    cdef void select(self) noexcept nogil
    cdef Time time_of_need(self, int32_t step) noexcept nogil
    cdef void select_neighbour(self, int32_t step) noexcept nogil
    cdef void select_bought(self, int32_t step, int32_t count) noexcept nogil
    cdef bint add(self, int32_t job) noexcept nogil
    cdef void order(self) noexcept nogil
    cdef bint reinsert(self, int32_t job, double allowance, bint prefer_buying) noexcept nogil
