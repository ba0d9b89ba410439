"""The problem with demand priced instead of enforced: each supplier then plans alone.

At prices u, a batch fills up with the products of widest margin u - cost, at most the demand for each. Its net cost is
its setup less that margin, and a supplier's best calendar follows from

    ahead[t] = min(ahead[t + 1], min over patterns p of net[t, p] + ahead[follows[t, p]]).
"""

from libc.math cimport INFINITY

import numpy as np

from makebuy_ext.batches.grid cimport Grid


cdef struct Lot:
    double margin
    double quantity
    Py_ssize_t column


cdef struct Filling:
    # The products in a batch, widest margin first.
    Lot* lots
    Py_ssize_t count
    double room
    double margin


cdef inline void consider(Filling* batch, Py_ssize_t column, double margin, double demand) noexcept nogil:
    """Put a product in the batch, in free room or in place of narrower margins."""
    cdef double moved, quantity = min(demand, batch.room)
    cdef Lot* last
    batch.room -= quantity
    while quantity < demand and batch.count and batch.lots[batch.count - 1].margin < margin:
        last = &batch.lots[batch.count - 1]
        moved = demand - quantity
        if last.quantity <= moved:
            moved = last.quantity
            quantity += moved
            batch.count -= 1
        else:
            last.quantity -= moved
            quantity = demand
        batch.margin -= moved * last.margin
    if quantity <= 0:
        return
    cdef Py_ssize_t place = batch.count
    while place and batch.lots[place - 1].margin < margin:
        batch.lots[place] = batch.lots[place - 1]
        place -= 1
    batch.lots[place] = Lot(margin, quantity, column)
    batch.count += 1
    batch.margin += quantity * margin


cdef class Pricing:
    """Working memory for one thread. ``allowed[t, i, p]`` says which batches may be started."""

    cdef Grid grid
    cdef const unsigned char[:, :, ::1] allowed
    cdef Lot[::1] lots
    cdef double[::1] net, ahead
    cdef short[::1] choice

    def __init__(self, Grid grid, allowed):
        self.grid = grid
        self.allowed = allowed.view(np.uint8)
        self.lots = np.zeros(grid.columns, [("margin", np.float64), ("quantity", np.float64), ("column", np.intp)])
        self.net = np.zeros(grid.patterns)
        self.ahead = np.zeros(grid.periods + 1)
        self.choice = np.zeros(grid.periods, np.int16)

    def net_costs(self, const double[:, ::1] prices, double[:, :, :] out):
        """Write the net cost of every batch to ``out[t, i, p]``: 0 for no batch, infinite for one not allowed."""
        cdef Py_ssize_t period, supplier, pattern
        with nogil:
            for period in range(self.grid.periods):
                for supplier in range(self.grid.suppliers):
                    fill(self, &prices[period, 0], period, supplier, self.grid.patterns - 1)
                    out[period, supplier, 0] = 0
                    for pattern in range(1, self.grid.patterns):
                        out[period, supplier, pattern] = (
                            self.net[pattern] if self.allowed[period, supplier, pattern] else INFINITY
                        )

    def respond(
        self,
        const double[:, ::1] prices,
        Py_ssize_t first,
        Py_ssize_t last,
        short[:, ::1] calendar,
        double[::1] profit,
        double[:, ::1] supply,
    ):
        """Write the best calendar and the profit of suppliers ``first`` to ``last - 1``, and what they make in all."""
        cdef Py_ssize_t supplier
        with nogil:
            supply[:, :] = 0
            for supplier in range(first, last):
                profit[supplier] = -plan_backwards(self, prices, supplier)
                follow_plan(self, prices, supplier, calendar, supply)


cdef inline Py_ssize_t fill(
    Pricing self, const double* prices, Py_ssize_t period, Py_ssize_t supplier, Py_ssize_t longest
) noexcept nogil:
    """Set `net` for the patterns up to the longest, and return how many `lots` the longest holds."""
    cdef Filling batch = Filling(&self.lots[0], 0, self.grid.capacity[supplier], 0)
    cdef const double* cost = &self.grid.unit_cost[supplier, 0]
    cdef const double* demand = &self.grid.demand[period, 0]
    cdef Py_ssize_t pattern, column
    cdef double floor = 0
    for pattern in range(1, longest + 1):
        for column in range(self.grid.reach[pattern - 1], self.grid.reach[pattern]):
            if prices[column] - cost[column] > floor:
                consider(&batch, column, prices[column] - cost[column], demand[column])
                if batch.room <= 0 and batch.count:
                    floor = batch.lots[batch.count - 1].margin
        self.net[pattern] = self.grid.setup_cost[supplier] - batch.margin
    return batch.count


cdef double plan_backwards(Pricing self, const double[:, ::1] prices, Py_ssize_t supplier) noexcept nogil:
    cdef Py_ssize_t period, pattern, choice
    cdef double best, value
    for period in range(self.grid.periods - 1, -1, -1):
        fill(self, &prices[period, 0], period, supplier, self.grid.patterns - 1)
        choice, best = 0, self.ahead[period + 1]
        for pattern in range(1, self.grid.patterns):
            value = self.net[pattern] + self.ahead[self.grid.follows[period, pattern]]
            if value < best and self.allowed[period, supplier, pattern]:
                choice, best = pattern, value
        self.choice[period] = choice
        self.ahead[period] = best
    return self.ahead[0]


cdef void follow_plan(
    Pricing self, const double[:, ::1] prices, Py_ssize_t supplier, short[:, ::1] calendar, double[:, ::1] supply
) noexcept nogil:
    cdef Py_ssize_t period, lot, free = 0
    for period in range(self.grid.periods):
        calendar[period, supplier] = 0
        if period >= free and self.choice[period]:
            calendar[period, supplier] = self.choice[period]
            free = self.grid.follows[period, self.choice[period]]
            for lot in range(fill(self, &prices[period, 0], period, supplier, self.choice[period])):
                supply[period, self.lots[lot].column] += self.lots[lot].quantity
