"""The quantities of one start period, given its batches: a transportation problem, re-solved as batches come and go.

Each row (a batch, or the market with its endless supply) spreads its whole capacity over the columns. The invariant is
that a row has flow only in the columns where its cost less the column's price is least. Opening or closing a batch
keeps that, but leaves columns over or under their demand; successive shortest paths between columns then mend them.
A `Transport` holds several such problems, in slots, so that a change can be tried on a copy.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

import numpy as np

from makebuy_ext.batches.grid cimport Grid

cdef enum:
    IDLE = 0
    MARKET = 0

cdef double ENDLESS = 1e300
cdef double ROUNDING = 1e-14
cdef double TIE = 4e-15


cdef class Transport:
    def __init__(self, Grid grid, Py_ssize_t slots=1):
        rows, columns = grid.suppliers + 1, grid.columns
        self.grid = grid
        self.period, self.rows = np.zeros((2, slots), np.intc)
        self.supplier, self.reach = np.zeros((2, slots, rows), np.intc)
        self.flow = np.empty((slots, rows, columns))
        self.price, self.excess = np.zeros((2, slots, columns))
        self.distance = np.zeros(columns)
        self.via_row, self.via_column = np.zeros((2, columns), np.intc)
        self.settled = np.zeros(columns, np.uint8)
        self.scanned = np.zeros(rows, np.uint8)

    cdef void clear(self, Py_ssize_t slot, Py_ssize_t period) noexcept nogil:
        """No batches: everything is bought."""
        cdef Py_ssize_t column
        self.period[slot] = period
        self.rows[slot] = 1
        self.reach[slot, MARKET] = self.grid.columns
        for column in range(self.grid.columns):
            self.flow[slot, MARKET, column] = self.grid.demand[period, column]
            self.price[slot, column] = self.grid.price[period, column]
            self.excess[slot, column] = 0
        self.flow[slot, MARKET, IDLE] = ENDLESS

    cdef void copy(self, Py_ssize_t source, Py_ssize_t target) noexcept nogil:
        cdef Py_ssize_t rows = self.rows[source], columns = self.grid.columns
        self.period[target] = self.period[source]
        self.rows[target] = rows
        memcpy(&self.supplier[target, 0], &self.supplier[source, 0], rows * sizeof(int))
        memcpy(&self.reach[target, 0], &self.reach[source, 0], rows * sizeof(int))
        memcpy(&self.flow[target, 0, 0], &self.flow[source, 0, 0], rows * columns * sizeof(double))
        memcpy(&self.price[target, 0], &self.price[source, 0], columns * sizeof(double))
        memcpy(&self.excess[target, 0], &self.excess[source, 0], columns * sizeof(double))

    cdef void open(self, Py_ssize_t slot, Py_ssize_t supplier, Py_ssize_t pattern) noexcept nogil:
        """Add a batch, with all its capacity in the column that pays best at today's prices."""
        cdef Py_ssize_t column, best = IDLE, row = self.rows[slot]
        cdef double margin, best_margin = 0
        # Capping keeps a capacity that means "unlimited" from swallowing the digits of the real quantities.
        cdef double capacity = min(self.grid.capacity[supplier], self.grid.total_demand[self.period[slot]])
        for column in range(1, self.grid.reach[pattern]):
            margin = self.price[slot, column] - self.grid.unit_cost[supplier, column]
            if margin > best_margin:
                best, best_margin = column, margin
        self.rows[slot] += 1
        self.supplier[slot, row] = supplier
        self.reach[slot, row] = self.grid.reach[pattern]
        memset(&self.flow[slot, row, 0], 0, self.grid.columns * sizeof(double))
        self.flow[slot, row, best] = capacity
        self.excess[slot, best] += capacity

    cdef void close(self, Py_ssize_t slot, Py_ssize_t supplier) noexcept nogil:
        """Remove the batch that this supplier has open."""
        cdef Py_ssize_t column, row = 1, last = self.rows[slot] - 1
        while self.supplier[slot, row] != supplier:
            row += 1
        for column in range(self.grid.columns):
            self.excess[slot, column] -= self.flow[slot, row, column]
            self.flow[slot, row, column] = self.flow[slot, last, column]
        self.supplier[slot, row] = self.supplier[slot, last]
        self.reach[slot, row] = self.reach[slot, last]
        self.rows[slot] = last

    cdef double balance(self, Py_ssize_t slot) noexcept nogil:
        """Meet every column's demand exactly, and return the period's cost, setups included."""
        cdef Py_ssize_t column
        cdef double tolerance = ROUNDING * self.grid.total_demand[self.period[slot]]
        for column in range(1, self.grid.columns):
            while self.excess[slot, column] > tolerance:
                augment(self, slot, column, nearest_shortage(self, slot, column, tolerance))
        for column in range(1, self.grid.columns):
            while self.excess[slot, column] < -tolerance:
                augment(self, slot, IDLE, nearest_shortage(self, slot, IDLE, tolerance))
        return total_cost(self, slot)

    cdef double solve(self, Py_ssize_t slot, Py_ssize_t period, const short[:, ::1] calendar) noexcept nogil:
        """Solve one period of a calendar from nothing."""
        cdef Py_ssize_t supplier
        self.clear(slot, period)
        for supplier in range(self.grid.suppliers):
            if calendar[period, supplier]:
                self.open(slot, supplier, calendar[period, supplier])
        return self.balance(slot)

    cdef double idle_setups(self, Py_ssize_t slot) noexcept nogil:
        """The setup costs of the batches that hold nothing. `balance` counts them, but a plan would not list them."""
        cdef Py_ssize_t row, column
        cdef double total = 0
        for row in range(1, self.rows[slot]):
            for column in range(1, self.reach[slot, row]):
                if holds(self, slot, row, column):
                    break
            else:
                total += self.grid.setup_cost[self.supplier[slot, row]]
        return total


cdef inline bint holds(Transport self, Py_ssize_t slot, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """Whether a flow is more than the crumbs that decimal quantities leave behind."""
    return self.flow[slot, row, column] > ROUNDING * self.grid.total_demand[self.period[slot]]


cdef inline const double* row_costs(Transport self, Py_ssize_t slot, Py_ssize_t row) noexcept nogil:
    if row == MARKET:
        return &self.grid.price[self.period[slot], 0]
    return &self.grid.unit_cost[self.supplier[slot, row], 0]


cdef inline void scan(Transport self, Py_ssize_t slot, Py_ssize_t column) noexcept nogil:
    """Relax the arcs out of a column: any row with flow in it can shift that flow to another column."""
    cdef Py_ssize_t row, other
    cdef double offset, length
    cdef const double* cost
    cdef const double* price = &self.price[slot, 0]
    cdef double* distance = &self.distance[0]
    for row in range(self.rows[slot]):
        if self.flow[slot, row, column] <= 0 or self.scanned[row]:
            continue
        self.scanned[row] = True
        cost = row_costs(self, slot, row)
        offset = distance[column] - (cost[column] - price[column])
        for other in range(self.reach[slot, row]):
            length = offset + (cost[other] - price[other])
            if length < distance[other] and not self.settled[other]:
                distance[other] = length
                self.via_row[other] = row
                self.via_column[other] = column
        self.effort += self.reach[slot, row]


cdef inline Py_ssize_t settle(Transport self, Py_ssize_t slot, double least, double tolerance) noexcept nogil:
    """Settle the columns at this distance, up to the first that is short or idle, which is returned; else -1.

    All the columns that a row supplies are equally far. One pass for them all keeps many products affordable.
    """
    cdef Py_ssize_t column
    self.effort += self.grid.columns
    for column in range(self.grid.columns):
        if self.distance[column] <= least + TIE * fabs(self.price[slot, column]) and not self.settled[column]:
            if column == IDLE or self.excess[slot, column] < -tolerance:
                return column
            self.settled[column] = True
            self.effort += self.rows[slot]
            scan(self, slot, column)
    return -1


cdef Py_ssize_t nearest_shortage(Transport self, Py_ssize_t slot, Py_ssize_t source, double tolerance) noexcept nogil:
    """Dijkstra from a column to the nearest that is short (or idle); the prices move so that the path costs nothing."""
    cdef Py_ssize_t other, sink = -1, columns = self.grid.columns
    cdef double shift, least = 0
    for other in range(columns):
        self.distance[other] = INFINITY
        self.settled[other] = False
    memset(&self.scanned[0], 0, self.rows[slot])
    self.distance[source] = 0
    self.settled[source] = True
    scan(self, slot, source)
    while sink < 0:
        least = INFINITY
        for other in range(columns):
            if self.distance[other] < least and not self.settled[other]:
                least = self.distance[other]
        sink = settle(self, slot, least, tolerance)
    shift = min(self.distance[IDLE], least)
    for other in range(columns):
        self.price[slot, other] += min(self.distance[other], least) - shift
    return sink


cdef void augment(Transport self, Py_ssize_t slot, Py_ssize_t source, Py_ssize_t sink) noexcept nogil:
    """Shift as much as the path found by `nearest_shortage` can carry."""
    cdef Py_ssize_t column = sink
    cdef double amount = INFINITY if source == IDLE else self.excess[slot, source]
    if sink != IDLE:
        amount = min(amount, -self.excess[slot, sink])
    while column != source:
        amount = min(amount, self.flow[slot, self.via_row[column], self.via_column[column]])
        column = self.via_column[column]
    column = sink
    while column != source:
        self.flow[slot, self.via_row[column], column] += amount
        self.flow[slot, self.via_row[column], self.via_column[column]] -= amount
        column = self.via_column[column]
    self.excess[slot, source] -= amount
    self.excess[slot, sink] += amount


cdef double total_cost(Transport self, Py_ssize_t slot) noexcept nogil:
    cdef Py_ssize_t row, column
    cdef double total = 0
    cdef const double* cost
    for row in range(self.rows[slot]):
        if row != MARKET:
            total += self.grid.setup_cost[self.supplier[slot, row]]
        cost = row_costs(self, slot, row)
        for column in range(1, self.reach[slot, row]):
            if self.flow[slot, row, column] > 0:
                total += self.flow[slot, row, column] * cost[column]
    self.effort += self.rows[slot] * self.grid.columns
    return total


def calendar_cost(Grid grid, const short[:, ::1] calendar):
    """The cost of a calendar with its best quantities, and what is spent on buying in each period."""
    cdef Transport transport = Transport(grid)
    cdef double[::1] outsourcing = np.zeros(grid.periods)
    cdef Py_ssize_t period, column
    cdef double total = 0
    with nogil:
        for period in range(grid.periods):
            total += transport.solve(0, period, calendar)
            total -= transport.idle_setups(0)
            for column in range(1, grid.columns):
                outsourcing[period] += transport.flow[0, MARKET, column] * grid.price[period, column]
    return total, np.asarray(outsourcing)


def allocate(Grid grid, const short[:, ::1] calendar):
    """The cheapest quantities for a calendar: what each batch makes, and what is bought, by column.

    The batches come in the order of ``np.nonzero(calendar)``.
    """
    cdef Transport transport = Transport(grid)
    cdef double[:, ::1] made = np.zeros((np.count_nonzero(calendar), grid.columns))
    cdef double[:, ::1] bought = np.zeros((grid.periods, grid.columns))
    cdef Py_ssize_t period, row, column, batch = 0
    with nogil:
        for period in range(grid.periods):
            transport.solve(0, period, calendar)
            for column in range(1, grid.columns):
                bought[period, column] = transport.flow[0, MARKET, column]
            for row in range(1, transport.rows[0]):
                for column in range(1, grid.columns):
                    made[batch, column] = transport.flow[0, row, column] * holds(transport, 0, row, column)
                batch += 1
    return np.asarray(made), np.asarray(bought)


def marginal_costs(Grid grid, const short[:, ::1] calendar):
    """What a little more demand would cost a unit, in each period and column, if the calendar stayed as it is."""
    cdef Transport transport = Transport(grid, 2)
    cdef double[:, ::1] marginal = np.zeros((grid.periods, grid.columns))
    cdef Py_ssize_t period, column
    with nogil:
        for period in range(grid.periods):
            transport.solve(0, period, calendar)
            for column in range(1, grid.columns):
                # Prices are not unique; a shortest path to the column raises its price as far as it can go.
                transport.copy(0, 1)
                transport.excess[1, column] = -INFINITY
                nearest_shortage(transport, 1, IDLE, ENDLESS)
                marginal[period, column] = transport.price[1, column]
    return np.asarray(marginal)
