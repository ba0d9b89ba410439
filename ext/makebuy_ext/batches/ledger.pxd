from libc.stdint cimport uint64_t

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.transport cimport Transport


cdef struct Memo:
    uint64_t key
    double cost


cdef class Ledger:
    cdef Grid grid
    cdef Transport transport
    cdef short[:, ::1] patterns
    cdef double[::1] cost
    cdef uint64_t[::1] key
    cdef uint64_t[:, ::1] batch_key
    cdef Memo[::1] memo

    cdef double trial(self, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size) noexcept nogil
    cdef bint commit(self, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size) noexcept nogil
