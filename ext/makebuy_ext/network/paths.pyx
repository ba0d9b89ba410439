# A firm's most profitable runs, when a unit made on day t is worth value[t].
#
# A mode is a rate at one end of a level: profit is linear in the rate within a level, so no other rate can be better.
# With worth[t] = value[1] + ... + value[t], the best profit of runs that tile 0..t is
#
#     best[t] = max over modes m and starts s of   best[s] + rate[m] * (worth[t] - worth[s]) - cost[m, t - s] - stop[m]
#
# Keeping entry[m, s] = best[s] - rate[m] * worth[s] leaves one subtraction for each arc. Where wear accelerates, cost
# is convex in the length, so a mode's best start never moves back as t grows, and earlier ones need no second look.

cimport cython
from libc.math cimport INFINITY

from makebuy_ext.stop cimport stopped

import numpy as np


@cython.final
cdef class Graph:
    cdef const Py_ssize_t[::1] first_mode, longest
    cdef const double[::1] mode_rate, stop_cost
    cdef const unsigned char[::1] convex
    cdef const double[:, ::1] cost, value
    cdef double[:, ::1] entry
    cdef Py_ssize_t[::1] best_start
    """For each of the firm's modes, of a run that ends today."""
    cdef Py_ssize_t[::1] last_mode, last_start
    """For each day, of the best runs that end on it."""
    cdef Py_ssize_t horizon

    cdef inline double best_entry(self, Py_ssize_t mode, Py_ssize_t row, Py_ssize_t end) noexcept nogil:
        """The most of entry[s] - cost[end - s]. That s goes into ``best_start``."""
        cdef const double* entry = &self.entry[row, 0]
        cdef const double* cost = &self.cost[mode, 0]
        cdef Py_ssize_t first = max(end - self.longest[mode], self.best_start[row] if self.convex[mode] else 0)
        cdef Py_ssize_t start, chosen = first
        cdef double profit, best = entry[first] - cost[end - first]
        for start in range(first + 1, end):
            profit = entry[start] - cost[end - start]
            chosen = start if profit > best else chosen
            best = max(best, profit)
        self.best_start[row] = chosen
        return best

    cdef double forward(self, Py_ssize_t firm, const unsigned char* stop) noexcept nogil:
        cdef Py_ssize_t first = self.first_mode[firm], count = self.first_mode[firm + 1] - first
        cdef Py_ssize_t day, row, mode, chosen
        cdef double worth = 0, best = 0, idle = 0, profit
        for row in range(count):
            self.best_start[row] = 0
        for day in range(1, self.horizon + 1):
            if day % 256 == 0 and stopped(stop):
                return INFINITY
            for row in range(1, count):
                self.entry[row, day - 1] = best - self.mode_rate[first + row] * worth
            # The first mode is idleness, whose cost does not depend on its length.
            if best > idle:
                idle, self.best_start[0] = best, day - 1
            worth += self.value[firm, day]
            best, chosen = -INFINITY, 0
            for row in range(count):
                mode = first + row
                profit = self.mode_rate[mode] * worth + self.best_entry(mode, row, day) if row else idle
                if day < self.horizon:
                    profit -= self.stop_cost[mode]
                chosen = row if profit > best else chosen
                best = max(best, profit)
            self.last_mode[day], self.last_start[day] = first + chosen, self.best_start[chosen]
        return best

    cdef void trace(self, Py_ssize_t firm, double[:, ::1] rate, unsigned char[:, ::1] ends) noexcept nogil:
        cdef Py_ssize_t day, end = self.horizon
        while end > 0:
            for day in range(self.last_start[end] + 1, end + 1):
                rate[firm, day] = self.mode_rate[self.last_mode[end]]
                ends[firm, day] = day == end
            end = self.last_start[end]


def best_paths(
    modes,
    const double[:, ::1] value,
    double[:, ::1] rate,
    unsigned char[:, ::1] ends,
    double[::1] profit,
    firms,
    const unsigned char[::1] stop,
):
    cdef Graph graph = Graph()
    graph.first_mode, graph.mode_rate, graph.stop_cost, graph.longest, graph.cost, graph.convex = modes
    graph.value = value
    graph.horizon = value.shape[1] - 1
    graph.entry = np.empty((np.diff(graph.first_mode).max(), graph.horizon))
    graph.best_start = np.empty(len(graph.entry), np.intp)
    graph.last_mode, graph.last_start = np.empty((2, graph.horizon + 1), np.intp)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            profit[firm] = INFINITY if stopped(&stop[0]) else graph.forward(firm, &stop[0])
            if profit[firm] < INFINITY:
                graph.trace(firm, rate, ends)
