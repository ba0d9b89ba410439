from makebuy_ext.batches.instance cimport Instance


cdef class Transportation:
    cdef Instance instance
    # The work done so far, in array entries visited. It stands in for time where a run must be repeatable.
    cdef long long effort

    # The problems. The first index of each array is the slot.
    cdef int[::1] period
    cdef int[::1] row_count
    cdef int[:, ::1] supplier  # by row
    cdef int[:, ::1] column_end  # by row: it may supply the columns below this one
    cdef double[:, :, ::1] flow  # by row and column
    cdef double[:, ::1] dual  # by column
    cdef double[:, ::1] excess  # by column: its flow less its demand

    # Dijkstra's shortest-path tree. A column is reached when `via_row` moves flow to it from `via_column`.
    cdef double[::1] distance
    cdef int[::1] via_row
    cdef int[::1] via_column
    cdef unsigned char[::1] column_settled
    cdef unsigned char[::1] row_scanned

    cdef void clear(self, Py_ssize_t slot, Py_ssize_t period) noexcept nogil
    cdef void copy(self, Py_ssize_t source, Py_ssize_t target) noexcept nogil
    cdef void add_batch(self, Py_ssize_t slot, Py_ssize_t supplier, Py_ssize_t pattern) noexcept nogil
    cdef void remove_batch(self, Py_ssize_t slot, Py_ssize_t supplier) noexcept nogil
    cdef double reoptimise(self, Py_ssize_t slot) noexcept nogil
    cdef double solve(self, Py_ssize_t slot, Py_ssize_t period, const short[:, ::1] calendar) noexcept nogil
    cdef void write_patterns(self, Py_ssize_t slot, short* patterns) noexcept nogil
    cdef double empty_batch_setups(self, Py_ssize_t slot) noexcept nogil
