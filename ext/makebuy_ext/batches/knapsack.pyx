"""Step 1 of Han, Lee and Kim's heuristic: in each period, the free suppliers of most value that the demand can fill.

That is a 0-1 knapsack, the paper's [KP], in which a supplier's weight is its capacity. It is solved by dynamic
programming on lists of undominated (weight, value) states, as by Horowitz and Sahni, so that capacities need not be
whole numbers:

    list[i] = the undominated states of list[i - 1] and of list[i - 1] + (capacity[i], value[i])
"""

import numpy as np

from makebuy_ext.batches.instance cimport NO_BATCH, Instance
from makebuy_ext.batches.transportation cimport Transportation
from makebuy_ext.stop cimport stopped

cdef enum:
    # The state of the empty knapsack.
    EMPTY = 0
    OUT_OF_MEMORY = -1


cdef struct State:
    double weight
    double value
    # The last supplier packed, and the state that it was added to.
    int supplier
    int parent


cdef struct StateList:
    # Indices of states, lightest first, are in this row of `lists`. Their values rise with their weights.
    Py_ssize_t row
    Py_ssize_t length
    # Those of the last state, or -1 in an empty list.
    double last_weight
    double last_value


STATE = np.dtype([("weight", np.float64), ("value", np.float64), ("supplier", np.intc), ("parent", np.intc)])


cdef class SupplierKnapsacks:
    """The working memory with which one thread solves knapsacks of up to ``max_states`` states."""

    cdef Instance instance
    cdef Transportation transportation
    cdef State[::1] states
    cdef Py_ssize_t state_count
    # Two rows, which take turns as the last list and the next.
    cdef int[:, ::1] lists

    def __init__(self, Instance instance, Py_ssize_t max_states):
        self.instance = instance
        self.transportation = Transportation(instance)
        self.states = np.empty(max_states, STATE)
        self.lists = np.empty((2, max_states), np.intc)

    def select(
        self,
        const double[::1] value,
        const unsigned char[:, ::1] available,
        Py_ssize_t first_period,
        const unsigned char[::1] stop,
        bint shorten=False,
    ):
        """Return the calendar from solving the periods in turn, from ``first_period`` on and then those before it.

        Every batch has the longest pattern, or with ``shorten`` the shortest that holds its best contents. When told to
        stop, the periods not yet reached get no batches. The answer is None if there were too many states.
        """
        cdef short[:, ::1] calendar = np.zeros((self.instance.periods, self.instance.suppliers), np.int16)
        cdef unsigned char[:, ::1] free = np.array(available)
        cdef Py_ssize_t step, period, supplier
        cdef Py_ssize_t state = EMPTY
        with nogil:
            for step in range(self.instance.periods):
                period = (first_period + step) % self.instance.periods
                state = solve_knapsack(self, value, &free[period, 0], self.instance.total_demand[period])
                if state == OUT_OF_MEMORY or stopped(&stop[0]):
                    break
                while state != EMPTY:
                    supplier = self.states[state].supplier
                    calendar[period, supplier] = self.instance.longest_pattern
                    state = self.states[state].parent
                if shorten:
                    self.transportation.solve(0, period, calendar)
                    self.transportation.write_patterns(0, &calendar[period, 0])
                for supplier in range(self.instance.suppliers):
                    if calendar[period, supplier] != NO_BATCH:
                        block_overlaps(self.instance, free, period, supplier, calendar[period, supplier])
        return None if state == OUT_OF_MEMORY else np.asarray(calendar)


cdef void block_overlaps(
    Instance instance, unsigned char[:, ::1] free, Py_ssize_t start, Py_ssize_t supplier, Py_ssize_t pattern
) noexcept nogil:
    """Rule out the supplier's starts, later or earlier, in which the longest pattern would overlap this batch."""
    cdef Py_ssize_t period
    cdef Py_ssize_t longest = instance.longest_pattern
    for period in range(start, instance.next_free[start, pattern]):
        free[period, supplier] = False
    period = start - 1
    while period >= 0 and instance.next_free[period, longest] > start:
        free[period, supplier] = False
        period -= 1


cdef Py_ssize_t solve_knapsack(
    SupplierKnapsacks self, const double[::1] value, const unsigned char* free, double weight_limit
) noexcept nogil:
    """Return the state of most value, or OUT_OF_MEMORY."""
    cdef Py_ssize_t supplier
    cdef StateList states = StateList(row=0, length=1, last_weight=0, last_value=0)
    self.states[EMPTY] = State(weight=0, value=0, supplier=-1, parent=-1)
    self.state_count = 1
    self.lists[states.row, 0] = EMPTY
    for supplier in range(self.instance.suppliers):
        if free[supplier] and value[supplier] > 0 and self.instance.capacity[supplier] <= weight_limit:
            if self.state_count + states.length > self.states.shape[0]:
                return OUT_OF_MEMORY
            states = add_supplier(self, states, supplier, value[supplier], weight_limit)
    return self.lists[states.row, states.length - 1]


cdef StateList add_supplier(
    SupplierKnapsacks self, StateList old, Py_ssize_t supplier, double value, double weight_limit
) noexcept nogil:
    """Return the next list, by merging the old states with copies of them to which the supplier is added."""
    cdef StateList merged = StateList(row=1 - old.row, length=0, last_weight=-1, last_value=-1)
    cdef const int* old_states = &self.lists[old.row, 0]
    cdef double capacity = self.instance.capacity[supplier]
    cdef Py_ssize_t index, parent
    cdef Py_ssize_t next_old = 0
    cdef State extended
    for index in range(old.length):
        parent = old_states[index]
        extended = State(
            weight=self.states[parent].weight + capacity,
            value=self.states[parent].value + value,
            supplier=supplier,
            parent=parent,
        )
        if extended.weight > weight_limit:
            break
        while next_old < old.length and self.states[old_states[next_old]].weight <= extended.weight:
            append_if_undominated(self, &merged, old_states[next_old])
            next_old += 1
        if extended.value > merged.last_value:
            self.states[self.state_count] = extended
            append_if_undominated(self, &merged, self.state_count)
            self.state_count += 1
    for index in range(next_old, old.length):
        append_if_undominated(self, &merged, old_states[index])
    return merged


cdef inline void append_if_undominated(SupplierKnapsacks self, StateList* states, Py_ssize_t state) noexcept nogil:
    """Append a state if it is worth more than every lighter one."""
    if self.states[state].value <= states.last_value:
        return
    # It dominates the last state in turn if that is just as heavy.
    if self.states[state].weight <= states.last_weight:
        states.length -= 1
    states.last_weight = self.states[state].weight
    states.last_value = self.states[state].value
    self.lists[states.row, states.length] = state
    states.length += 1
