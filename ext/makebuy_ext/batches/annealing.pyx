"""The simulated annealing of Han, Lee and Kim, section 4.

Its one move takes a random batch from a period with the most batches to a random other period. A move that raises the
cost by d is accepted with probability exp(-d / temperature). The temperature falls after each epoch of moves without a
new best calendar.
"""

from libc.math cimport log
from libc.stdint cimport uint64_t

import numpy as np

from makebuy_ext.batches.costed_calendar cimport Change, CostedCalendar
from makebuy_ext.batches.instance cimport NO_BATCH, Instance
from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.stop cimport stopped


cdef class AnnealingRun:
    """One run from a calendar whose batches keep their patterns as they move.

    ``available[t, i]`` says whether the pins allow a batch of the longest pattern.
    """

    cdef Instance instance
    cdef const unsigned char[:, ::1] available
    cdef uint64_t random_state
    cdef CostedCalendar current
    cdef int[::1] batch_count  # by period
    cdef short[:, ::1] best_calendar
    # Costs are counted from that of the first calendar.
    cdef double cost, best_cost
    cdef readonly double temperature
    cdef double cooling
    cdef long long epoch, moves_without_gain

    def __init__(self, Instance instance, calendar, available, *, temperature, cooling, epoch, seed):
        self.instance = instance
        self.available = available
        self.random_state = seed
        self.current = CostedCalendar(instance)
        self.current.load(calendar)
        self.batch_count = np.count_nonzero(calendar, axis=1).astype(np.intc)
        self.best_calendar = calendar.copy()
        self.temperature = temperature
        self.cooling = cooling
        self.epoch = epoch

    @property
    def best(self):
        """A copy of the best calendar so far."""
        return np.array(self.best_calendar)

    def try_moves(self, long long moves, double final_temperature, const unsigned char[::1] stop):
        """Try this many moves, or fewer if it cools to the final temperature or is told to stop."""
        cdef long long _
        with nogil:
            for _ in range(moves):
                if self.temperature <= final_temperature or stopped(&stop[0]):
                    break
                self.moves_without_gain += 1
                try_move(self)
                if self.moves_without_gain >= self.epoch:
                    self.temperature *= self.cooling
                    self.moves_without_gain = 0


cdef void try_move(AnnealingRun self) noexcept nogil:
    cdef Py_ssize_t source = busiest_period(self)
    cdef Py_ssize_t target = random_below(&self.random_state, self.instance.periods)
    if not self.batch_count[source] or target == source:
        return
    cdef int supplier = draw_starting_supplier(self, source)
    if not can_move(self, supplier, source, target):
        return

    cdef short no_batch = NO_BATCH
    cdef short pattern = self.current.patterns[source, supplier]
    cdef Change removal = Change(period=source, suppliers=&supplier, patterns=&no_batch, count=1)
    cdef Change insertion = Change(period=target, suppliers=&supplier, patterns=&pattern, count=1)
    cdef double rise = self.current.cost_after(&removal) - self.current.period_cost[source]
    rise += self.current.cost_after(&insertion) - self.current.period_cost[target]
    cdef double acceptable_rise = -self.temperature * log(random_unit(&self.random_state))
    if rise >= acceptable_rise:
        return

    self.current.apply(&removal)
    self.current.apply(&insertion)
    self.batch_count[source] -= 1
    self.batch_count[target] += 1
    self.cost += rise
    if self.cost < self.best_cost:
        self.best_cost = self.cost
        self.best_calendar[:, :] = self.current.patterns
        self.moves_without_gain = 0


cdef Py_ssize_t busiest_period(AnnealingRun self) noexcept nogil:
    """Return a period with the most batches. Ties are broken at random, by reservoir sampling."""
    cdef Py_ssize_t period
    cdef Py_ssize_t busiest = 0
    cdef Py_ssize_t ties = 1
    for period in range(1, self.instance.periods):
        if self.batch_count[period] > self.batch_count[busiest]:
            busiest = period
            ties = 1
        elif self.batch_count[period] == self.batch_count[busiest]:
            ties += 1
            if random_below(&self.random_state, ties) == 0:
                busiest = period
    return busiest


cdef Py_ssize_t draw_starting_supplier(AnnealingRun self, Py_ssize_t period) noexcept nogil:
    """Return a random one of the suppliers that start a batch in the period."""
    cdef Py_ssize_t batches_to_pass = 1 + random_below(&self.random_state, self.batch_count[period])
    cdef Py_ssize_t supplier = -1
    while batches_to_pass:
        supplier += 1
        batches_to_pass -= self.current.patterns[period, supplier] != NO_BATCH
    return supplier


cdef bint can_move(AnnealingRun self, Py_ssize_t supplier, Py_ssize_t source, Py_ssize_t target) noexcept nogil:
    """Return whether the moved batch would keep clear of the pins and of the supplier's other batches."""
    cdef Py_ssize_t longest = self.instance.longest_pattern
    cdef Py_ssize_t moved = self.current.patterns[source, supplier]
    cdef Py_ssize_t other
    # Look back from the last period that it would occupy, while a batch started there would reach the target.
    cdef Py_ssize_t period = self.instance.next_free[target, moved] - 1
    while period >= 0 and self.instance.next_free[period, longest] > target:
        other = self.current.patterns[period, supplier]
        if period != source and other != NO_BATCH and self.instance.next_free[period, other] > target:
            return False
        period -= 1
    return self.available[target, supplier]
