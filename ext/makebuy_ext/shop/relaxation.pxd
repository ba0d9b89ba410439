cimport cython
from libc.stdint cimport int32_t

from makebuy_ext.shop.data cimport ShopData, Time


# One job's solved subproblem.
cdef struct Answer:
    double made  # its value if it is made
    double spending
    Time finish  # its due date if it is better bought


# Where a step could start within one slot, what its work then costs at the multipliers, and when the job is ready.
cdef struct Placement:
    double cost
    Time work_start
    int32_t next_slot


# The slots in which a step can start, the last included, and the earliest time at which its job is there.
cdef struct Window:
    Time earliest
    int32_t first
    int32_t last


@cython.final
cdef class Relaxation:
    cdef readonly ShopData data
    cdef readonly Py_ssize_t slot_count
    cdef const Time[::1] edges
    cdef const Time[:, ::1] work_edges
    cdef const Time[:, ::1] last_work
    cdef double[:, ::1] multipliers
    cdef double[:, ::1] cumulative
    cdef double budget_multiplier
    cdef Window[::1] windows
    cdef Window[::1] finish_windows
    cdef double[:, ::1] values
    cdef int32_t[:, ::1] choices

    cdef void open_windows(self, int32_t job, Time last_finish) noexcept nogil
    cdef int32_t slot_of(self, Time time) noexcept nogil
    cdef double value_up_to(self, Py_ssize_t machine, Time work) noexcept nogil
    cdef double solve_job(self, int32_t job) noexcept nogil
    cdef void price_outside(self, int32_t step, int32_t mode, int32_t position) noexcept nogil
    cdef void price_in_house(self, int32_t step, int32_t mode, int32_t position) noexcept nogil
    cdef Placement place(self, int32_t mode, int32_t slot, Time ready_work, int32_t* end_slot) noexcept nogil
    cdef void trace(self, int32_t job, double[:, ::1] usage, Answer* answer) noexcept nogil
