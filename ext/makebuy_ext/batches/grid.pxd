cdef class Grid:
    cdef readonly Py_ssize_t periods, suppliers, columns, patterns
    cdef const double[:, ::1] demand, price, unit_cost
    cdef const double[::1] capacity, setup_cost, total_demand
    cdef const int[::1] reach
    cdef const int[:, ::1] follows
