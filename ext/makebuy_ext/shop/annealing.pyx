"""Simulated annealing over both kinds of move, at a temperature that the caller sets for each round."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t, uint64_t

from makebuy_ext.rng cimport random_unit
from makebuy_ext.shop.data cimport Time
from makebuy_ext.shop.ruin_recreate cimport RuinAndRecreate
from makebuy_ext.shop.schedule cimport Schedule
from makebuy_ext.shop.slack cimport Slack
from makebuy_ext.shop.step_moves cimport StepMoves
from makebuy_ext.stop cimport stopped

cdef enum:
    # Timing a step takes about as long as copying this many, so copies of the best plan take at most half the time.
    COPIES_A_TIMING = 32
    JOBS_BETWEEN_POLLS = 16


@cython.final
cdef class Annealer:
    """One Markov chain on a schedule, and the cheapest valid plan that it has seen."""

    cdef readonly Schedule schedule
    cdef readonly double best_cost
    cdef readonly int64_t large_moves_priced
    cdef RuinAndRecreate large_moves
    cdef StepMoves small_moves
    cdef Slack slack
    cdef uint64_t random
    cdef double cost
    cdef int64_t stored_at
    cdef int32_t[::1] best_modes
    cdef int32_t[::1] best_units
    cdef Time[::1] best_finishes

    def __init__(self, Schedule schedule, uint64_t seed, priorities, time_values, double sample_spacing):
        """Take a schedule with at least one step, and the guidance that `RuinAndRecreate` explains."""
        self.schedule = schedule
        self.slack = Slack(schedule)
        self.random = seed
        self.large_moves = RuinAndRecreate(self.slack, priorities, time_values, sample_spacing)
        self.small_moves = StepMoves(schedule)
        self.large_moves.random = &self.random
        self.small_moves.draw_from(&self.random)
        self.best_modes, self.best_units, self.best_finishes = schedule.solution()
        self.best_cost = INFINITY

    @property
    def small_moves_priced(self):
        """How many small moves have passed the screens, and have been priced."""
        return self.small_moves.sweep.sweeps

    def best(self):
        """Return the modes, units and finishes of the cheapest valid plan so far."""
        return np.array(self.best_modes), np.array(self.best_units), np.array(self.best_finishes)

    def construct(self, const int32_t[::1] order, const unsigned char[::1] buy, double price_weight, interrupted):
        """Build a plan by inserting the jobs in this order. If `interrupted()` ends that, return False and no plan."""
        cdef Py_ssize_t first
        self.schedule.clear()
        self.slack.refresh()
        for first in range(0, len(order), JOBS_BETWEEN_POLLS):
            if interrupted():
                return False
            with nogil:
                self.large_moves.construct(order[first : first + JOBS_BETWEEN_POLLS], buy, price_weight)
        self.schedule.recount()
        self.record(True)
        return True

    def run(self, bint large, int64_t timings, double temperature, const unsigned char[::1] stop):
        """Try large or small moves until this many steps have been timed. Return the sum of their gains."""
        cdef int64_t end = self.schedule.steps_timed + timings
        cdef double improvement = 0, allowance, before
        cdef bint is_kept
        with nogil:
            self.schedule.recount()
            self.record(True)
            if large:
                self.slack.refresh()
            else:
                self.small_moves.refresh()
            while self.schedule.steps_timed < end and not stopped(&stop[0]):
                self.large_moves_priced += large
                self.schedule.steps_timed += 1
                before = self.cost
                # Drawing the highest acceptable rise first lets a move give up as soon as it cannot meet it.
                allowance = -temperature * log(random_unit(&self.random))
                if large:
                    is_kept = self.large_moves.attempt(before + allowance)
                else:
                    is_kept = self.small_moves.attempt(before, allowance)
                if is_kept:
                    self.record(False)
                    improvement += max(before - self.cost, 0)
            self.schedule.recount()
            self.record(True)
        return improvement

    cdef void record(self, bint always) noexcept nogil:
        """Note the present cost, and copy a new best plan unless the last copy was too recent."""
        self.cost = self.schedule.penalised_cost()
        cdef double plain_cost = self.schedule.plain_cost()
        if plain_cost >= self.best_cost or not self.schedule.is_valid():
            return
        if always or (self.schedule.steps_timed - self.stored_at) * COPIES_A_TIMING >= self.schedule.data.step_count:
            self.schedule.store(&self.best_modes[0], &self.best_units[0], &self.best_finishes[0])
            self.best_cost = plain_cost
            self.stored_at = self.schedule.steps_timed
