cimport cython
from libc.stdint cimport int32_t, int64_t

from makebuy_ext.shop.data cimport ShopData, Time
from makebuy_ext.shop.heap cimport Heap
from makebuy_ext.shop.schedule cimport Schedule


# What it costs, roughly, to pass a latest time: `fixed` at once, and `rate` for each unit of time.
cdef struct DelayCost:
    float fixed
    float rate


cdef struct Latest:
    Time start  # in its machine's working time
    Time ready  # the clock time by which its job must be there
    DelayCost delay


cdef struct SavedLatest:
    Latest latest
    int32_t step


@cython.final
cdef class Slack:
    cdef Schedule schedule
    cdef ShopData data
    cdef Latest* latest
    cdef Time makespan
    cdef Heap queue
    cdef unsigned char* queued
    cdef int64_t move
    cdef int64_t* saved_in
    cdef SavedLatest* saved
    cdef Py_ssize_t saved_count

    cdef void refresh(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef void clear_queue(self) noexcept nogil
    cdef void rollback(self) noexcept nogil
    cdef void enqueue(self, int32_t index) noexcept nogil
    cdef void enqueue_with_predecessors(self, int32_t job) noexcept nogil
    cdef void enqueue_changed_targets(self) noexcept nogil
    cdef void propagate(self, Time back_to) noexcept nogil
    cdef Time target_of(self, int32_t job, DelayCost* delay) noexcept nogil
    cdef Latest compute(self, int32_t step) noexcept nogil
