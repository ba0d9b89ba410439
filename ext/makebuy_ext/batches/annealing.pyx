"""The paper's simulated annealing. Its one move takes a batch from a busiest period to a random other period."""

from libc.math cimport log
from libc.stdint cimport uint64_t

import numpy as np

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.ledger cimport Ledger
from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.stop cimport stopped


cdef class Annealing:
    """One run. Every batch of the calendar must have the longest pattern."""

    cdef Grid grid
    cdef Ledger ledger
    cdef const unsigned char[:, ::1] available
    cdef short[:, ::1] best_calendar
    cdef int[::1] opened
    cdef uint64_t random
    cdef double cooling, cost, best_cost
    cdef long long epoch, stale
    cdef readonly double temperature

    def __init__(self, Grid grid, calendar, available, *, temperature, cooling, epoch, seed):
        self.grid, self.ledger, self.available = grid, Ledger(grid), available
        self.ledger.load(calendar)
        self.best_calendar = calendar.copy()
        self.opened = np.count_nonzero(calendar, axis=1).astype(np.intc)
        self.temperature, self.cooling, self.epoch, self.random = temperature, cooling, epoch, seed

    @property
    def best(self):
        return np.array(self.best_calendar)

    def run(self, long long moves, double final_temperature, const unsigned char[::1] stop):
        """Try this many moves, or fewer if it cools to the final temperature."""
        cdef long long _
        with nogil:
            for _ in range(moves):
                if self.temperature <= final_temperature or stopped(&stop[0]):
                    break
                self.stale += 1
                move(self)
                if self.stale >= self.epoch:
                    self.temperature *= self.cooling
                    self.stale = 0


cdef void move(Annealing self) noexcept nogil:
    cdef Py_ssize_t source = busiest_period(self), target = random_below(&self.random, self.grid.periods)
    cdef short none = 0, longest = self.grid.patterns - 1
    if not self.opened[source] or target == source:
        return
    cdef int supplier = open_supplier(self, source)
    if not fits(self, supplier, source, target):
        return
    cdef double change = self.ledger.trial(source, &supplier, &none, 1) - self.ledger.cost[source]
    change += self.ledger.trial(target, &supplier, &longest, 1) - self.ledger.cost[target]
    if change >= -self.temperature * log(random_unit(&self.random)):
        return
    self.ledger.commit(source, &supplier, &none, 1)
    self.ledger.commit(target, &supplier, &longest, 1)
    self.opened[source] -= 1
    self.opened[target] += 1
    self.cost += change
    if self.cost < self.best_cost:
        self.best_cost, self.stale = self.cost, 0
        self.best_calendar[:, :] = self.ledger.patterns


cdef Py_ssize_t busiest_period(Annealing self) noexcept nogil:
    """Ties are broken at random."""
    cdef Py_ssize_t period, busiest = 0, ties = 1
    for period in range(1, self.grid.periods):
        if self.opened[period] > self.opened[busiest]:
            busiest, ties = period, 1
        elif self.opened[period] == self.opened[busiest]:
            ties += 1
            if random_below(&self.random, ties) == 0:
                busiest = period
    return busiest


cdef Py_ssize_t open_supplier(Annealing self, Py_ssize_t period) noexcept nogil:
    cdef Py_ssize_t supplier = -1, left = 1 + random_below(&self.random, self.opened[period])
    while left:
        supplier += 1
        left -= self.ledger.patterns[period, supplier] != 0
    return supplier


cdef bint fits(Annealing self, Py_ssize_t supplier, Py_ssize_t source, Py_ssize_t target) noexcept nogil:
    """Whether the batch, moved from source to target, keeps clear of the pins and of the supplier's other batches."""
    cdef Py_ssize_t longest = self.grid.patterns - 1, period = self.grid.follows[target, longest] - 1
    while period >= 0 and self.grid.follows[period, longest] > target:
        if period != source and self.ledger.patterns[period, supplier]:
            return False
        period -= 1
    return self.available[target, supplier]
