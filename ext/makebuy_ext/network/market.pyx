# What a unit is worth to a firm on each day, and which orders its output goes to, given what each order would pay.
#
# A unit in stock on day t is either sent to an order due that day, or kept:
#
#     value[t] = max(value[t + 1] - holding cost, price of any order of day t that the firm may serve)
#
# and a unit left at the end is worth nothing. With a softness above 0 the max is a log-sum-exp, and stock is split
# among near ties. That keeps supply from jumping between orders on the smallest change of price.

cimport cython
from libc.math cimport exp, log

# A choice this many softnesses behind the best gets no share.
cdef double NEGLIGIBLE = 12.0


@cython.final
cdef class Outlets:
    """For each firm, in order of day, the orders that it may serve."""

    cdef const Py_ssize_t[::1] first, day
    cdef const double[::1] holding_cost, initial_stock
    cdef double[::1] share
    """The fraction of the day's stock that goes to each outlet."""

    cdef void appraise(
        self, Py_ssize_t firm, const double[::1] price, double softness, double[:, ::1] value
    ) noexcept nogil:
        cdef Py_ssize_t day, begin, end = self.first[firm + 1]
        cdef double kept = 0
        for day in range(value.shape[1] - 1, 0, -1):
            begin = end
            while begin > self.first[firm] and self.day[begin - 1] == day:
                begin -= 1
            value[firm, day] = self.choose(begin, end, kept, price, softness) if begin < end else kept
            kept = value[firm, day] - self.holding_cost[firm]
            end = begin
        value[firm, 0] = kept

    cdef inline double choose(
        self, Py_ssize_t begin, Py_ssize_t end, double kept, const double[::1] price, double softness
    ) noexcept nogil:
        cdef Py_ssize_t outlet
        cdef double best = kept, total
        for outlet in range(begin, end):
            best = max(best, price[outlet])
        if softness == 0:
            return best
        total = weight((best - kept) / softness)
        for outlet in range(begin, end):
            self.share[outlet] = weight((best - price[outlet]) / softness)
            total += self.share[outlet]
        if total == 1:
            return best
        for outlet in range(begin, end):
            self.share[outlet] /= total
        return best + softness * log(total)

    cdef void ship(self, Py_ssize_t firm, const double[:, ::1] rate, double[::1] flow) noexcept nogil:
        cdef Py_ssize_t outlet, day = 0
        cdef double stock = self.initial_stock[firm], available = 0
        for outlet in range(self.first[firm], self.first[firm + 1]):
            if day < self.day[outlet]:
                while day < self.day[outlet]:
                    day += 1
                    stock += rate[firm, day]
                available = stock
            flow[outlet] = available * self.share[outlet]
            stock -= flow[outlet]


cdef inline double weight(double behind) noexcept nogil:
    return 0.0 if behind > NEGLIGIBLE else 1.0 if behind == 0 else exp(-behind)


cdef Outlets unpack(outlets, double[::1] share):
    cdef Outlets unpacked = Outlets()
    unpacked.first, unpacked.day, unpacked.holding_cost, unpacked.initial_stock = outlets
    unpacked.share = share
    return unpacked


def appraise(
    outlets, const double[::1] price, const double[::1] softness, double[:, ::1] value, double[::1] share, firms
):
    cdef Outlets market = unpack(outlets, share)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            market.appraise(firm, price, softness[firm], value)


def ship(outlets, const double[:, ::1] rate, double[::1] share, double[::1] flow, firms):
    cdef Outlets market = unpack(outlets, share)
    cdef Py_ssize_t firm, first = firms.start, last = firms.stop
    with nogil:
        for firm in range(first, last):
            market.ship(firm, rate, flow)
