cdef enum:
    # The column that stands for capacity left idle.
    IDLE = 0
    # The pattern that stands for starting no batch.
    NO_BATCH = 0


cdef class Instance:
    cdef readonly Py_ssize_t periods, suppliers, columns, patterns
    cdef Py_ssize_t longest_pattern
    cdef const double[:, ::1] demand  # by period and column
    cdef const double[::1] total_demand  # by period
    cdef const double[:, ::1] outsourcing_cost  # by period and column
    cdef const double[:, ::1] unit_cost  # by supplier and column; infinite for what a supplier cannot make
    cdef const double[::1] capacity  # by supplier
    cdef const double[::1] setup_cost  # by supplier
    cdef const int[::1] column_end  # by pattern
    cdef const int[:, ::1] next_free  # by period and pattern
