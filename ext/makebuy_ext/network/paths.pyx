# A firm's most profitable runs, when a unit made on day t is worth value[t].
#
# A mode is a rate at one end of a level: profit is linear in the rate within a level, so no other rate can be better.
# With worth[t] = value[1] + ... + value[t], the best profit of runs that tile 0..t is
#
#     best[t] = max over modes m and starts s of   best[s] + rate[m] * (worth[t] - worth[s]) - cost[m, t - s] - stop[m]
#
# Keeping entry[m, s] = best[s] - rate[m] * worth[s] leaves one subtraction for each arc.

cimport cython
from libc.math cimport INFINITY

from makebuy_ext.stop cimport stopped

import numpy as np


@cython.final
cdef class Graph:
    cdef const Py_ssize_t[::1] first_mode, longest
    cdef const double[::1] mode_rate, stop_cost
    cdef const double[:, ::1] cost, value
    cdef double[:, ::1] entry
    cdef Py_ssize_t[::1] last_mode
    cdef Py_ssize_t horizon

    cdef inline double best_entry(self, Py_ssize_t mode, Py_ssize_t row, Py_ssize_t end) noexcept nogil:
        """The most of entry[s] - cost[end - s]. Four running maxima, as each max must wait for the one before it."""
        cdef const double* entry = &self.entry[row, end - 1]
        cdef const double* cost = &self.cost[mode, 1]
        cdef Py_ssize_t back = 0, count = min(self.longest[mode], end)
        cdef double a = -INFINITY, b = -INFINITY, c = -INFINITY, d = -INFINITY
        while back + 4 <= count:
            a = max(a, entry[-back] - cost[back])
            b = max(b, entry[-back - 1] - cost[back + 1])
            c = max(c, entry[-back - 2] - cost[back + 2])
            d = max(d, entry[-back - 3] - cost[back + 3])
            back += 4
        while back < count:
            a = max(a, entry[-back] - cost[back])
            back += 1
        return max(max(a, b), max(c, d))

    cdef double forward(self, Py_ssize_t firm, const unsigned char* stop) noexcept nogil:
        cdef Py_ssize_t first = self.first_mode[firm], count = self.first_mode[firm + 1] - first
        cdef Py_ssize_t day, row, mode
        cdef double worth = 0, best = 0, idle = 0, profit
        for day in range(1, self.horizon + 1):
            if day % 256 == 0 and stopped(stop):
                return INFINITY
            for row in range(count):
                self.entry[row, day - 1] = best - self.mode_rate[first + row] * worth
            # The first mode is idleness, whose cost does not depend on its length.
            idle = max(idle, best)
            worth += self.value[firm, day]
            best = -INFINITY
            for row in range(count):
                mode = first + row
                profit = self.mode_rate[mode] * worth + self.best_entry(mode, row, day) if row else idle
                if day < self.horizon:
                    profit -= self.stop_cost[mode]
                if profit > best:
                    best = profit
                    self.last_mode[day] = mode
        return best

    cdef void trace(self, Py_ssize_t firm, double[:, ::1] rate, unsigned char[:, ::1] ends) noexcept nogil:
        """Starts were not recorded on the way forward: only the few on the best path are looked for."""
        cdef Py_ssize_t end = self.horizon, start, mode, row, day
        cdef double best, profit
        while end > 0:
            mode = self.last_mode[end]
            row = mode - self.first_mode[firm]
            best, start = -INFINITY, end - 1
            for day in range(max(0, end - self.longest[mode]), end):
                profit = self.entry[row, day] - self.cost[mode, end - day]
                if profit > best:
                    best, start = profit, day
            for day in range(start + 1, end + 1):
                rate[firm, day] = self.mode_rate[mode]
                ends[firm, day] = day == end
            end = start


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
    graph.first_mode, graph.mode_rate, graph.stop_cost, graph.longest, graph.cost = modes
    graph.value = value
    graph.horizon = value.shape[1] - 1
    graph.entry = np.empty((np.diff(graph.first_mode).max(), graph.horizon))
    graph.last_mode = np.full(graph.horizon + 1, -1, np.intp)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            profit[firm] = INFINITY if stopped(&stop[0]) else graph.forward(firm, &stop[0])
            if profit[firm] < INFINITY:
                graph.trace(firm, rate, ends)
