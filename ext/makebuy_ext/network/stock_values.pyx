"""What a unit in stock is worth to a firm on each day, and where its output goes, given a price for each order.

A destination is an order that the firm may serve. A unit in stock on day t is either sent to one due that day, or kept:

    value[t] = max(value[t + 1] - holding cost, price of any destination of day t)

A unit left at the end is worth nothing. At a temperature above 0 the max is smoothed to a log-sum-exp, and stock is
split among near ties by the softmax. That keeps supply from jumping between orders on the smallest change of price.
"""

cimport cython
from libc.math cimport exp, log

cdef double NEGLIGIBLE = 12.0  # temperatures behind the best; such a choice would get under 1 / 100,000 of the stock


cdef inline double softmax_weight(double behind) noexcept nogil:
    if behind > NEGLIGIBLE:
        return 0.0
    return 1.0 if behind == 0 else exp(-behind)


@cython.final
cdef class Allocation:
    """The firms' destinations, and the share of the day's stock that goes to each."""

    cdef const Py_ssize_t[::1] first, day
    cdef const double[::1] holding_cost, initial_stock
    cdef double[::1] share

    def __init__(self, destinations, double[::1] share):
        self.first = destinations.first
        self.day = destinations.day
        self.holding_cost = destinations.holding_cost
        self.initial_stock = destinations.initial_stock
        self.share = share

    cdef void value_backwards(
        self, Py_ssize_t firm, const double[::1] price, double temperature, double[:, ::1] value
    ) noexcept nogil:
        cdef Py_ssize_t day, begin
        cdef Py_ssize_t end = self.first[firm + 1]
        cdef double if_kept = 0
        for day in range(value.shape[1] - 1, 0, -1):
            begin = end
            while begin > self.first[firm] and self.day[begin - 1] == day:
                begin -= 1
            value[firm, day] = self.smooth_max(begin, end, if_kept, price, temperature) if begin < end else if_kept
            if_kept = value[firm, day] - self.holding_cost[firm]
            end = begin
        value[firm, 0] = if_kept

    cdef inline double smooth_max(
        self, Py_ssize_t begin, Py_ssize_t end, double if_kept, const double[::1] price, double temperature
    ) noexcept nogil:
        """Choose between keeping a unit and one day's destinations, and set their shares."""
        cdef Py_ssize_t destination
        cdef double best = if_kept
        for destination in range(begin, end):
            best = max(best, price[destination])
        if temperature == 0:
            return best
        cdef double total = softmax_weight((best - if_kept) / temperature)
        for destination in range(begin, end):
            self.share[destination] = softmax_weight((best - price[destination]) / temperature)
            total += self.share[destination]
        if total == 1:
            return best
        for destination in range(begin, end):
            self.share[destination] /= total
        return best + temperature * log(total)

    cdef void ship_forwards(self, Py_ssize_t firm, const double[:, ::1] rate, double[::1] flow) noexcept nogil:
        cdef Py_ssize_t destination
        cdef Py_ssize_t day = 0
        cdef double stock = self.initial_stock[firm]
        cdef double available = 0
        for destination in range(self.first[firm], self.first[firm + 1]):
            while day < self.day[destination]:
                day += 1
                stock += rate[firm, day]
                available = stock
            flow[destination] = available * self.share[destination]
            stock -= flow[destination]


def value_stock(
    destinations, *, const double[::1] price, const double[::1] temperature, double[:, ::1] value, double[::1] share,
    firms,
):
    cdef Allocation allocation = Allocation(destinations, share)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            allocation.value_backwards(firm, price, temperature[firm], value)


def ship_stock(destinations, *, const double[:, ::1] rate, double[::1] share, double[::1] flow, firms):
    cdef Allocation allocation = Allocation(destinations, share)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            allocation.ship_forwards(firm, rate, flow)
