# A firm's levels are bands of rate, each with its own costs.

cdef inline Py_ssize_t level_of(const double* top_rates, double rate) noexcept nogil:
    """The lowest level that holds a rate, which must be at most the max rate. The tolerance is the model's."""
    cdef Py_ssize_t level = 0
    while rate > top_rates[level] * (1 + 1e-9):
        level += 1
    return level
