"""The labels of a dynamic programme that moves a crew of suppliers through time, one layer a period.

A label is a partial plan: its cost, the label it grew from, the patterns just started, and its state, which is the
period in which each member of the crew is next free. A layer keeps the cheapest label of each state. Its first label
is the anchor, which is never dropped; others must cost less than `limit`, the anchor's cost plus an allowance. When a
layer reaches twice the width, its dearer half goes and the limit comes down.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

from makebuy_ext.rng cimport random_bits


cdef class Beam:
    def __init__(self, Py_ssize_t crew, Py_ssize_t width, Py_ssize_t labels):
        """Room for this many labels in all, in crews and layers up to these sizes."""
        cdef uint64_t state = 0
        self.cost = np.empty(labels)
        self.parent = np.empty(labels, np.intc)
        self.free = np.empty((labels, crew), np.intc)
        self.patterns = np.empty((labels, crew), np.int16)
        self.weights = np.array([random_bits(&state) for _ in range(crew)], np.uint64)
        self.buckets = np.zeros(4 << int(width).bit_length(), [("layer", np.longlong), ("label", np.intp)])
        self.ranking = np.empty(2 * width)

    cdef void restart(self, Py_ssize_t size, Py_ssize_t width) noexcept nogil:
        self.size, self.width = size, width
        self.begin = self.end = 0
        self.thinned = False

    cdef bint open_layer(self, double allowance) noexcept nogil:
        """Begin the next layer, unless there may be no room for it."""
        self.begin = self.end
        self.layer += 1
        self.limit, self.allowance = INFINITY, allowance
        return self.end + 2 * self.width < self.cost.shape[0]

    cdef void push(self, double cost, Py_ssize_t parent) noexcept nogil:
        """Offer the label whose state and patterns have been written at index `end`."""
        cdef Py_ssize_t label = register(self, self.end)
        if label == self.end:
            self.end += 1
        elif cost < self.cost[label]:
            memcpy(&self.patterns[label, 0], &self.patterns[self.end, 0], self.size * sizeof(short))
        else:
            return
        self.cost[label] = cost
        self.parent[label] = parent
        if label == self.begin:
            self.limit = min(self.limit, cost + self.allowance)
        if self.end - self.begin == 2 * self.width:
            thin(self)


cdef Py_ssize_t register(Beam self, Py_ssize_t label) noexcept nogil:
    """The label of this layer that has the same state; this one if it is the first."""
    cdef Py_ssize_t member, place, mask = self.buckets.shape[0] - 1
    cdef uint64_t key = 0
    for member in range(self.size):
        key += self.weights[member] * <uint64_t>self.free[label, member]
    place = (key >> 32) & mask
    while self.buckets[place].layer == self.layer:
        if memcmp(&self.free[self.buckets[place].label, 0], &self.free[label, 0], self.size * sizeof(int)) == 0:
            return self.buckets[place].label
        place = (place + 1) & mask
    self.buckets[place] = Bucket(self.layer, label)
    return label


cdef void thin(Beam self) noexcept nogil:
    cdef Py_ssize_t label, count = self.end - self.begin
    memcpy(&self.ranking[0], &self.cost[self.begin], count * sizeof(double))
    self.limit = min(self.limit, nth_smallest(&self.ranking[0], count, self.width - 1))
    self.thinned = True
    self.layer += 1
    self.end = register(self, self.begin) + 1
    for label in range(self.begin + 1, self.begin + count):
        if self.cost[label] < self.limit:
            if label != self.end:
                self.cost[self.end] = self.cost[label]
                self.parent[self.end] = self.parent[label]
                memcpy(&self.free[self.end, 0], &self.free[label, 0], self.size * sizeof(int))
                memcpy(&self.patterns[self.end, 0], &self.patterns[label, 0], self.size * sizeof(short))
            self.end = register(self, self.end) + 1


cdef double nth_smallest(double* values, Py_ssize_t count, Py_ssize_t rank) noexcept nogil:
    """Hoare's selection, which reorders the values."""
    cdef Py_ssize_t left, right, low = 0, high = count - 1
    cdef double pivot
    while low < high:
        left, right, pivot = low, high, values[rank]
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
