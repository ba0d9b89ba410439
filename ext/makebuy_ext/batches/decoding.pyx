"""Turns vectors into calendars, and costs them. There is a gene for each period and supplier.

A supplier who is free starts nothing if its gene is below one half; the upper half is shared equally among the
patterns. A pattern that the pins rule out gives way to the longest shorter one that they allow.
"""

import numpy as np

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.transport cimport Transport


cdef void write_calendar(
    Grid grid, const unsigned char[:, :, ::1] available, const double[:, ::1] genes, Py_ssize_t row,
    short[:, ::1] calendar, int[::1] free,
) noexcept nogil:
    cdef Py_ssize_t period, supplier, pattern, longest = grid.patterns - 1
    cdef double gene
    free[:] = 0
    for period in range(grid.periods):
        for supplier in range(grid.suppliers):
            gene = genes[row, period * grid.suppliers + supplier]
            pattern = 0
            if free[supplier] <= period and gene >= 0.5:
                pattern = min(1 + <Py_ssize_t>((2 * gene - 1) * longest), longest)
                while pattern and not available[period, supplier, pattern]:
                    pattern -= 1
                free[supplier] = grid.follows[period, pattern]
            calendar[period, supplier] = pattern


def decode(Grid grid, const unsigned char[:, :, ::1] available, const double[:, ::1] genes):
    """The calendar of the first row of genes."""
    calendar = np.zeros((grid.periods, grid.suppliers), np.int16)
    write_calendar(grid, available, genes, 0, calendar, np.zeros(grid.suppliers, np.intc))
    return calendar


def costs(Grid grid, const unsigned char[:, :, ::1] available, const double[:, ::1] genes):
    """The cost of each row's calendar with its best quantities. A batch left empty pays no setup."""
    cdef Transport transport = Transport(grid)
    cdef short[:, ::1] calendar = np.zeros((grid.periods, grid.suppliers), np.int16)
    cdef int[::1] free = np.zeros(grid.suppliers, np.intc)
    cdef double[::1] total = np.zeros(genes.shape[0])
    cdef Py_ssize_t row, period
    with nogil:
        for row in range(genes.shape[0]):
            write_calendar(grid, available, genes, row, calendar, free)
            for period in range(grid.periods):
                total[row] += transport.solve(0, period, calendar)
                total[row] -= transport.idle_setups(0)
    return np.asarray(total)
