from makebuy_ext.batches.grid cimport Grid


cdef class Transport:
    cdef Grid grid
    # One entry a slot. Row 0 is the market; the others are batches.
    cdef int[::1] period, rows
    cdef int[:, ::1] supplier, reach
    cdef double[:, :, ::1] flow
    cdef double[:, ::1] price, excess
    # The shortest-path tree.
    cdef double[::1] distance
    cdef int[::1] via_row, via_column
    cdef unsigned char[::1] settled, scanned
    cdef long long effort

    cdef void clear(self, Py_ssize_t slot, Py_ssize_t period) noexcept nogil
    cdef void copy(self, Py_ssize_t source, Py_ssize_t target) noexcept nogil
    cdef void open(self, Py_ssize_t slot, Py_ssize_t supplier, Py_ssize_t pattern) noexcept nogil
    cdef void close(self, Py_ssize_t slot, Py_ssize_t supplier) noexcept nogil
    cdef double balance(self, Py_ssize_t slot) noexcept nogil
    cdef double solve(self, Py_ssize_t slot, Py_ssize_t period, const short[:, ::1] calendar) noexcept nogil
    cdef double idle_setups(self, Py_ssize_t slot) noexcept nogil
