cimport cython
from libc.stdint cimport int32_t, int64_t

from makebuy_ext.shop.data cimport ShopData, Time
from makebuy_ext.shop.schedule cimport Schedule

cdef enum:
    MOST_TOUCHED = 8


# A step's place in its job.
cdef struct Link:
    int32_t ready_from  # the node at whose finish the job is there for it
    int32_t is_last


cdef struct SavedTimes:
    Time finish
    Time work_end


@cython.final
cdef class Sweep:
    cdef Schedule schedule
    cdef ShopData data
    cdef bint has_calendars
    cdef int32_t* order  # the planned steps, each after both its predecessors
    cdef int32_t* ranks  # each step's place in the order; NONE for a unit's end
    cdef int32_t size
    cdef Link* links
    cdef readonly int64_t sweeps

    # The move at hand. Its window of the order holds both ends of every arc that it has made.
    cdef int32_t touched[MOST_TOUCHED]
    cdef int32_t touched_count
    cdef int32_t first
    cdef int32_t last
    cdef int32_t swept_end
    cdef int32_t* saved_order
    cdef SavedTimes* saved_times
    cdef int32_t* swept_ends  # the last steps of jobs that it has timed
    cdef int32_t swept_end_count
    cdef int32_t* stack
    cdef unsigned char* states

    cdef void refresh(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef void join(self, int32_t previous, int32_t following) noexcept nogil
    cdef void set_mode(self, int32_t step, int32_t mode, int32_t unit) noexcept nogil
    cdef bint conclude(self, double threshold) noexcept nogil
    cdef void update_changeovers(self, int32_t step) noexcept nogil
    cdef bint sort_window(self) noexcept nogil
    cdef void time_steps(self) noexcept nogil
    cdef bint time_stretch(self, Py_ssize_t first, Py_ssize_t end) noexcept nogil
    cdef int32_t reach_of(self, int32_t first, int32_t end) noexcept nogil
    cdef double change_at_ends(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void take_back(self) noexcept nogil
