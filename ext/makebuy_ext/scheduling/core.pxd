cimport cython
from libc.stdint cimport int64_t

from makebuy_ext.scheduling.relaxation cimport Relaxation

cdef struct Flip:
    int64_t shift  # the change in load
    int64_t gain
    double reduced_cost
    int64_t job

# A run of flips at one price, with no deadline among them that could bind. They may be tried in any order.
cdef struct Block:
    int64_t first
    int64_t end
    int64_t ceiling  # the highest offset that meets every deadline from its end up to the next block
    int64_t removable  # the load of its jobs in the base
    int64_t addable  # the load of the jobs outside the base, in this block and all before it
    double price
    double remaining_bound


@cython.final
cdef class Core:
    cdef Relaxation lp
    cdef Flip[::1] flips
    cdef Block[::1] blocks
    cdef Py_ssize_t block_count
    cdef int64_t removable, addable_value, longest

    cdef void _list_flips(self, const int64_t[::1] jobs) noexcept nogil
    cdef void _merge_blocks(self) noexcept nogil
