"""An instance as the kernels see it.

Periods are start periods, numbered from 0. Column 0 stands for capacity left idle, and has no demand and no cost;
the other columns are the products, quickest first. Pattern 0 is "no batch"; a batch of pattern p may hold the columns
below ``reach[p]``, and after starting one in period t its supplier is next free in period ``follows[t, p]``.
A calendar is an int16 array of patterns, periods by suppliers.
"""

import numpy as np


cdef class Grid:
    def __init__(self, *, demand, price, unit_cost, capacity, setup_cost, reach, follows):
        self.demand = demand
        self.price = price
        self.unit_cost = unit_cost
        self.capacity = capacity
        self.setup_cost = setup_cost
        self.reach = reach
        self.follows = follows
        self.total_demand = np.sum(demand, axis=1)
        self.periods, self.columns = demand.shape
        self.suppliers = len(capacity)
        self.patterns = len(reach)
