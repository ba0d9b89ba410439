"""The LP relaxation, solved in expected linear time by selection (as Balas and Zemel do for one knapsack row).

    maximise Σ (value[j] − multiplier) · x[j]   with   Σ{i ≤ j} ticks[i] · x[i] ≤ room[j],   0 ≤ x ≤ 1

Its duals add up to a shadow price of machine time that falls in steps along the deadlines. The LP keeps a job if its
value per tick is above the price at its position.

Ratios are as good as random, so the loops avoid branches: ``x & -flag`` is x if the flag is 1, and otherwise 0.
"""

from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from makebuy_ext.rng cimport random_below

import numpy as np

cdef struct Item:
    double ratio  # value per tick
    int64_t ticks
    int64_t room  # what is left for the undecided items up to this one, under the tightest row before the next
    int64_t job

cdef struct Split:
    Py_ssize_t dearer_end  # before this item, the price is above the pivot
    Py_ssize_t cheaper_first  # from this item on, it is below

ITEM = np.dtype([("ratio", np.float64), ("ticks", np.int64), ("room", np.int64), ("job", np.int64)])


cdef class Relaxation:
    """The LP's solution for jobs in deadline order whose ticks and values are positive, and which each fit alone.

    The *base* is the plan of the jobs that the LP keeps whole. Any other plan *flips* some jobs. Its *offset* at a
    position is its load there less the base's, and its *gain* is its value less the base's. By LP duality, a partial
    plan with some gain, offset and change in the count of jobs before position j ends with a gain of at most

        gain − multiplier · count − price[j] · offset + remaining_bound[j] − (the reduced costs of its later flips).

    With a multiplier above 0, that holds for plans of at most ``cardinality`` jobs; below 0, of at least so many.

    Attributes:
        base: The jobs in the base.
        base_value: Their value.
        fractional_count: How many jobs the LP keeps, fractions included.
        slack: What the base leaves of the room at each position.
        price: The price of a tick at each position.
        reduced_cost: Each job's reduced cost without its sign, by which flipping it lowers the bound.
        remaining_bound: What the slack at the steps from each position on is worth, plus ``constant``.
        constant: The multiplier's term of the bound, plus ``margin``.
        margin: More than all the rounding in any bound.
        max_gain: No plan gains more.
    """

    def __init__(self, ticks, room, values, double multiplier=0.0, int64_t cardinality=0):
        self._ticks = self.ticks = ticks
        self._room = self.room = room
        self._values = self.values = values
        self.multiplier = multiplier
        cdef Py_ssize_t count = self._ticks.shape[0]
        self.base = np.empty(count, bool)
        self._base = self.base.view(np.uint8)
        self._slack = self.slack = np.empty(count, np.int64)
        self._price = self.price = np.empty(count)
        self._reduced_cost = self.reduced_cost = np.empty(count)
        self._remaining_bound = self.remaining_bound = np.empty(count)

        self._kept = np.zeros(count, np.int64)
        cdef int64_t[::1] kept = self._kept
        cdef Item[::1] items = np.empty(count, ITEM)
        cdef uint64_t random_state = 0
        cdef Py_ssize_t job
        with nogil:
            for job in range(count):
                items[job].ratio = (self._values[job] - multiplier) / self._ticks[job]
                items[job].ticks = self._ticks[job]
                items[job].room = self._room[job]
                items[job].job = job
            _solve(items, 0, _keep_above(items, 0, count, 0.0), kept, &random_state)
            self._read_plan(kept, cardinality)
            self._read_prices(kept)
            self._read_reduced_costs()

    def candidates(self, const int64_t[::1] jobs, int64_t gain):
        """Return those of the jobs, or of all if None, that a plan with this gain might flip."""
        cdef bint replaceable, every_job = jobs is None
        cdef Py_ssize_t at, job, size = 0, count = self._ticks.shape[0] if every_job else jobs.shape[0]
        found = np.empty(count, np.int64)
        cdef int64_t[::1] out = found
        for at in range(count):
            job = at if every_job else jobs[at]
            out[size] = job
            # Where nearly all jobs fit, a job of the base can be worth more than all that could replace it.
            replaceable = self._values[job] * self._base[job] <= self._outside_value - gain
            size += replaceable & (self._reduced_cost[job] <= self.max_gain - gain)
        return found[:size]

    cdef void _read_plan(self, const int64_t[::1] kept, int64_t cardinality) noexcept nogil:
        cdef Py_ssize_t job
        cdef int64_t whole, load = 0, value = 0, total = 0, count = 0
        cdef double fractions = 0
        for job in range(kept.shape[0]):
            whole = kept[job] == self._ticks[job]
            self._base[job] = <uint8_t>whole
            load += self._ticks[job] & -whole
            value += self._values[job] & -whole
            count += whole
            self._slack[job] = self._room[job] - load
            total += self._values[job]
            if kept[job] and not whole:
                fractions += <double>kept[job] / self._ticks[job]
        self.base_value = value
        self._outside_value = total - value
        self.fractional_count = count + fractions
        # A bound has a dozen or so terms, none above this total, and each is off by at most 2.2e-16 of itself.
        self.margin = 4e-15 * (total + fabs(self.multiplier) * kept.shape[0]) + 1e-9
        self.constant = self.multiplier * (cardinality - count) + self.margin

    cdef void _read_prices(self, const int64_t[::1] kept) noexcept nogil:
        """Find the least duals. Up to a tight row, the price is the best ratio left out there or anywhere later."""
        cdef Py_ssize_t job, count = kept.shape[0]
        cdef int64_t load = 0
        cdef double ratio, left_out = 0
        for job in range(count):
            load += kept[job]
            ratio = (self._values[job] - self.multiplier) / self._ticks[job]
            left_out = max(left_out, ratio * (1 - self._base[job]))
            self._price[job] = 0
            # Of the rows with one deadline, only the last counts.
            if load == self._room[job] and (job + 1 == count or self._room[job + 1] > load):
                self._price[job] = left_out
                left_out = 0
        for job in range(count - 2, -1, -1):
            self._price[job] = max(self._price[job], self._price[job + 1])

    cdef void _read_reduced_costs(self) noexcept nogil:
        cdef Py_ssize_t job
        cdef double price, later_price = 0, remaining_bound = 0
        for job in range(self._price.shape[0] - 1, -1, -1):
            price = self._price[job]
            if price != later_price:
                remaining_bound += (price - later_price) * self._slack[job]
                later_price = price
            self._remaining_bound[job] = remaining_bound + self.constant
            self._reduced_cost[job] = fabs(self._values[job] - self.multiplier - price * self._ticks[job])
        self.max_gain = remaining_bound + self.constant


cdef void _solve(
    Item[::1] items, Py_ssize_t first, Py_ssize_t end, int64_t[::1] kept, uint64_t* random_state
) noexcept nogil:
    """Decide the items from ``first`` to ``end``, and write the ticks that the LP keeps of each.

    Try one item's ratio as the price. Up to where the better items overflow the most, the price must be higher. From
    where those at least as good overflow the most, it must be lower. In between, it is right.
    """
    cdef Split split
    cdef double pivot
    cdef int64_t room_before, room_after
    while first < end:
        pivot = _median_of_three(items, first, end, random_state)
        split = _split(items, first, end, pivot)
        # The rows at both splits are tight.
        room_before = items[split.dearer_end - 1].room if split.dearer_end > first else 0
        room_after = items[split.cheaper_first - 1].room if split.cheaper_first > first else 0
        _keep_at_price(items, split.dearer_end, split.cheaper_first, pivot, room_after - room_before, kept)
        _solve(items, first, _keep_above(items, first, split.dearer_end, pivot), kept, random_state)
        first = split.cheaper_first
        end = _keep_below(items, first, end, pivot, room_after, kept)


cdef double _median_of_three(
    const Item[::1] items, Py_ssize_t first, Py_ssize_t end, uint64_t* random_state
) noexcept nogil:
    cdef double one = items[first + random_below(random_state, end - first)].ratio
    cdef double two = items[first + random_below(random_state, end - first)].ratio
    cdef double three = items[first + random_below(random_state, end - first)].ratio
    return max(min(one, two), min(max(one, two), three))


cdef Split _split(const Item[::1] items, Py_ssize_t first, Py_ssize_t end, double pivot) noexcept nogil:
    """Find the first worst overflow of the items above the pivot, and of those that are at least at it."""
    cdef Split split = Split(first, first)
    cdef int64_t load_above = 0, worst_above = 0, load_at = 0, worst_at = 0
    cdef Py_ssize_t at
    for at in range(first, end):
        load_above += items[at].ticks & -<int64_t>(items[at].ratio > pivot)
        split.dearer_end = at + 1 if load_above - items[at].room > worst_above else split.dearer_end
        worst_above = max(worst_above, load_above - items[at].room)
        load_at += items[at].ticks & -<int64_t>(items[at].ratio >= pivot)
        split.cheaper_first = at + 1 if load_at - items[at].room > worst_at else split.cheaper_first
        worst_at = max(worst_at, load_at - items[at].room)
    return split


cdef void _keep_at_price(
    const Item[::1] items, Py_ssize_t first, Py_ssize_t end, double price, int64_t room, int64_t[::1] kept
) noexcept nogil:
    """Keep the items above the price, and fill the room with those at it. The latest leave earlier rows most slack."""
    cdef Py_ssize_t at
    cdef int64_t ticks
    for at in range(first, end):
        ticks = items[at].ticks & -<int64_t>(items[at].ratio > price)
        kept[items[at].job] = ticks
        room -= ticks
    for at in range(end - 1, first - 1, -1):
        if items[at].ratio == price:
            ticks = min(items[at].ticks, room)
            kept[items[at].job] = ticks
            room -= ticks


cdef inline int64_t _tightest(int64_t so_far, int64_t row, int64_t undecided) noexcept nogil:
    """Give the room of the last undecided item. Such an item starts afresh, and each decided one's row binds it too."""
    return min(row, so_far | (INT64_MAX & -undecided))


cdef Py_ssize_t _keep_above(Item[::1] items, Py_ssize_t first, Py_ssize_t end, double pivot) noexcept nogil:
    """Leave out the items up to the pivot, close up the others, and return their new end."""
    cdef Py_ssize_t at, size = first
    cdef int64_t undecided, room = INT64_MAX
    cdef Item item
    for at in range(first, end):
        item = items[at]
        undecided = item.ratio > pivot
        room = _tightest(room, item.room, undecided)
        items[size] = item
        size += undecided
        items[max(size - 1, first)].room = room
    return size


cdef Py_ssize_t _keep_below(
    Item[::1] items, Py_ssize_t first, Py_ssize_t end, double pivot, int64_t used, int64_t[::1] kept
) noexcept nogil:
    """Keep the items from the pivot up, close up the others, and return their new end."""
    cdef Py_ssize_t at, size = first
    cdef int64_t undecided, ticks, room = INT64_MAX
    cdef Item item
    for at in range(first, end):
        item = items[at]
        undecided = item.ratio < pivot
        ticks = item.ticks & -(1 - undecided)
        kept[item.job] = ticks
        used += ticks
        room = _tightest(room, item.room - used, undecided)
        items[size] = item
        size += undecided
        items[max(size - 1, first)].room = room
    return size


def most_jobs(const int64_t[::1] ticks, const int64_t[::1] room):
    """Count the most jobs that can be on time, by Moore and Hodgson's rule: on each overflow, drop the longest."""
    cdef int64_t[::1] heap = np.empty(ticks.shape[0], np.int64)
    cdef Py_ssize_t job, size = 0
    cdef int64_t load = 0
    with nogil:
        for job in range(ticks.shape[0]):
            if load + ticks[job] <= room[job]:
                load += ticks[job]
                _sift_up(heap, size, ticks[job])
                size += 1
            elif size and ticks[job] < heap[0]:
                load += ticks[job] - heap[0]
                _sift_down(heap, size, ticks[job])
    return size


cdef inline void _sift_up(int64_t[::1] heap, Py_ssize_t at, int64_t ticks) noexcept nogil:
    while at > 0 and ticks > heap[(at - 1) >> 1]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = ticks


cdef inline void _sift_down(int64_t[::1] heap, Py_ssize_t size, int64_t ticks) noexcept nogil:
    """Replace the top of the heap."""
    cdef Py_ssize_t at = 0, child = 1
    while child < size:
        child += child + 1 < size and heap[child + 1] > heap[child]
        if heap[child] <= ticks:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = ticks
