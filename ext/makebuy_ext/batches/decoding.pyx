"""Turns vectors into calendars, and costs them. There is a gene for each period and supplier.

A supplier who is free starts nothing if its gene is below one half, and the upper half is shared equally among the
patterns. A pattern that the pins rule out gives way to the longest shorter one that they allow.
"""

import numpy as np

from makebuy_ext.batches.instance cimport NO_BATCH, Instance
from makebuy_ext.batches.transportation cimport Transportation


cdef inline Py_ssize_t pattern_of(double gene, Py_ssize_t longest_pattern) noexcept nogil:
    """Return the pattern that a gene of at least one half stands for."""
    cdef double share = 2 * gene - 1
    return min(1 + <Py_ssize_t>(share * longest_pattern), longest_pattern)


cdef void write_calendar(
    Instance instance,
    const unsigned char[:, :, ::1] available,
    const double[:, ::1] population,
    Py_ssize_t row,
    short[:, ::1] calendar,
    int[::1] next_free,
) noexcept nogil:
    """Write the calendar of one row of the population. `next_free` is working memory, by supplier."""
    cdef Py_ssize_t period, supplier, pattern
    cdef double gene
    next_free[:] = 0
    for period in range(instance.periods):
        for supplier in range(instance.suppliers):
            gene = population[row, period * instance.suppliers + supplier]
            pattern = NO_BATCH
            if next_free[supplier] <= period and gene >= 0.5:
                pattern = pattern_of(gene, instance.longest_pattern)
                while pattern != NO_BATCH and not available[period, supplier, pattern]:
                    pattern -= 1
                next_free[supplier] = instance.next_free[period, pattern]
            calendar[period, supplier] = pattern


def decode(Instance instance, const unsigned char[:, :, ::1] available, const double[:, ::1] population):
    """Return the calendar of the population's first row."""
    calendar = np.zeros((instance.periods, instance.suppliers), np.int16)
    next_free = np.zeros(instance.suppliers, np.intc)
    write_calendar(instance, available, population, 0, calendar, next_free)
    return calendar


def costs(Instance instance, const unsigned char[:, :, ::1] available, const double[:, ::1] population):
    """Return the cost of each row's calendar with its best quantities. A batch left empty pays no setup."""
    cdef Transportation transportation = Transportation(instance)
    cdef short[:, ::1] calendar = np.zeros((instance.periods, instance.suppliers), np.int16)
    cdef int[::1] next_free = np.zeros(instance.suppliers, np.intc)
    cdef double[::1] total = np.zeros(population.shape[0])
    cdef Py_ssize_t row, period
    with nogil:
        for row in range(population.shape[0]):
            write_calendar(instance, available, population, row, calendar, next_free)
            for period in range(instance.periods):
                total[row] += transportation.solve(0, period, calendar)
                total[row] -= transportation.empty_batch_setups(0)
    return np.asarray(total)
