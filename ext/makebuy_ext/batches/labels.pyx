"""The labels of the beam search, in one layer for each period.

A label is a partial plan for the suppliers being planned, who are called members. Its state is the period in which each
member is next free. Of two labels with one state, the cheaper dominates and the other is dropped.

The first label of a layer has the state of the current plan. It is never dropped, so the search cannot end worse than
it began. Any other must cost less than the cutoff, which is the first label's cost plus a threshold. When a layer
reaches twice the beam's width, its dearer half is dropped and the cutoff comes down.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

from makebuy_ext.rng cimport random_bits

BUCKET = np.dtype([("stamp", np.longlong), ("label", np.intp)])


cdef class Labels:
    """Room for ``capacity`` labels in all, for up to this many members and a beam of up to this width."""

    def __init__(self, Py_ssize_t members, Py_ssize_t width, Py_ssize_t capacity):
        cdef uint64_t random_state = 0
        self.max_width = width
        self.cost = np.empty(capacity)
        self.parent = np.empty(capacity, np.intc)
        self.next_free = np.empty((capacity, members), np.intc)
        self.patterns = np.empty((capacity, members), np.int16)
        self.hash_factors = np.array([random_bits(&random_state) for _ in range(members)], np.uint64)
        # A power of two above four times the width, so that the table is never more than half full.
        self.buckets = np.zeros(4 << int(width).bit_length(), BUCKET)
        self.scratch_costs = np.empty(2 * width)

    cdef void restart(self, Py_ssize_t member_count, Py_ssize_t width) noexcept nogil:
        """Forget all labels."""
        self.member_count = member_count
        self.width = width
        self.begin = 0
        self.end = 0
        self.truncated = False

    cdef bint open_layer(self, double threshold) noexcept nogil:
        """Begin the next layer, and return whether there is room for a full one."""
        self.begin = self.end
        self.stamp += 1
        self.cutoff = INFINITY
        self.threshold = threshold
        return self.end + 2 * self.width < self.cost.shape[0]

    cdef void push(self, double cost, Py_ssize_t parent) noexcept nogil:
        """Add the label whose state and patterns the caller has written at index `end`, unless it is dominated."""
        cdef Py_ssize_t new = self.end
        cdef Py_ssize_t label = find_or_insert(self, new)
        if label == new:
            self.end += 1
        elif cost < self.cost[label]:
            memcpy(&self.patterns[label, 0], &self.patterns[new, 0], self.member_count * sizeof(short))
        else:
            return
        self.cost[label] = cost
        self.parent[label] = parent
        if label == self.begin:
            self.cutoff = min(self.cutoff, cost + self.threshold)
        if self.end - self.begin == 2 * self.width:
            truncate_layer(self)


cdef inline bint same_state(Labels self, Py_ssize_t label, Py_ssize_t other) noexcept nogil:
    return memcmp(&self.next_free[label, 0], &self.next_free[other, 0], self.member_count * sizeof(int)) == 0


cdef Py_ssize_t find_or_insert(Labels self, Py_ssize_t label) noexcept nogil:
    """Return the label of the open layer that has this one's state. If there is none, this one is entered."""
    cdef Py_ssize_t member
    cdef uint64_t key = 0
    for member in range(self.member_count):
        key += self.hash_factors[member] * <uint64_t>self.next_free[label, member]

    # The high bits of a multiplicative hash are the well-mixed ones.
    cdef Py_ssize_t mask = self.buckets.shape[0] - 1
    cdef Py_ssize_t place = (key >> 32) & mask
    while self.buckets[place].stamp == self.stamp:
        if same_state(self, self.buckets[place].label, label):
            return self.buckets[place].label
        place = (place + 1) & mask
    self.buckets[place] = Bucket(stamp=self.stamp, label=label)
    return label


cdef void truncate_layer(Labels self) noexcept nogil:
    """Keep the first label of the open layer, and those that are cheaper than its median."""
    cdef Py_ssize_t label
    cdef Py_ssize_t count = self.end - self.begin
    memcpy(&self.scratch_costs[0], &self.cost[self.begin], count * sizeof(double))
    cdef double median = nth_smallest(&self.scratch_costs[0], count, self.width - 1)
    self.cutoff = min(self.cutoff, median)
    self.truncated = True

    # The survivors move up, so the hash table is emptied and filled again.
    self.stamp += 1
    find_or_insert(self, self.begin)
    self.end = self.begin + 1
    for label in range(self.begin + 1, self.begin + count):
        if self.cost[label] < self.cutoff:
            if label != self.end:
                move_label(self, label, self.end)
            find_or_insert(self, self.end)
            self.end += 1


cdef inline void move_label(Labels self, Py_ssize_t source, Py_ssize_t target) noexcept nogil:
    self.cost[target] = self.cost[source]
    self.parent[target] = self.parent[source]
    memcpy(&self.next_free[target, 0], &self.next_free[source, 0], self.member_count * sizeof(int))
    memcpy(&self.patterns[target, 0], &self.patterns[source, 0], self.member_count * sizeof(short))


cdef double nth_smallest(double* values, Py_ssize_t count, Py_ssize_t rank) noexcept nogil:
    """Return the value of this rank, counted from 0, by Hoare's quickselect. The values are reordered."""
    cdef Py_ssize_t left, right
    cdef Py_ssize_t low = 0
    cdef Py_ssize_t high = count - 1
    cdef double pivot
    while low < high:
        left = low
        right = high
        pivot = values[rank]
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return values[rank]
