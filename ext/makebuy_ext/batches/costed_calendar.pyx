"""Incremental evaluation: a calendar that knows the cost of each period, and what a change to one period would cost.

A search asks about the same sets of batches again and again, so answers are cached by Zobrist hashing: a period's key
is the exclusive or of a random word for the period and one for each of its batches.
"""

from libc.stdint cimport uint64_t

import numpy as np

from makebuy_ext.batches.instance cimport NO_BATCH, Instance
from makebuy_ext.batches.transportation cimport Transportation
from makebuy_ext.rng cimport random_bits

cdef enum:
    # A power of two, so that a key's low bits are its place. The cache then takes 2 MB.
    CACHE_SIZE = 1 << 17

CACHE_ENTRY = np.dtype([("key", np.uint64), ("cost", np.float64)])


cdef class CostedCalendar:
    """A calendar, at first empty, with the solved transportation problem of each period."""

    def __init__(self, Instance instance):
        cdef Py_ssize_t period, supplier, pattern
        cdef uint64_t random_state = 0
        self.instance = instance
        self.transportation = Transportation(instance, slots=instance.periods + 1)
        self.patterns = np.zeros((instance.periods, instance.suppliers), np.int16)
        self.period_cost = np.zeros(instance.periods)
        self.period_key = np.zeros(instance.periods, np.uint64)
        self.batch_key = np.zeros((instance.suppliers, instance.patterns), np.uint64)
        self.cache = np.zeros(CACHE_SIZE, CACHE_ENTRY)
        for supplier in range(instance.suppliers):
            for pattern in range(1, instance.patterns):
                self.batch_key[supplier, pattern] = random_bits(&random_state)
        for period in range(instance.periods):
            self.period_key[period] = random_bits(&random_state)
            self.period_cost[period] = self.transportation.solve(period, period, self.patterns)

    @property
    def calendar(self):
        """A copy of the calendar."""
        return np.array(self.patterns)

    @property
    def costs(self):
        """The cost of each period, with the setups of empty batches included."""
        return np.array(self.period_cost)

    def load(self, const short[:, ::1] calendar):
        """Take over another calendar. Only the periods that differ are solved again."""
        cdef Py_ssize_t count = self.instance.suppliers
        cdef const int[::1] everyone = np.arange(count, dtype=np.intc)
        cdef Py_ssize_t period
        cdef Change change
        with nogil:
            for period in range(self.instance.periods):
                change = Change(period=period, suppliers=&everyone[0], patterns=&calendar[period, 0], count=count)
                self.apply(&change)

    cdef double cost_after(self, const Change* change) noexcept nogil:
        """Return what the period would cost after the change, without making it."""
        cdef uint64_t key = key_after(self, change)
        if key == self.period_key[change.period]:
            return self.period_cost[change.period]
        cdef Py_ssize_t trial_slot = self.instance.periods
        cdef CacheEntry* entry = &self.cache[key & (CACHE_SIZE - 1)]
        if entry.key != key:
            self.transportation.copy(change.period, trial_slot)
            entry.key = key
            entry.cost = solve_changed(self, trial_slot, change)
        return entry.cost

    cdef void apply(self, const Change* change) noexcept nogil:
        """Make the change."""
        cdef Py_ssize_t index
        cdef Py_ssize_t period = change.period
        cdef uint64_t key = key_after(self, change)
        if key == self.period_key[period]:
            return
        self.period_key[period] = key
        self.period_cost[period] = solve_changed(self, period, change)
        for index in range(change.count):
            self.patterns[period, change.suppliers[index]] = change.patterns[index]


cdef inline uint64_t key_after(CostedCalendar self, const Change* change) noexcept nogil:
    cdef Py_ssize_t index, supplier, old_pattern
    cdef uint64_t key = self.period_key[change.period]
    for index in range(change.count):
        supplier = change.suppliers[index]
        old_pattern = self.patterns[change.period, supplier]
        key ^= self.batch_key[supplier, old_pattern] ^ self.batch_key[supplier, change.patterns[index]]
    return key


cdef double solve_changed(CostedCalendar self, Py_ssize_t slot, const Change* change) noexcept nogil:
    """Make the change in a slot that holds the period's problem, and return the new cost."""
    cdef Py_ssize_t index, supplier, old_pattern, new_pattern
    for index in range(change.count):
        supplier = change.suppliers[index]
        old_pattern = self.patterns[change.period, supplier]
        new_pattern = change.patterns[index]
        if new_pattern == old_pattern:
            continue
        if old_pattern != NO_BATCH:
            self.transportation.remove_batch(slot, supplier)
        if new_pattern != NO_BATCH:
            self.transportation.add_batch(slot, supplier, new_pattern)
    return self.transportation.reoptimise(slot)
