"""One firm's cheapest runs for what it must ship each day: a beam search over the states (day of a stop, stock).

From each label, a run to each later day is tried at rate 0, at the ends of each level, at the least rate that misses no
shipment, and at the rates that leave the target stock or just enough for the next shipment. Each day keeps one label
for each bucket of stock around the target: the one with the least score,

    score = cost so far - stock_value[day] * stock.

A label right on the target has a bucket to itself, so a plan that follows the target is never crowded out.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from makebuy_ext.network.levels cimport level_of
from makebuy_ext.stop cimport stopped

import numpy as np

cdef double SPAN = 4.0  # days of output at the max rate that the buckets cover together: about one run's swing
cdef double ON_TARGET = 1e-7  # of a bucket's width
cdef double ROUNDING = 1e-11  # of the max rate; a stock this far below its least is a rounding error

cdef struct Label:
    double score
    double cost
    double stock
    double rate  # of the run that ends here
    Py_ssize_t start  # the day and bucket of the label that this run extends
    Py_ssize_t start_bucket

LABEL = np.dtype(
    [("score", "f8"), ("cost", "f8"), ("stock", "f8"), ("rate", "f8"), ("start", "p"), ("start_bucket", "p")]
)


@cython.final
cdef class BeamSearch:
    """The data of all firms, and the labels of one firm at a time."""

    cdef const Py_ssize_t[::1] level_count
    cdef const double[:, ::1] low_rate, top_rate, stop_cost
    cdef const double[:, :, ::1] cost_per_rate
    cdef const Py_ssize_t[:, ::1] longest
    cdef const double[::1] holding_cost, shortage_cost, initial_stock
    cdef const double[:, ::1] shipments, target_stock, stock_value
    cdef Label[:, ::1] labels  # by day and bucket; the last bucket is the target's
    cdef double[::1] least_stock, next_shipment
    cdef Py_ssize_t firm, horizon, buckets
    cdef double max_rate, buckets_per_unit, slack

    def __init__(self, machines, requirements, Py_ssize_t buckets):
        self.level_count = machines.level_count
        self.low_rate = machines.low_rate
        self.top_rate = machines.top_rate
        self.stop_cost = machines.stop_cost
        self.cost_per_rate = machines.cost_per_rate
        self.longest = requirements.longest
        self.holding_cost = requirements.holding_cost
        self.shortage_cost = requirements.shortage_cost
        self.initial_stock = requirements.initial_stock
        self.shipments = requirements.shipments
        self.target_stock = requirements.target_stock
        self.stock_value = requirements.stock_value
        self.horizon = self.shipments.shape[1] - 1
        self.buckets = buckets
        self.labels = np.empty((self.horizon + 1, buckets + 1), LABEL)
        self.least_stock = np.zeros(self.horizon + 1)
        self.next_shipment = np.zeros(self.horizon + 1)

    cdef void reset(self, Py_ssize_t firm) noexcept nogil:
        cdef Py_ssize_t day, bucket
        self.firm = firm
        self.max_rate = self.top_rate[firm, self.level_count[firm] - 1]
        self.buckets_per_unit = self.buckets / (SPAN * self.max_rate)
        self.slack = ROUNDING * self.max_rate
        for day in range(self.horizon + 1):
            self.least_stock[day] = 0
            for bucket in range(self.buckets + 1):
                self.labels[day, bucket].score = INFINITY
        for day in range(self.horizon, 0, -1):
            self.next_shipment[day - 1] = self.shipments[firm, day] or self.next_shipment[day]
        if self.shortage_cost[firm] == INFINITY:
            # Below this stock, not even the max rate would serve the later shipments.
            for day in range(self.horizon, 0, -1):
                self.least_stock[day - 1] = max(0.0, self.least_stock[day] + self.shipments[firm, day] - self.max_rate)
        self.labels[0, 0] = Label(score=0, cost=0, stock=self.initial_stock[firm], rate=0, start=0, start_bucket=0)

    cdef inline Py_ssize_t bucket_of(self, Py_ssize_t day, double stock) noexcept nogil:
        cdef double offset = (stock - self.target_stock[self.firm, day]) * self.buckets_per_unit
        if fabs(offset) > ON_TARGET:
            return <Py_ssize_t>min(max(offset + 0.5 * self.buckets, 0.0), self.buckets - 1.0)
        return self.buckets

    cdef inline double end_run(
        self, Py_ssize_t start, Py_ssize_t start_bucket, Py_ssize_t end, Py_ssize_t level, double rate, double stock,
        double cost,
    ) noexcept nogil:
        """Add a run's own cost and keep its label if it is the best of its bucket. Return how far it is behind that."""
        cdef Label* kept = &self.labels[end, self.bucket_of(end, stock)]
        cost += rate * self.cost_per_rate[self.firm, level, end - start]
        if end < self.horizon:
            cost += self.stop_cost[self.firm, level]
        cdef double score = cost - self.stock_value[self.firm, end] * stock
        if score < kept.score:
            kept[0] = Label(score=score, cost=cost, stock=stock, rate=rate, start=start, start_bucket=start_bucket)
        return score - kept.score

    cdef void extend_at_rate(
        self, Py_ssize_t start, Py_ssize_t bucket, Py_ssize_t level, double rate, Py_ssize_t longest
    ) noexcept nogil:
        """Try every length of run at one rate. A firm that may lose sales does so; any other stops short."""
        cdef double stock = self.labels[start, bucket].stock
        cdef double cost = self.labels[start, bucket].cost
        cdef Py_ssize_t end
        # A run that is behind by more than its stop can be overtaken by a fresh one, unless age makes it cheaper.
        cdef double dominated = self.stop_cost[self.firm, level] if rate == 0 or longest < self.horizon else INFINITY
        for end in range(start + 1, min(start + longest, self.horizon) + 1):
            cost += self.holding_cost[self.firm] * stock
            stock += rate - self.shipments[self.firm, end]
            if stock < self.least_stock[end] - self.slack:
                if self.shortage_cost[self.firm] == INFINITY:
                    return
                cost -= self.shortage_cost[self.firm] * stock
                stock = 0
            if self.end_run(start, bucket, end, level, rate, stock, cost) > dominated:
                return

    cdef void extend_to_fit(self, Py_ssize_t start, Py_ssize_t bucket, Py_ssize_t longest) noexcept nogil:
        """Try every length of run at the least rate that misses nothing, and at the rates that leave a useful stock."""
        cdef double idle_stock = self.labels[start, bucket].stock
        cdef double idle_cost = self.labels[start, bucket].cost
        cdef double least_rate = 0
        cdef double rate, days
        cdef Py_ssize_t end
        for end in range(start + 1, min(start + longest, self.horizon) + 1):
            days = end - start
            idle_cost += self.holding_cost[self.firm] * idle_stock
            idle_stock -= self.shipments[self.firm, end]
            least_rate = max(least_rate, (self.least_stock[end] - idle_stock) / days)
            if least_rate > self.max_rate + self.slack:
                return
            if least_rate > self.slack:
                self.end_fitted_run(start, bucket, end, min(least_rate, self.max_rate), idle_stock, idle_cost)
            rate = (self.target_stock[self.firm, end] - idle_stock) / days
            if least_rate + self.slack < rate < self.max_rate:
                self.end_fitted_run(start, bucket, end, rate, idle_stock, idle_cost)
            rate = (self.next_shipment[end] - idle_stock) / days
            if least_rate + self.slack < rate < self.max_rate:
                self.end_fitted_run(start, bucket, end, rate, idle_stock, idle_cost)

    cdef inline void end_fitted_run(
        self, Py_ssize_t start, Py_ssize_t bucket, Py_ssize_t end, double rate, double idle_stock, double idle_cost
    ) noexcept nogil:
        """The stock and cost given are those of the same days at rate 0."""
        cdef Py_ssize_t level = level_of(&self.top_rate[self.firm, 0], rate)
        cdef Py_ssize_t days = end - start
        cdef double holding = self.holding_cost[self.firm] * rate * 0.5 * days * (days - 1)
        self.end_run(start, bucket, end, level, rate, idle_stock + rate * days, idle_cost + holding)

    cdef void extend(self, Py_ssize_t start, Py_ssize_t bucket) noexcept nogil:
        cdef Py_ssize_t level, firm = self.firm
        self.extend_at_rate(start, bucket, 0, 0.0, self.horizon)
        for level in range(self.level_count[firm]):
            self.extend_at_rate(start, bucket, level, self.top_rate[firm, level], self.longest[firm, level])
            if self.low_rate[firm, level] > 0:
                self.extend_at_rate(start, bucket, level, self.low_rate[firm, level], self.longest[firm, level])
        # Fitted rates are lower than a level's top, so they wear less and may run for longer.
        self.extend_to_fit(start, bucket, 2 * self.longest[firm, 0])

    cdef bint forward(self, const unsigned char* stop) noexcept nogil:
        """Extend every label, day by day. Return False if stopped."""
        cdef Py_ssize_t start, bucket
        for start in range(self.horizon):
            if stopped(stop):
                return False
            for bucket in range(self.buckets + 1):
                if self.labels[start, bucket].score != INFINITY:
                    self.extend(start, bucket)
        return True

    cdef void backtrack(self, double[:, ::1] rate, unsigned char[:, ::1] ends) noexcept nogil:
        """Write the runs of the cheapest label on the last day, if there is one."""
        cdef Py_ssize_t bucket, day, chosen = -1, end = self.horizon
        cdef double cost = INFINITY
        cdef Label label
        for bucket in range(self.buckets + 1):
            label = self.labels[end, bucket]
            if label.score < INFINITY and label.cost < cost:
                chosen = bucket
                cost = label.cost
        while end > 0 and chosen >= 0:
            label = self.labels[end, chosen]
            for day in range(label.start + 1, end + 1):
                rate[self.firm, day] = label.rate
                ends[self.firm, day] = day == end
            end = label.start
            chosen = label.start_bucket


def cheapest_runs(
    machines, requirements, *, Py_ssize_t buckets, double[:, ::1] rate, unsigned char[:, ::1] ends,
    const Py_ssize_t[::1] firms, const unsigned char[::1] stop,
):
    cdef BeamSearch search = BeamSearch(machines, requirements, buckets)
    cdef Py_ssize_t index
    with nogil:
        for index in range(firms.shape[0]):
            search.reset(firms[index])
            if search.forward(&stop[0]):
                search.backtrack(rate, ends)
