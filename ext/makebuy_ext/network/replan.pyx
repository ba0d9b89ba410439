# One firm's cheapest runs for what it must ship each day: a beam search over (day of a stop, stock).
#
# From a label (start, stock, cost) a run to each later day is tried at rate 0, at the ends of each level, at the least
# rate that misses no shipment, and at the rates that leave the guide's stock or just enough for the next shipment.
# Each day keeps one label per band of stock around the guide: the one with the least  cost - worth[day] * stock.
# The label on the guide has a band to itself, so a plan that follows the guide is never crowded out.

cimport cython
from libc.math cimport INFINITY, fabs

from makebuy_ext.stop cimport stopped

import numpy as np

# The bands together span this many days of output at the max rate.
cdef double SPAN = 4.0
cdef double RATE_TOLERANCE = 1e-9

cdef struct Label:
    double score
    double cost
    double stock
    double rate
    Py_ssize_t start
    Py_ssize_t band_before

LABEL = np.dtype([("score", "f8"), ("cost", "f8"), ("stock", "f8"), ("rate", "f8"), ("start", "p"), ("band", "p")])


@cython.final
cdef class Beam:
    cdef const Py_ssize_t[::1] level_count
    cdef const double[:, ::1] low_rate, top_rate, stop_cost
    cdef const double[:, :, ::1] cost_per_rate
    cdef const Py_ssize_t[:, ::1] longest
    cdef const double[::1] holding_cost, shortage_cost, initial_stock
    cdef const double[:, ::1] shipments, guide, worth
    cdef Label[:, ::1] labels
    cdef double[::1] least_stock, next_shipment
    cdef Py_ssize_t firm, horizon, bands
    cdef double max_rate, bands_per_unit, slack

    cdef void reset(self, Py_ssize_t firm) noexcept nogil:
        cdef Py_ssize_t day, band
        self.firm = firm
        self.max_rate = self.top_rate[firm, self.level_count[firm] - 1]
        self.bands_per_unit = self.bands / (SPAN * self.max_rate)
        self.slack = 1e-11 * self.max_rate
        for day in range(self.horizon + 1):
            self.least_stock[day] = 0
            for band in range(self.bands + 1):
                self.labels[day, band].score = INFINITY
        for day in range(self.horizon, 0, -1):
            self.next_shipment[day - 1] = self.shipments[firm, day] or self.next_shipment[day]
        if self.shortage_cost[firm] == INFINITY:
            for day in range(self.horizon, 0, -1):
                self.least_stock[day - 1] = max(0.0, self.least_stock[day] + self.shipments[firm, day] - self.max_rate)
        self.labels[0, 0] = Label(0, 0, self.initial_stock[firm], 0, 0, 0)

    cdef inline double arrive(
        self, Py_ssize_t start, Py_ssize_t band_before, Py_ssize_t end, Py_ssize_t level,
        double rate, double stock, double cost,
    ) noexcept nogil:
        """Ends a run, and returns how far it is behind the best label of its band."""
        cdef double offset = (stock - self.guide[self.firm, end]) * self.bands_per_unit, score
        cdef Py_ssize_t band = self.bands
        if fabs(offset) > 1e-7:
            band = <Py_ssize_t>min(max(offset + 0.5 * self.bands, 0.0), self.bands - 1.0)
        cost += rate * self.cost_per_rate[self.firm, level, end - start]
        if end < self.horizon:
            cost += self.stop_cost[self.firm, level]
        score = cost - self.worth[self.firm, end] * stock
        if score < self.labels[end, band].score:
            self.labels[end, band] = Label(score, cost, stock, rate, start, band_before)
        return score - self.labels[end, band].score

    cdef void run_at(
        self, Py_ssize_t start, Py_ssize_t band, Py_ssize_t level, double rate, Py_ssize_t longest
    ) noexcept nogil:
        """Every length of run at one rate. A firm that may lose sales does so; any other stops short."""
        cdef double stock = self.labels[start, band].stock, cost = self.labels[start, band].cost
        cdef Py_ssize_t end
        # A run that is behind by more than its stop can be overtaken by a fresh one, unless age makes it cheaper.
        cdef double hopeless = self.stop_cost[self.firm, level] if rate == 0 or longest < self.horizon else INFINITY
        for end in range(start + 1, min(start + longest, self.horizon) + 1):
            cost += self.holding_cost[self.firm] * stock
            stock += rate - self.shipments[self.firm, end]
            if stock < self.least_stock[end] - self.slack:
                if self.shortage_cost[self.firm] == INFINITY:
                    return
                cost -= self.shortage_cost[self.firm] * stock
                stock = 0
            if self.arrive(start, band, end, level, rate, stock, cost) > hopeless:
                return

    cdef void run_to_fit(self, Py_ssize_t start, Py_ssize_t band, Py_ssize_t longest) noexcept nogil:
        """Every length of run at the least rate that misses nothing, and at the rates that leave a useful stock."""
        cdef double left = self.labels[start, band].stock, cost = self.labels[start, band].cost
        cdef double least = 0, rate, days
        cdef Py_ssize_t end
        for end in range(start + 1, min(start + longest, self.horizon) + 1):
            days = end - start
            cost += self.holding_cost[self.firm] * left
            left -= self.shipments[self.firm, end]
            least = max(least, (self.least_stock[end] - left) / days)
            if least > self.max_rate + self.slack:
                return
            if least > self.slack:
                self.arrive_at_rate(start, band, end, min(least, self.max_rate), left, cost)
            rate = (self.guide[self.firm, end] - left) / days
            if least + self.slack < rate < self.max_rate:
                self.arrive_at_rate(start, band, end, rate, left, cost)
            rate = (self.next_shipment[end] - left) / days
            if least + self.slack < rate < self.max_rate:
                self.arrive_at_rate(start, band, end, rate, left, cost)

    cdef inline void arrive_at_rate(
        self, Py_ssize_t start, Py_ssize_t band, Py_ssize_t end, double rate, double left, double cost
    ) noexcept nogil:
        """``left`` and ``cost`` are those of the same run at rate 0."""
        cdef Py_ssize_t level = 0, days = end - start
        while rate > self.top_rate[self.firm, level] * (1 + RATE_TOLERANCE):
            level += 1
        cost += self.holding_cost[self.firm] * rate * 0.5 * days * (days - 1)
        self.arrive(start, band, end, level, rate, left + rate * days, cost)

    cdef bint search(self, const unsigned char* stop) noexcept nogil:
        cdef Py_ssize_t start, band, level, firm = self.firm
        for start in range(self.horizon):
            if stopped(stop):
                return False
            for band in range(self.bands + 1):
                if self.labels[start, band].score == INFINITY:
                    continue
                self.run_at(start, band, 0, 0.0, self.horizon)
                for level in range(self.level_count[firm]):
                    self.run_at(start, band, level, self.top_rate[firm, level], self.longest[firm, level])
                    if self.low_rate[firm, level] > 0:
                        self.run_at(start, band, level, self.low_rate[firm, level], self.longest[firm, level])
                # Fitted rates are lower than a level's top, so they wear less and may run for longer.
                self.run_to_fit(start, band, 2 * self.longest[firm, 0])
        return True

    cdef double trace(self, double[:, ::1] rate, unsigned char[:, ::1] ends) noexcept nogil:
        cdef Py_ssize_t band, day, chosen = -1, end = self.horizon
        cdef double cost = INFINITY
        cdef Label label
        for band in range(self.bands + 1):
            if self.labels[end, band].score < INFINITY and self.labels[end, band].cost < cost:
                chosen, cost = band, self.labels[end, band].cost
        while end > 0 and chosen >= 0:
            label = self.labels[end, chosen]
            for day in range(label.start + 1, end + 1):
                rate[self.firm, day] = label.rate
                ends[self.firm, day] = day == end
            end, chosen = label.start, label.band_before
        return cost


def replan(
    machines,
    task,
    Py_ssize_t bands,
    double[:, ::1] rate,
    unsigned char[:, ::1] ends,
    double[::1] cost,
    const Py_ssize_t[::1] firms,
    const unsigned char[::1] stop,
):
    cdef Beam beam = Beam()
    beam.level_count, beam.low_rate, beam.top_rate, beam.stop_cost, beam.cost_per_rate = machines
    beam.longest, beam.holding_cost, beam.shortage_cost, beam.initial_stock = task[:4]
    beam.shipments, beam.guide, beam.worth = task[4:]
    beam.horizon = rate.shape[1] - 1
    beam.bands = bands
    beam.labels = np.empty((beam.horizon + 1, bands + 1), LABEL)
    beam.least_stock, beam.next_shipment = np.zeros((2, beam.horizon + 1))
    cdef Py_ssize_t index
    with nogil:
        for index in range(firms.shape[0]):
            beam.reset(firms[index])
            cost[firms[index]] = beam.trace(rate, ends) if beam.search(&stop[0]) else INFINITY
