"""An instance as the kernels see it.

Periods are start periods, numbered from 0. Column 0 stands for capacity left idle, and has no demand and no cost. The
other columns are the products, quickest first.

Pattern 0 is "no batch". A batch of pattern p may hold the columns below ``column_end[p]``. After starting one in period
t, its supplier is next free in period ``next_free[t, p]``.

A calendar is an int16 array, periods by suppliers, of the patterns that are started.
"""

import numpy as np


cdef class Instance:
    """The arrays of one instance, which are shared and never written. instance.pxd gives their shapes."""

    def __init__(self, *, demand, outsourcing_cost, unit_cost, capacity, setup_cost, column_end, next_free):
        self.demand = demand
        self.total_demand = np.sum(demand, axis=1)
        self.outsourcing_cost = outsourcing_cost
        self.unit_cost = unit_cost
        self.capacity = capacity
        self.setup_cost = setup_cost
        self.column_end = column_end
        self.next_free = next_free
        self.periods, self.columns = demand.shape
        self.suppliers = len(capacity)
        self.patterns = len(column_end)
        self.longest_pattern = self.patterns - 1
