from libc.stdint cimport uint64_t

cdef enum:
    NO_PARENT = -1


cdef struct Bucket:
    # A bucket is empty unless its stamp is the present one, so the table never has to be cleared.
    long long stamp
    Py_ssize_t label


cdef class Labels:
    # By label.
    cdef double[::1] cost
    cdef int[::1] parent
    cdef int[:, ::1] next_free  # and by member: the label's state
    cdef short[:, ::1] patterns  # and by member: what was started in the label's period

    cdef Py_ssize_t member_count
    cdef Py_ssize_t width, max_width
    # Whether the width ever forced labels out. If not, the search was exact.
    cdef bint truncated

    # The open layer is the labels from `begin` to `end - 1`. A new one must cost less than `cutoff`.
    cdef Py_ssize_t begin, end
    cdef double cutoff, threshold

    # A hash table from states to the labels of the open layer, with linear probing.
    cdef Bucket[::1] buckets
    cdef uint64_t[::1] hash_factors
    cdef long long stamp
    cdef double[::1] scratch_costs

    cdef void restart(self, Py_ssize_t member_count, Py_ssize_t width) noexcept nogil
    cdef bint open_layer(self, double threshold) noexcept nogil
    cdef void push(self, double cost, Py_ssize_t parent) noexcept nogil
