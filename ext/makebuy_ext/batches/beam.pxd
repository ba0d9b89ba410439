from libc.stdint cimport uint64_t


cdef struct Bucket:
    long long layer
    Py_ssize_t label


cdef class Beam:
    cdef Py_ssize_t size, width, begin, end
    cdef long long layer
    cdef double limit, allowance
    cdef bint thinned
    # One entry a label.
    cdef double[::1] cost
    cdef int[::1] parent
    cdef int[:, ::1] free
    cdef short[:, ::1] patterns
    cdef uint64_t[::1] weights
    cdef Bucket[::1] buckets
    cdef double[::1] ranking

    cdef void restart(self, Py_ssize_t size, Py_ssize_t width) noexcept nogil
    cdef bint open_layer(self, double allowance) noexcept nogil
    cdef void push(self, double cost, Py_ssize_t parent) noexcept nogil
