"""Step 1 of the paper's heuristic: period by period, the free suppliers of most value whose capacity fits the demand.

[KP] is solved by Horowitz and Sahni's recursion on lists of undominated (weight, value) pairs, so capacities need not
be whole numbers: the list for suppliers 0..i merges the list for 0..i-1 with a copy of it shifted by supplier i.
"""

import numpy as np

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.stop cimport stopped


cdef struct Packing:
    double weight
    double value
    # The last supplier packed, and the packing before it.
    int supplier
    int before


PACKING = np.dtype([("weight", np.float64), ("value", np.float64), ("supplier", np.intc), ("before", np.intc)])


cdef class Selection:
    """Working memory for one thread, with room for this many packings."""

    cdef Grid grid
    cdef Packing[::1] packings
    cdef int[:, ::1] lists
    cdef Py_ssize_t used

    def __init__(self, Grid grid, Py_ssize_t room):
        self.grid = grid
        self.packings = np.empty(room, PACKING)
        self.lists = np.empty((2, room), np.intc)

    def select(self, const double[::1] value, const unsigned char[:, ::1] available, Py_ssize_t first,
               const unsigned char[::1] stop):
        """The calendar from solving periods ``first``, ..., the last, 0, ..., ``first - 1``; None if room ran out.

        Every batch has the longest pattern. When told to stop, the periods not yet reached get no batches.
        """
        cdef short[:, ::1] calendar = np.zeros((self.grid.periods, self.grid.suppliers), np.int16)
        cdef unsigned char[:, ::1] free = np.array(available)
        cdef Py_ssize_t step, period, best = 0
        with nogil:
            for step in range(self.grid.periods):
                period = (first + step) % self.grid.periods
                best = pack(self, value, &free[period, 0], self.grid.total_demand[period])
                if best < 0 or stopped(&stop[0]):
                    break
                while best:
                    calendar[period, self.packings[best].supplier] = self.grid.patterns - 1
                    block(self.grid, free, period, self.packings[best].supplier)
                    best = self.packings[best].before
        return None if best < 0 else np.asarray(calendar)


cdef void block(Grid grid, unsigned char[:, ::1] free, Py_ssize_t start, Py_ssize_t supplier) noexcept nogil:
    """Rule out the supplier's starts, later or earlier, that would overlap this one."""
    cdef Py_ssize_t period, longest = grid.patterns - 1
    for period in range(start, grid.follows[start, longest]):
        free[period, supplier] = False
    period = start - 1
    while period >= 0 and grid.follows[period, longest] > start:
        free[period, supplier] = False
        period -= 1


cdef Py_ssize_t pack(Selection self, const double[::1] value, const unsigned char* free, double limit) noexcept nogil:
    """The packing of most value, or -1 if room ran out."""
    cdef Py_ssize_t supplier, side = 0, count = 1
    self.packings[0] = Packing(0, 0, -1, -1)
    self.lists[0, 0] = 0
    self.used = 1
    for supplier in range(self.grid.suppliers):
        if free[supplier] and value[supplier] > 0 and self.grid.capacity[supplier] <= limit:
            if self.used + count > self.packings.shape[0]:
                return -1
            count = merge(self, side, count, supplier, value[supplier], limit)
            side = 1 - side
    return self.lists[side, count - 1]


cdef Py_ssize_t merge(
    Selection self, Py_ssize_t side, Py_ssize_t count, Py_ssize_t supplier, double value, double limit
) noexcept nogil:
    """Write the next list to the other side, lightest first, and return its length."""
    cdef Py_ssize_t without = 0, base, before, length = 0
    cdef double best = -1
    cdef Packing grown
    for base in range(count):
        before = self.lists[side, base]
        grown = self.packings[before]
        grown = Packing(grown.weight + self.grid.capacity[supplier], grown.value + value, supplier, before)
        if grown.weight > limit:
            break
        while without < count and self.packings[self.lists[side, without]].weight <= grown.weight:
            keep(self, 1 - side, self.lists[side, without], &length, &best)
            without += 1
        self.packings[self.used] = grown
        self.used += keep(self, 1 - side, self.used, &length, &best)
    for base in range(without, count):
        keep(self, 1 - side, self.lists[side, base], &length, &best)
    return length


cdef inline bint keep(Selection self, Py_ssize_t side, int packing, Py_ssize_t* length, double* best) noexcept nogil:
    """Append a packing to a list if it is worth more than every lighter one."""
    if self.packings[packing].value <= best[0]:
        return False
    best[0] = self.packings[packing].value
    if length[0] and self.packings[self.lists[side, length[0] - 1]].weight == self.packings[packing].weight:
        length[0] -= 1
    self.lists[side, length[0]] = packing
    length[0] += 1
    return True
