cimport cython
from libc.stdint cimport int32_t, uint64_t

from makebuy_ext.shop.data cimport ShopData, Time
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.slack cimport Slack

cdef enum:
    MOST_LABELS = 6


# One way to place a job's steps up to some step.
cdef struct Label:
    Time finish
    double cost  # so far, with the estimated cost of pushing other steps
    double total  # that cost, and the least that the rest of the job adds
    double guidance  # the part of the cost that is only the multipliers' price of its machine time
    int32_t parent
    int32_t mode
    int32_t before


cdef struct Front:
    Label labels[MOST_LABELS]
    int32_t size


@cython.final
cdef class Insertion:
    cdef Schedule schedule
    cdef Slack slack
    cdef ShopData data
    cdef Front* fronts
    cdef uint64_t* random
    cdef double push_weight
    cdef double blink_rate
    cdef double cutoff
    cdef double allowance
    cdef double price_weight
    cdef const double[:, ::1] time_values
    cdef double samples_per_time

    cdef bint find(self, int32_t job, double cutoff, double allowance) noexcept nogil
    cdef double value_up_to(self, int32_t machine, Time work) noexcept nogil
    cdef void apply(self, int32_t job) noexcept nogil
    cdef void extend(self, int32_t step, const Label* parent, int32_t parent_index, Front* front) noexcept nogil
    cdef void scan_unit(self, int32_t step, int32_t unit, Label label, Front* front) noexcept nogil
    cdef double cost_to_go(self, int32_t step, Time finish) noexcept nogil
    cdef void keep(self, int32_t step, Label label, Front* front) noexcept nogil
