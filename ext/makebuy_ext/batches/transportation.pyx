"""The best quantities of one start period, given its batches: a transportation problem.

The rows are the market, whose supply is unlimited, and the batches. Each row spreads its whole supply over the columns,
of which the first is idle capacity:

    minimise    sum of cost[row, column] * flow[row, column]
    subject to  sum over columns of flow[row, column] = supply[row]      for every row
                sum over rows of flow[row, column] = demand[column]      for every column but the idle one

It is solved by successive shortest paths, the textbook method for minimum-cost flows. The invariant is
complementary slackness: a row has flow only in the columns where cost[row, column] - dual[column] is least. Adding or
removing a batch keeps the invariant but leaves some columns over or under their demand, so a few augmentations
reoptimise the problem after a small change.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

import numpy as np

from makebuy_ext.batches.instance cimport IDLE, Instance

cdef enum:
    MARKET = 0
    FIRST_BATCH = 1
    NOT_FOUND = -1

# The market's supply. It is finite, so that flow can be subtracted from it.
cdef double UNLIMITED = 1e300
# A flow below this share of the period's demand is rounding error: some fifty units in the last place.
cdef double FLOW_ROUNDING = 1e-14
# Distances that differ by less than this share of a dual value are equal: some twenty units in the last place.
cdef double DISTANCE_ROUNDING = 4e-15


cdef class Transportation:
    """Several transportation problems, each in a numbered slot, so that a change can be tried on a copy."""

    def __init__(self, Instance instance, Py_ssize_t slots=1):
        rows = instance.suppliers + 1
        columns = instance.columns
        self.instance = instance
        self.period = np.zeros(slots, np.intc)
        self.row_count = np.zeros(slots, np.intc)
        self.supplier = np.zeros((slots, rows), np.intc)
        self.column_end = np.zeros((slots, rows), np.intc)
        self.flow = np.empty((slots, rows, columns))
        self.dual = np.zeros((slots, columns))
        self.excess = np.zeros((slots, columns))
        self.distance = np.zeros(columns)
        self.via_row = np.zeros(columns, np.intc)
        self.via_column = np.zeros(columns, np.intc)
        self.column_settled = np.zeros(columns, np.uint8)
        self.row_scanned = np.zeros(rows, np.uint8)

    cdef void clear(self, Py_ssize_t slot, Py_ssize_t period) noexcept nogil:
        """Set the slot to a period without batches, in which everything is bought."""
        cdef Py_ssize_t column
        self.period[slot] = period
        self.row_count[slot] = 1
        self.column_end[slot, MARKET] = self.instance.columns
        for column in range(self.instance.columns):
            self.flow[slot, MARKET, column] = self.instance.demand[period, column]
            self.dual[slot, column] = self.instance.outsourcing_cost[period, column]
            self.excess[slot, column] = 0
        self.flow[slot, MARKET, IDLE] = UNLIMITED

    cdef void copy(self, Py_ssize_t source, Py_ssize_t target) noexcept nogil:
        """Copy the problem in one slot, with its solution, to another."""
        cdef Py_ssize_t rows = self.row_count[source]
        cdef Py_ssize_t columns = self.instance.columns
        self.period[target] = self.period[source]
        self.row_count[target] = rows
        memcpy(&self.supplier[target, 0], &self.supplier[source, 0], rows * sizeof(int))
        memcpy(&self.column_end[target, 0], &self.column_end[source, 0], rows * sizeof(int))
        memcpy(&self.flow[target, 0, 0], &self.flow[source, 0, 0], rows * columns * sizeof(double))
        memcpy(&self.dual[target, 0], &self.dual[source, 0], columns * sizeof(double))
        memcpy(&self.excess[target, 0], &self.excess[source, 0], columns * sizeof(double))

    cdef void add_batch(self, Py_ssize_t slot, Py_ssize_t supplier, Py_ssize_t pattern) noexcept nogil:
        """Add a row, with all its supply in the column of widest margin, which keeps the invariant."""
        cdef Py_ssize_t column
        cdef Py_ssize_t best_column = IDLE
        cdef double margin
        cdef double best_margin = 0
        for column in range(1, self.instance.column_end[pattern]):
            margin = self.dual[slot, column] - self.instance.unit_cost[supplier, column]
            if margin > best_margin:
                best_column = column
                best_margin = margin

        # The cap keeps a capacity that means "unlimited" from swallowing the digits of the real quantities.
        cdef double supply = min(self.instance.capacity[supplier], self.instance.total_demand[self.period[slot]])
        cdef Py_ssize_t row = self.row_count[slot]
        self.row_count[slot] += 1
        self.supplier[slot, row] = supplier
        self.column_end[slot, row] = self.instance.column_end[pattern]
        memset(&self.flow[slot, row, 0], 0, self.instance.columns * sizeof(double))
        self.flow[slot, row, best_column] = supply
        self.excess[slot, best_column] += supply

    cdef void remove_batch(self, Py_ssize_t slot, Py_ssize_t supplier) noexcept nogil:
        """Remove this supplier's row, which must exist. The last row takes its place."""
        cdef Py_ssize_t column
        cdef Py_ssize_t row = FIRST_BATCH
        cdef Py_ssize_t last_row = self.row_count[slot] - 1
        while self.supplier[slot, row] != supplier:
            row += 1
        for column in range(self.instance.columns):
            self.excess[slot, column] -= self.flow[slot, row, column]
            self.flow[slot, row, column] = self.flow[slot, last_row, column]
        self.supplier[slot, row] = self.supplier[slot, last_row]
        self.column_end[slot, row] = self.column_end[slot, last_row]
        self.row_count[slot] = last_row

    cdef double reoptimise(self, Py_ssize_t slot) noexcept nogil:
        """Meet every column's demand exactly, and return the period's cost, setups included."""
        cdef Py_ssize_t column, sink
        cdef double tolerance = flow_tolerance(self, slot)
        # Surpluses go to shortages or become idle. What is still short after that is drawn from idle supply.
        for column in range(1, self.instance.columns):
            while self.excess[slot, column] > tolerance:
                sink = find_shortest_path(self, slot, column, tolerance)
                augment(self, slot, column, sink)
        for column in range(1, self.instance.columns):
            while self.excess[slot, column] < -tolerance:
                sink = find_shortest_path(self, slot, IDLE, tolerance)
                augment(self, slot, IDLE, sink)
        return total_cost(self, slot)

    cdef double solve(self, Py_ssize_t slot, Py_ssize_t period, const short[:, ::1] calendar) noexcept nogil:
        """Solve one period of a calendar from scratch, and return its cost."""
        cdef Py_ssize_t supplier
        self.clear(slot, period)
        for supplier in range(self.instance.suppliers):
            if calendar[period, supplier]:
                self.add_batch(slot, supplier, calendar[period, supplier])
        return self.reoptimise(slot)

    cdef void write_patterns(self, Py_ssize_t slot, short* patterns) noexcept nogil:
        """Write, by supplier, the shortest pattern that holds each batch's contents. An empty batch gets pattern 0."""
        cdef Py_ssize_t row, column
        cdef short pattern
        for row in range(FIRST_BATCH, self.row_count[slot]):
            column = self.column_end[slot, row] - 1
            while column != IDLE and not has_flow(self, slot, row, column):
                column -= 1
            pattern = 0
            while self.instance.column_end[pattern] <= column:
                pattern += 1
            patterns[self.supplier[slot, row]] = pattern

    cdef double empty_batch_setups(self, Py_ssize_t slot) noexcept nogil:
        """Return the setup costs of the batches that hold nothing, which `reoptimise` counts but a plan would not."""
        cdef Py_ssize_t row
        cdef double total = 0
        for row in range(FIRST_BATCH, self.row_count[slot]):
            if is_empty(self, slot, row):
                total += self.instance.setup_cost[self.supplier[slot, row]]
        return total


cdef inline double flow_tolerance(Transportation self, Py_ssize_t slot) noexcept nogil:
    return FLOW_ROUNDING * self.instance.total_demand[self.period[slot]]


cdef inline bint has_flow(Transportation self, Py_ssize_t slot, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return self.flow[slot, row, column] > flow_tolerance(self, slot)


cdef inline bint is_empty(Transportation self, Py_ssize_t slot, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t column
    for column in range(1, self.column_end[slot, row]):
        if has_flow(self, slot, row, column):
            return False
    return True


cdef inline const double* row_costs(Transportation self, Py_ssize_t slot, Py_ssize_t row) noexcept nogil:
    if row == MARKET:
        return &self.instance.outsourcing_cost[self.period[slot], 0]
    return &self.instance.unit_cost[self.supplier[slot, row], 0]


cdef inline void relax_arcs(Transportation self, Py_ssize_t slot, Py_ssize_t column) noexcept nogil:
    """Relax the arcs out of a column. Any row with flow in it can move that flow to another column.

    An arc's length is the rise in the row's reduced cost, cost - dual, which the invariant keeps from being negative.
    """
    cdef Py_ssize_t row, other
    cdef double distance_to_row, distance_to_other
    cdef const double* cost
    cdef const double* dual = &self.dual[slot, 0]
    cdef double* distance = &self.distance[0]
    for row in range(self.row_count[slot]):
        if self.flow[slot, row, column] <= 0 or self.row_scanned[row]:
            continue
        self.row_scanned[row] = True
        cost = row_costs(self, slot, row)
        distance_to_row = distance[column] - (cost[column] - dual[column])
        for other in range(self.column_end[slot, row]):
            distance_to_other = distance_to_row + (cost[other] - dual[other])
            if distance_to_other < distance[other] and not self.column_settled[other]:
                distance[other] = distance_to_other
                self.via_row[other] = row
                self.via_column[other] = column
        self.effort += self.column_end[slot, row]


cdef inline Py_ssize_t settle_columns(
    Transportation self, Py_ssize_t slot, double distance, double tolerance
) noexcept nogil:
    """Settle the columns at this distance. Stop at the first that is short or idle and return it, or else NOT_FOUND.

    All the columns that a row supplies are equally far. One pass for them all keeps many products affordable.
    """
    cdef Py_ssize_t column
    cdef double rounding
    self.effort += self.instance.columns
    for column in range(self.instance.columns):
        rounding = DISTANCE_ROUNDING * fabs(self.dual[slot, column])
        if self.distance[column] <= distance + rounding and not self.column_settled[column]:
            if column == IDLE or self.excess[slot, column] < -tolerance:
                return column
            self.column_settled[column] = True
            self.effort += self.row_count[slot]
            relax_arcs(self, slot, column)
    return NOT_FOUND


cdef Py_ssize_t find_shortest_path(
    Transportation self, Py_ssize_t slot, Py_ssize_t source, double tolerance
) noexcept nogil:
    """Run Dijkstra's algorithm from a column to the nearest that is short or idle, and return that one.

    The duals are then updated so that the path has length zero, and so can carry flow without breaking the invariant.
    """
    cdef Py_ssize_t column
    cdef Py_ssize_t columns = self.instance.columns
    for column in range(columns):
        self.distance[column] = INFINITY
        self.column_settled[column] = False
    memset(&self.row_scanned[0], 0, self.row_count[slot])
    self.distance[source] = 0
    self.column_settled[source] = True
    relax_arcs(self, slot, source)

    cdef Py_ssize_t sink = NOT_FOUND
    cdef double nearest = 0
    while sink == NOT_FOUND:
        nearest = INFINITY
        for column in range(columns):
            if self.distance[column] < nearest and not self.column_settled[column]:
                nearest = self.distance[column]
        sink = settle_columns(self, slot, nearest, tolerance)

    # All duals are shifted alike so that idle capacity stays worth nothing.
    cdef double idle_distance = min(self.distance[IDLE], nearest)
    for column in range(columns):
        self.dual[slot, column] += min(self.distance[column], nearest) - idle_distance
    return sink


cdef void augment(Transportation self, Py_ssize_t slot, Py_ssize_t source, Py_ssize_t sink) noexcept nogil:
    """Move as much flow as possible along the path that `find_shortest_path` found."""
    cdef Py_ssize_t row, previous
    cdef double amount = INFINITY if source == IDLE else self.excess[slot, source]
    if sink != IDLE:
        amount = min(amount, -self.excess[slot, sink])

    cdef Py_ssize_t column = sink
    while column != source:
        row = self.via_row[column]
        previous = self.via_column[column]
        amount = min(amount, self.flow[slot, row, previous])
        column = previous

    column = sink
    while column != source:
        row = self.via_row[column]
        previous = self.via_column[column]
        self.flow[slot, row, column] += amount
        self.flow[slot, row, previous] -= amount
        column = previous
    self.excess[slot, source] -= amount
    self.excess[slot, sink] += amount


cdef double total_cost(Transportation self, Py_ssize_t slot) noexcept nogil:
    cdef Py_ssize_t row, column
    cdef const double* cost
    cdef double total = 0
    for row in range(self.row_count[slot]):
        if row != MARKET:
            total += self.instance.setup_cost[self.supplier[slot, row]]
        cost = row_costs(self, slot, row)
        for column in range(1, self.column_end[slot, row]):
            # Without the test, no flow at an infinite cost would give NaN.
            if self.flow[slot, row, column] > 0:
                total += self.flow[slot, row, column] * cost[column]
    self.effort += self.row_count[slot] * self.instance.columns
    return total


def calendar_cost(Instance instance, const short[:, ::1] calendar):
    """Return the cost of a calendar with its best quantities, and what is spent on buying in each period."""
    cdef Transportation problem = Transportation(instance)
    cdef double[::1] outsourcing = np.zeros(instance.periods)
    cdef Py_ssize_t period, column
    cdef double total = 0
    with nogil:
        for period in range(instance.periods):
            total += problem.solve(0, period, calendar)
            total -= problem.empty_batch_setups(0)
            for column in range(1, instance.columns):
                outsourcing[period] += problem.flow[0, MARKET, column] * instance.outsourcing_cost[period, column]
    return total, np.asarray(outsourcing)


def best_quantities(Instance instance, const short[:, ::1] calendar):
    """Return what each batch of a calendar makes, and what is bought in each period, by column.

    The batches come in the order of ``np.nonzero(calendar)``.
    """
    cdef Transportation problem = Transportation(instance)
    cdef double[:, ::1] made = np.zeros((np.count_nonzero(calendar), instance.columns))
    cdef double[:, ::1] bought = np.zeros((instance.periods, instance.columns))
    cdef Py_ssize_t period, row, column
    cdef Py_ssize_t batch = 0
    with nogil:
        for period in range(instance.periods):
            problem.solve(0, period, calendar)
            for column in range(1, instance.columns):
                bought[period, column] = problem.flow[0, MARKET, column]
            for row in range(FIRST_BATCH, problem.row_count[0]):
                for column in range(1, instance.columns):
                    if has_flow(problem, 0, row, column):
                        made[batch, column] = problem.flow[0, row, column]
                batch += 1
    return np.asarray(made), np.asarray(bought)


def marginal_costs(Instance instance, const short[:, ::1] calendar):
    """Return what a little more demand would cost a unit, by period and column, if the calendar stayed as it is."""
    cdef Py_ssize_t solved = 0
    cdef Py_ssize_t scratch = 1
    cdef Transportation problem = Transportation(instance, slots=2)
    cdef double[:, ::1] marginal = np.zeros((instance.periods, instance.columns))
    cdef Py_ssize_t period, column
    with nogil:
        for period in range(instance.periods):
            problem.solve(solved, period, calendar)
            for column in range(1, instance.columns):
                # Duals are not unique, and the right-hand slope is the highest. A shortest path to this column, made
                # the only one that counts as short, raises its dual as far as it can go.
                problem.copy(solved, scratch)
                problem.excess[scratch, column] = -INFINITY
                find_shortest_path(problem, scratch, IDLE, UNLIMITED)
                marginal[period, column] = problem.dual[scratch, column]
    return np.asarray(marginal)
