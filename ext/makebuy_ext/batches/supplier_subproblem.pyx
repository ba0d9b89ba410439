"""The Lagrangian subproblem of one supplier, when the demand rows are relaxed with multipliers u.

The best contents of a batch are a continuous knapsack: it fills up with the products of widest margin u - unit cost, at
most the demand for each. Its *Lagrangian cost* is its setup cost less the margin on those contents.

The supplier's best calendar is then a shortest path through the periods:

    cost_to_go[t] = min(cost_to_go[t + 1],
                        min over patterns p of lagrangian_cost[t, p] + cost_to_go[next_free[t, p]])
"""

from libc.math cimport INFINITY

import numpy as np

from makebuy_ext.batches.instance cimport NO_BATCH, Instance


cdef struct Item:
    double margin  # for one unit
    double quantity
    Py_ssize_t column


cdef struct Knapsack:
    Item* items  # widest margin first
    Py_ssize_t count
    double room
    double total_margin


ITEM = np.dtype([("margin", np.float64), ("quantity", np.float64), ("column", np.intp)])


cdef class SupplierSubproblems:
    """The working memory with which one thread solves subproblems. ``allowed[t, i, p]`` says which batches exist."""

    cdef Instance instance
    cdef const unsigned char[:, :, ::1] allowed
    # The batch last filled: its contents, and its Lagrangian cost by pattern.
    cdef Item[::1] items
    cdef double[::1] lagrangian_cost
    # The supplier last solved, by period.
    cdef double[::1] cost_to_go
    cdef short[::1] best_pattern

    def __init__(self, Instance instance, allowed):
        self.instance = instance
        self.allowed = allowed.view(np.uint8)
        self.items = np.zeros(instance.columns, ITEM)
        self.lagrangian_cost = np.zeros(instance.patterns)
        self.cost_to_go = np.zeros(instance.periods + 1)
        self.best_pattern = np.zeros(instance.periods, np.int16)

    def lagrangian_costs(self, const double[:, ::1] multipliers, double[:, :, :] out):
        """Write every batch's Lagrangian cost to ``out[t, i, p]``: 0 for no batch, infinite for one not allowed."""
        cdef Py_ssize_t period, supplier, pattern
        with nogil:
            for period in range(self.instance.periods):
                for supplier in range(self.instance.suppliers):
                    fill_batch(self, &multipliers[period, 0], period, supplier, self.instance.longest_pattern)
                    out[period, supplier, NO_BATCH] = 0
                    for pattern in range(1, self.instance.patterns):
                        if self.allowed[period, supplier, pattern]:
                            out[period, supplier, pattern] = self.lagrangian_cost[pattern]
                        else:
                            out[period, supplier, pattern] = INFINITY

    def solve(
        self,
        const double[:, ::1] multipliers,
        Py_ssize_t begin,
        Py_ssize_t end,
        short[:, ::1] calendar,
        double[::1] profit,
        double[:, ::1] supply,
    ):
        """Solve the subproblems of suppliers ``begin`` to ``end - 1``.

        Their entries of ``calendar`` and ``profit`` are written, and ``supply`` is set to what they make in all, by
        period and column. A supplier's profit is minus the Lagrangian cost of its calendar.
        """
        cdef Py_ssize_t supplier
        with nogil:
            supply[:, :] = 0
            for supplier in range(begin, end):
                profit[supplier] = -find_costs_to_go(self, multipliers, supplier)
                trace_calendar(self, multipliers, supplier, calendar, supply)


cdef inline double make_room(Knapsack* knapsack, double margin, double demand) noexcept nogil:
    """Free room for up to the demand, by taking out items of narrower margin if need be. Return how much."""
    cdef Item* worst
    cdef double removed
    cdef double quantity = min(demand, knapsack.room)
    knapsack.room -= quantity
    while quantity < demand and knapsack.count:
        worst = &knapsack.items[knapsack.count - 1]
        if worst.margin >= margin:
            break
        removed = demand - quantity
        if worst.quantity <= removed:
            removed = worst.quantity
            quantity += removed
            knapsack.count -= 1
        else:
            worst.quantity -= removed
            quantity = demand
        knapsack.total_margin -= removed * worst.margin
    return quantity


cdef inline void add_product(Knapsack* knapsack, Py_ssize_t column, double margin, double demand) noexcept nogil:
    """Make the knapsack optimal again with one more product to choose from."""
    cdef double quantity = make_room(knapsack, margin, demand)
    if quantity <= 0:
        return
    cdef Py_ssize_t place = knapsack.count
    while place and knapsack.items[place - 1].margin < margin:
        knapsack.items[place] = knapsack.items[place - 1]
        place -= 1
    knapsack.items[place] = Item(margin=margin, quantity=quantity, column=column)
    knapsack.count += 1
    knapsack.total_margin += quantity * margin


cdef inline Py_ssize_t fill_batch(
    SupplierSubproblems self, const double* multipliers, Py_ssize_t period, Py_ssize_t supplier, Py_ssize_t longest
) noexcept nogil:
    """Set `lagrangian_cost` for the patterns up to the longest, and return how many `items` the longest holds.

    Each pattern allows the products of the one before and a few more, so one knapsack serves them all in turn.
    """
    cdef Knapsack knapsack = Knapsack(
        items=&self.items[0], count=0, room=self.instance.capacity[supplier], total_margin=0
    )
    cdef const double* unit_cost = &self.instance.unit_cost[supplier, 0]
    cdef const double* demand = &self.instance.demand[period, 0]
    cdef Py_ssize_t pattern, column
    cdef double margin
    cdef double margin_to_beat = 0
    for pattern in range(1, longest + 1):
        for column in range(self.instance.column_end[pattern - 1], self.instance.column_end[pattern]):
            margin = multipliers[column] - unit_cost[column]
            if margin > margin_to_beat:
                add_product(&knapsack, column, margin, demand[column])
                if knapsack.room <= 0 and knapsack.count:
                    margin_to_beat = knapsack.items[knapsack.count - 1].margin
        self.lagrangian_cost[pattern] = self.instance.setup_cost[supplier] - knapsack.total_margin
    return knapsack.count


cdef double find_costs_to_go(
    SupplierSubproblems self, const double[:, ::1] multipliers, Py_ssize_t supplier
) noexcept nogil:
    """Run the recurrence from the last period to the first, and return the cost of the best calendar."""
    cdef Py_ssize_t period, pattern, best_pattern
    cdef double cost, best_cost
    for period in range(self.instance.periods - 1, -1, -1):
        fill_batch(self, &multipliers[period, 0], period, supplier, self.instance.longest_pattern)
        best_pattern = NO_BATCH
        best_cost = self.cost_to_go[period + 1]
        for pattern in range(1, self.instance.patterns):
            cost = self.lagrangian_cost[pattern] + self.cost_to_go[self.instance.next_free[period, pattern]]
            if cost < best_cost and self.allowed[period, supplier, pattern]:
                best_pattern = pattern
                best_cost = cost
        self.best_pattern[period] = best_pattern
        self.cost_to_go[period] = best_cost
    return self.cost_to_go[0]


cdef void trace_calendar(
    SupplierSubproblems self,
    const double[:, ::1] multipliers,
    Py_ssize_t supplier,
    short[:, ::1] calendar,
    double[:, ::1] supply,
) noexcept nogil:
    """Follow the shortest path forwards, writing its batches to the calendar and adding their contents to supply."""
    cdef Py_ssize_t period, pattern, index, item_count
    cdef Py_ssize_t next_free = 0
    for period in range(self.instance.periods):
        pattern = self.best_pattern[period] if period >= next_free else NO_BATCH
        calendar[period, supplier] = pattern
        if pattern != NO_BATCH:
            next_free = self.instance.next_free[period, pattern]
            item_count = fill_batch(self, &multipliers[period, 0], period, supplier, pattern)
            for index in range(item_count):
                supply[period, self.items[index].column] += self.items[index].quantity
