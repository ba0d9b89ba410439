"""The pricing subproblem: a firm's most profitable runs when a unit made on day t is worth value[t].

It is a longest path whose nodes are days and whose arcs are runs. A mode is a rate at one end of a level: profit is
linear in the rate within a level, so no other rate can be better. With worth[t] = value[1] + ... + value[t], the best
profit of runs that tile 0..t is

    best[t] = max over modes m and starts s of   best[s] + rate[m] * (worth[t] - worth[s]) - cost[m, t - s] - stop[m]

Keeping offset[m, s] = best[s] - rate[m] * worth[s] leaves one subtraction for each arc. Where wear accelerates, cost is
convex in the length (the Monge property), so a mode's best start never moves back as t grows.
"""

cimport cython
from libc.math cimport INFINITY

from makebuy_ext.stop cimport stopped

import numpy as np

cdef enum:
    IDLE = 0  # each firm's first mode is rate 0, whose cost does not depend on the length
    DAYS_BETWEEN_POLLS = 256  # of the stop flag; that is milliseconds even on the longest horizon


@cython.final
cdef class RunGraph:
    """The modes of all firms, and scratch space for one firm at a time. A row counts that firm's modes from 0."""

    cdef const Py_ssize_t[::1] first_mode, longest
    cdef const double[::1] mode_rate, stop_cost
    cdef const unsigned char[::1] convex
    cdef const double[:, ::1] cost, value
    cdef Py_ssize_t horizon
    cdef double[:, ::1] offset
    cdef Py_ssize_t[::1] best_start  # by row: of the best run that ends today
    cdef Py_ssize_t[::1] last_mode, last_start  # by day: of the last run on the best path to it

    def __init__(self, modes, const double[:, ::1] value):
        self.first_mode = modes.first
        self.mode_rate = modes.rate
        self.stop_cost = modes.stop_cost
        self.longest = modes.longest
        self.cost = modes.cost
        self.convex = modes.convex
        self.value = value
        self.horizon = value.shape[1] - 1
        most_modes = np.diff(modes.first).max()
        self.offset = np.empty((most_modes, self.horizon))
        self.best_start = np.empty(most_modes, np.intp)
        self.last_mode = np.empty(self.horizon + 1, np.intp)
        self.last_start = np.empty(self.horizon + 1, np.intp)

    cdef inline double best_arc(self, Py_ssize_t mode, Py_ssize_t row, Py_ssize_t end) noexcept nogil:
        """Return the most of offset[s] - cost[end - s], and put that s into ``best_start``."""
        cdef const double* offset = &self.offset[row, 0]
        cdef const double* cost = &self.cost[mode, 0]
        cdef Py_ssize_t earliest = self.best_start[row] if self.convex[mode] else 0
        cdef Py_ssize_t first = max(end - self.longest[mode], earliest)
        cdef Py_ssize_t start, chosen = first
        cdef double profit, best = offset[first] - cost[end - first]
        for start in range(first + 1, end):
            profit = offset[start] - cost[end - start]
            chosen = start if profit > best else chosen
            best = max(best, profit)
        self.best_start[row] = chosen
        return best

    cdef double forward(self, Py_ssize_t firm, const unsigned char* stop) noexcept nogil:
        """Return best[horizon], or infinity if stopped."""
        cdef Py_ssize_t first = self.first_mode[firm]
        cdef Py_ssize_t rows = self.first_mode[firm + 1] - first
        cdef Py_ssize_t day, row, mode, chosen
        cdef double worth = 0, best = 0, before_idling = 0, profit
        for row in range(rows):
            self.best_start[row] = 0
        for day in range(1, self.horizon + 1):
            if day % DAYS_BETWEEN_POLLS == 0 and stopped(stop):
                return INFINITY
            # Runs may start after yesterday, whose best and worth these still are.
            for row in range(IDLE + 1, rows):
                self.offset[row, day - 1] = best - self.mode_rate[first + row] * worth
            if best > before_idling:
                before_idling = best
                self.best_start[<Py_ssize_t>IDLE] = day - 1

            worth += self.value[firm, day]
            best = -INFINITY
            chosen = IDLE
            for row in range(rows):
                mode = first + row
                if row == IDLE:
                    profit = before_idling
                else:
                    profit = self.mode_rate[mode] * worth + self.best_arc(mode, row, day)
                if day < self.horizon:
                    profit -= self.stop_cost[mode]
                chosen = row if profit > best else chosen
                best = max(best, profit)
            self.last_mode[day] = first + chosen
            self.last_start[day] = self.best_start[chosen]
        return best

    cdef void backtrack(self, Py_ssize_t firm, double[:, ::1] rate, unsigned char[:, ::1] ends) noexcept nogil:
        cdef Py_ssize_t day, end = self.horizon
        while end > 0:
            for day in range(self.last_start[end] + 1, end + 1):
                rate[firm, day] = self.mode_rate[self.last_mode[end]]
                ends[firm, day] = day == end
            end = self.last_start[end]


def longest_paths(
    modes, const double[:, ::1] value, *, double[:, ::1] rate, unsigned char[:, ::1] ends, double[::1] profit, firms,
    const unsigned char[::1] stop,
):
    cdef RunGraph graph = RunGraph(modes, value)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            profit[firm] = INFINITY if stopped(&stop[0]) else graph.forward(firm, &stop[0])
            if profit[firm] < INFINITY:
                graph.backtrack(firm, rate, ends)
