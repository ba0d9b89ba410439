from libc.stdint cimport int64_t, uint8_t


cdef class Relaxation:
    cdef const int64_t[::1] _ticks
    cdef const int64_t[::1] _room
    cdef const int64_t[::1] _values
    cdef int64_t[::1] _kept  # the ticks of each job in the LP
    cdef uint8_t[::1] _base
    cdef int64_t[::1] _slack
    cdef double[::1] _price
    cdef double[::1] _reduced_cost
    cdef double[::1] _remaining_bound

    cdef readonly object ticks, room, values, base, slack, price, reduced_cost, remaining_bound
    cdef readonly double multiplier, fractional_count, margin, max_gain, constant
    cdef readonly int64_t base_value
    cdef int64_t _outside_value  # of all the jobs outside the base

    cdef void _read_plan(self, const int64_t[::1] kept, int64_t cardinality) noexcept nogil
    cdef void _read_prices(self, const int64_t[::1] kept) noexcept nogil
    cdef void _read_reduced_costs(self) noexcept nogil
