# The paper's decoding of a chromosome, which has a gene for each firm and period, and the profit of the plan.
#
# 1. Each firm's runs: a period's rate starts at its first stop, and stops follow Algorithm 1. A subcontractor's gene
#    adds to the least rate that serves its own orders (Heuristic 1).
# 2. Heuristic 2 shares spare output among the outsourcers that would fall short.
# 3. Where that breaks rule 31, the subcontractor stops selling to those it is too dear for. Where it breaks rule 30,
#    the firm returns to its reference plan; an outsourcer then only buys what it would have lost, which always pays.
#    Steps 2 and 3 repeat until nothing is broken. Each repeat bars a pair or settles a firm for good, so they end.
#
# No stock is simulated: a unit made on day t adds holding_cost * (H - t), and one shipped that day saves as much.

cimport cython
from libc.math cimport INFINITY, isnan, pow

import numpy as np

cdef double RATE_TOLERANCE = 1e-9
# Quantities this close below a whole number count as that number.
cdef double WHOLE = 1e-9

cdef struct Bid:
    double wanted
    double limit
    Py_ssize_t buyer
    Py_ssize_t period

cdef struct Trade:
    double quantity
    Py_ssize_t seller
    Py_ssize_t buyer
    Py_ssize_t period

BID = np.dtype([("wanted", "f8"), ("limit", "f8"), ("buyer", "p"), ("period", "p")])
TRADE = np.dtype([("quantity", "f8"), ("seller", "p"), ("buyer", "p"), ("period", "p")])


cdef inline double whole_units(double quantity) noexcept nogil:
    """The floor of a quantity that is not negative; libm's floor is a call on the baseline x86-64."""
    return <double>(<long long>(quantity + WHOLE)) if quantity < 1e18 else quantity


cdef inline void accumulate(double* made, double rate, int days) noexcept nogil:
    cdef double before = made[0]
    cdef int day
    for day in range(1, days + 1):
        made[day] = before + rate * day


@cython.final
cdef class Decoder:
    """Holds scratch space, so each thread needs its own."""

    cdef const Py_ssize_t[::1] level_count
    cdef const double[:, ::1] top_rate, stop_cost
    cdef const double[:, :, ::1] cost_per_rate
    # By firm.
    cdef const Py_ssize_t[::1] buyers, sellers, first_period
    cdef const double[::1] shape, holding_cost, margin, price, lost_unit_cost, given_quote, least_quote
    cdef const double[::1] fixed_profit, reference_profit
    cdef const double[:, ::1] scale, interval_factor, owed, least_made, reference_made
    # By period.
    cdef const Py_ssize_t[::1] owner, period_end
    cdef const double[::1] reference_request
    # By market day: the outsourcers' periods that end on it.
    cdef const Py_ssize_t[::1] market_day, first_order, order_period

    cdef double[::1] made, profit, quote, asking, delivered, balance, request
    cdef double[:, ::1] spare
    cdef unsigned char[::1] reverted
    cdef double[:, ::1] run_rate
    cdef Bid[::1] bids
    cdef Trade[::1] trade
    cdef Py_ssize_t horizon, trades
    cdef bint recording

    def __init__(self, machines, firms, periods, market):
        self.level_count, _, self.top_rate, self.stop_cost, self.cost_per_rate = machines
        self.buyers, self.sellers, self.first_period, self.shape, self.holding_cost, self.margin = firms[:6]
        self.price, self.lost_unit_cost, self.given_quote, self.least_quote = firms[6:10]
        self.fixed_profit, self.reference_profit = firms[10:12]
        self.scale, self.interval_factor, self.owed, self.least_made, self.reference_made = firms[12:]
        self.owner, self.period_end, self.reference_request = periods
        self.market_day, self.first_order, self.order_period = market

        size = len(self.shape)
        self.horizon = self.owed.shape[1] - 1
        self.made = np.zeros(self.horizon + 1)
        self.profit, self.quote, self.asking, self.delivered, self.balance = np.zeros((5, size))
        self.request = np.zeros(len(self.owner))
        self.spare = np.zeros((len(self.market_day), size))
        self.reverted = np.zeros(size, np.uint8)
        self.bids = np.empty(size, BID)
        self.trade = np.empty(len(self.sellers) * len(self.order_period), TRADE)

    def fitness(self, const double[:, ::1] population, double[::1] profits):
        cdef Py_ssize_t row
        self.recording = False
        with nogil:
            for row in range(population.shape[0]):
                profits[row] = self.settle(population[row])

    def decode(self, const double[::1] genes):
        self.run_rate = np.full((len(self.shape), self.horizon + 1), np.nan)
        self.recording = True
        self.settle(genes)
        trades = self.trade.base[:self.trades].copy()
        reverted = np.array(self.reverted, bool)
        return np.array(self.run_rate), reverted, trades["seller"], trades["period"], trades["quantity"]

    cdef double settle(self, const double[::1] genes) noexcept nogil:
        cdef Py_ssize_t index, firm
        cdef double total = 0
        for index in range(self.buyers.shape[0]):
            self.plan_runs(self.buyers[index], genes, False)
            self.find_shortfalls(self.buyers[index])
        for index in range(self.sellers.shape[0]):
            self.plan_runs(self.sellers[index], genes, True)
            self.find_spare(self.sellers[index])
        self.allocate()
        while self.correct_sellers() or self.correct_buyers():
            self.allocate()
        for firm in range(self.profit.shape[0]):
            total += self.profit[firm] + self.balance[firm]
        return total

    cdef void plan_runs(self, Py_ssize_t firm, const double[::1] genes, bint selling) noexcept nogil:
        """Fills ``made`` with cumulative output, and sets the firm's profit before shortages and trade."""
        cdef Py_ssize_t period, level, days, due, end, start = 0
        cdef double rate, cost = 0, max_rate = self.top_rate[firm, self.level_count[firm] - 1]
        for period in range(self.first_period[firm], self.first_period[firm + 1]):
            due = self.period_end[period]
            if start >= due:
                continue
            rate = genes[period] * max_rate
            if selling:
                rate = min(max_rate, rate + self.least_rate(firm, start, due))
            level = 0
            while rate > self.top_rate[firm, level] * (1 + RATE_TOLERANCE):
                level += 1
            days = self.interval(firm, level, rate, due - start)
            while start < due:
                end = min(start + days, self.horizon)
                if selling and end > due:
                    end = self.safe_end(firm, period, start, end, rate)
                accumulate(&self.made[start], rate, end - start)
                cost += self.run_cost(firm, level, start, end, rate)
                if self.recording:
                    self.run_rate[firm, end] = rate
                start = end
        self.profit[firm] = self.fixed_profit[firm] - cost
        self.reverted[firm] = False

    cdef inline double least_rate(self, Py_ssize_t firm, Py_ssize_t start, Py_ssize_t due) noexcept nogil:
        """Heuristic 1. Output beyond the reference plan's is for sale, so it does not count towards own orders."""
        cdef double credited = min(self.made[start], self.reference_made[firm, start])
        return max(0.0, self.reference_made[firm, due] - credited) / (due - start)

    cdef inline Py_ssize_t interval(
        self, Py_ssize_t firm, Py_ssize_t level, double rate, Py_ssize_t rest_of_period
    ) noexcept nogil:
        """Algorithm 1."""
        if rate == 0 or self.interval_factor[firm, level] == INFINITY:
            return rest_of_period
        cdef double days = self.scale[firm, level] * pow(self.interval_factor[firm, level] / rate, 1 / self.shape[firm])
        return max(1, <Py_ssize_t>(min(days, <double>self.horizon) + 0.5))

    cdef inline Py_ssize_t safe_end(
        self, Py_ssize_t firm, Py_ssize_t period, Py_ssize_t start, Py_ssize_t end, double rate
    ) noexcept nogil:
        """A run into later periods ends at a due day if going on at its rate would doom one of the firm's orders."""
        cdef Py_ssize_t day
        while self.period_end[period] < end:
            day = min(self.period_end[period + 1], end)
            if self.made[start] + rate * (day - start) < self.least_made[firm, day]:
                return self.period_end[period]
            period += 1
        return end

    cdef inline double run_cost(
        self, Py_ssize_t firm, Py_ssize_t level, Py_ssize_t start, Py_ssize_t end, double rate
    ) noexcept nogil:
        cdef double unit_days = (end - start) * (self.horizon - 0.5 * (start + 1 + end))
        cdef double cost = rate * (self.cost_per_rate[firm, level, end - start] + self.holding_cost[firm] * unit_days)
        return cost + self.stop_cost[firm, level] if end < self.horizon else cost

    cdef void find_shortfalls(self, Py_ssize_t firm) noexcept nogil:
        cdef Py_ssize_t period, due
        cdef double missing, lost = 0, loss = self.price[firm] + self.lost_unit_cost[firm]
        for period in range(self.first_period[firm], self.first_period[firm + 1]):
            due = self.period_end[period]
            missing = max(0.0, self.owed[firm, due] - self.made[due] - lost)
            lost += missing
            self.request[period] = whole_units(missing)
            self.profit[firm] -= missing * (loss + self.holding_cost[firm] * (self.horizon - due))

    cdef void find_spare(self, Py_ssize_t firm) noexcept nogil:
        """The most that the firm can have sold by each market day: its least stock from then on.

        Stock falls only on the firm's own due days, so no other later day needs looking at.
        """
        cdef Py_ssize_t index, day, period = self.first_period[firm + 1] - 1
        cdef double least = INFINITY
        for index in range(self.market_day.shape[0] - 1, -1, -1):
            day = self.market_day[index]
            while period >= self.first_period[firm] and self.period_end[period] > day:
                least = min(least, self.made[self.period_end[period]] - self.owed[firm, self.period_end[period]])
                period -= 1
            self.spare[index, firm] = whole_units(max(0.0, min(least, self.made[day] - self.owed[firm, day])))
        self.asking[firm] = self.least_quote[firm]

    cdef void allocate(self) noexcept nogil:
        """Heuristic 2: the nearest due day first, delivered on the day. ``balance`` gets all but the payments."""
        cdef Py_ssize_t index, position, seller, count
        cdef double open_units, available, given
        self.trades = 0
        for index in range(self.balance.shape[0]):
            self.balance[index] = self.delivered[index] = 0
        for index in range(self.market_day.shape[0]):
            count = self.gather_bids(index, &open_units)
            for position in range(self.sellers.shape[0]):
                if open_units == 0:
                    break
                seller = self.sellers[position]
                available = self.spare[index, seller] - self.delivered[seller]
                if available > 0 and not self.reverted[seller]:
                    given = self.share_out(count, seller, available)
                    open_units -= given
                    self.delivered[seller] += given
                    self.balance[seller] += given * self.holding_cost[seller] * (self.horizon - self.market_day[index])

    cdef inline Py_ssize_t gather_bids(self, Py_ssize_t index, double* units) noexcept nogil:
        """Fills ``bids`` with a market day's requests. Returns how many there are, and their total in ``units``."""
        cdef Py_ssize_t order, period, buyer, count = 0
        units[0] = 0
        for order in range(self.first_order[index], self.first_order[index + 1]):
            period = self.order_period[order]
            buyer = self.owner[period]
            self.bids[count] = Bid(self.request[period], self.lost_unit_cost[buyer], buyer, period)
            units[0] += self.request[period]
            count += self.request[period] > 0
        return count

    cdef inline double share_out(self, Py_ssize_t count, Py_ssize_t seller, double available) noexcept nogil:
        """Among the day's buyers that accept the quote, in proportion to what they still want."""
        cdef Bid* bids = &self.bids[0]
        cdef Py_ssize_t index
        cdef double total = 0, given, left, wanted, units, asking = self.asking[seller]
        for index in range(count):
            if asking <= bids[index].limit:
                total += bids[index].wanted
        given = left = min(available, total)
        for index in range(count):
            wanted = bids[index].wanted
            if left > 0 and wanted > 0 and asking <= bids[index].limit:
                # Sharing what is left among those who are left makes the rounded shares add up.
                units = left if wanted == total else whole_units(left * wanted / total)
                total -= wanted
                left -= units
                if units > 0:
                    self.deliver(seller, &bids[index], units)
        return given

    cdef inline void deliver(self, Py_ssize_t seller, Bid* bid, double units) noexcept nogil:
        bid.wanted -= units
        self.balance[bid.buyer] += units * (self.price[bid.buyer] + bid.limit)
        self.trade[self.trades] = Trade(units, seller, bid.buyer, bid.period)
        self.trades += 1

    cdef bint correct_sellers(self) noexcept nogil:
        """Sets the quotes and adds the payments to ``balance``. True if the goods must be allocated again."""
        cdef Py_ssize_t index, seller, buyer
        cdef double extra_cost
        cdef bint changed = False
        for index in range(self.sellers.shape[0]):
            seller = self.sellers[index]
            extra_cost = self.reference_profit[seller] - self.profit[seller] - self.balance[seller]
            self.quote[seller] = self.least_quote[seller]
            if isnan(self.given_quote[seller]) and self.delivered[seller] > 0:
                self.quote[seller] = max(
                    self.quote[seller], (1 + self.margin[seller]) * extra_cost / self.delivered[seller]
                )
            elif self.quote[seller] * self.delivered[seller] < extra_cost:
                self.revert(seller)
                changed |= self.delivered[seller] > 0
            self.balance[seller] += self.quote[seller] * self.delivered[seller]
        for index in range(self.trades):
            seller, buyer = self.trade[index].seller, self.trade[index].buyer
            self.balance[buyer] -= self.quote[seller] * self.trade[index].quantity
            if self.quote[seller] > self.lost_unit_cost[buyer]:
                self.asking[seller] = self.quote[seller]
                changed = True
        return changed

    cdef bint correct_buyers(self) noexcept nogil:
        cdef Py_ssize_t index, buyer, period
        cdef bint changed = False
        for index in range(self.buyers.shape[0]):
            buyer = self.buyers[index]
            if not self.reverted[buyer] and self.profit[buyer] + self.balance[buyer] < self.reference_profit[buyer]:
                self.revert(buyer)
                for period in range(self.first_period[buyer], self.first_period[buyer + 1]):
                    self.request[period] = self.reference_request[period]
                changed = True
        return changed

    cdef inline void revert(self, Py_ssize_t firm) noexcept nogil:
        self.reverted[firm] = True
        self.profit[firm] = self.reference_profit[firm]
