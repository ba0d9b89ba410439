"""The paper's decoding of a chromosome, which has a gene for each firm and period, and the profit of the plan.

1. Runs. A period's rate starts at its first stop, and stops come at the optimal maintenance interval (the paper's
   Algorithm 1). A subcontractor's gene adds to the least rate that serves its own orders (its Heuristic 1).
2. Allocation. Spare output is shared among the outsourcers that would fall short (its Heuristic 2).
3. Repair. A subcontractor whose quote is above a buyer's reservation price stops selling to that buyer. A firm that
   breaks its participation constraint returns to its reference plan; an outsourcer then buys only what it would have
   lost, which always pays.

Steps 2 and 3 repeat until nothing is broken. Each repeat bars a pair or settles a firm for good, so they end.
No stock is simulated: a unit made on day t adds holding_cost * (H - t), and one shipped that day saves as much.
"""

cimport cython
from libc.math cimport INFINITY, isnan, pow

from makebuy_ext.network.levels cimport level_of

import numpy as np

cdef double NEARLY_WHOLE = 1e-9  # a quantity this close below a whole number counts as that number
cdef double LARGEST_INTEGER = 1e18  # that fits a long long; a larger double is whole anyway

cdef struct Request:
    double wanted
    double reservation_price
    Py_ssize_t buyer
    Py_ssize_t period

cdef struct Delivery:
    double quantity
    Py_ssize_t seller
    Py_ssize_t buyer
    Py_ssize_t period

REQUEST = np.dtype([("wanted", "f8"), ("reservation_price", "f8"), ("buyer", "p"), ("period", "p")])
DELIVERY = np.dtype([("quantity", "f8"), ("seller", "p"), ("buyer", "p"), ("period", "p")])


cdef inline double whole_units(double quantity) noexcept nogil:
    """The floor of a quantity that is not negative; libm's floor is a call on the baseline x86-64."""
    return <double>(<long long>(quantity + NEARLY_WHOLE)) if quantity < LARGEST_INTEGER else quantity


cdef inline void accumulate(double* made, double rate, int days) noexcept nogil:
    cdef double before = made[0]
    cdef int day
    for day in range(1, days + 1):
        made[day] = before + rate * day


@cython.final
cdef class Decoder:
    """The network's data and scratch space for one chromosome, so each thread needs its own."""

    # By firm, and then by level or day.
    cdef const Py_ssize_t[::1] level_count, buyers, sellers, first_period
    cdef const double[::1] shape, holding_cost, margin, price, lost_unit_cost, given_quote, least_quote
    cdef const double[::1] fixed_profit, reference_profit
    cdef const double[:, ::1] top_rate, stop_cost, scale, interval_factor, owed, least_made, reference_made
    cdef const double[:, :, ::1] cost_per_rate
    # By period.
    cdef const Py_ssize_t[::1] owner, period_end
    cdef const double[::1] reference_shortfall
    # By delivery day: the outsourcers' periods that end on it.
    cdef const Py_ssize_t[::1] delivery_day, first_order, order_period
    cdef Py_ssize_t horizon

    cdef double[::1] made  # by day: the output so far of the firm in hand
    cdef double[::1] own_profit  # by firm: without any trade
    cdef double[::1] trade_profit  # by firm: what trade adds to that
    cdef double[::1] quote, delivered
    cdef double[::1] asking_price  # by firm: buyers whose reservation price is below it are barred
    cdef unsigned char[::1] reverted  # by firm: it follows its reference plan
    cdef double[::1] shortfall  # by period: the whole units that an outsourcer lacks
    cdef double[:, ::1] spare  # by delivery day and firm: the most that it can have sold by then
    cdef Request[::1] requests  # of the day in hand
    cdef Delivery[::1] deliveries
    cdef Py_ssize_t delivery_count
    cdef double[:, ::1] run_rate  # filled only when recording
    cdef bint recording

    def __init__(self, machines, firms, periods, delivery_days):
        self.level_count = machines.level_count
        self.top_rate = machines.top_rate
        self.stop_cost = machines.stop_cost
        self.cost_per_rate = machines.cost_per_rate
        self.buyers = firms.buyers
        self.sellers = firms.sellers
        self.first_period = firms.first_period
        self.shape = firms.shape
        self.holding_cost = firms.holding_cost
        self.margin = firms.margin
        self.price = firms.price
        self.lost_unit_cost = firms.lost_unit_cost
        self.given_quote = firms.given_quote
        self.least_quote = firms.least_quote
        self.fixed_profit = firms.fixed_profit
        self.reference_profit = firms.reference_profit
        self.scale = firms.scale
        self.interval_factor = firms.interval_factor
        self.owed = firms.owed
        self.least_made = firms.least_made
        self.reference_made = firms.reference_made
        self.owner = periods.owner
        self.period_end = periods.end
        self.reference_shortfall = periods.reference_shortfall
        self.delivery_day = delivery_days.day
        self.first_order = delivery_days.first_order
        self.order_period = delivery_days.order_period
        self.horizon = self.owed.shape[1] - 1

        size = len(self.shape)
        self.made = np.zeros(self.horizon + 1)
        self.own_profit = np.zeros(size)
        self.trade_profit = np.zeros(size)
        self.quote = np.zeros(size)
        self.delivered = np.zeros(size)
        self.asking_price = np.zeros(size)
        self.reverted = np.zeros(size, np.uint8)
        self.shortfall = np.zeros(len(self.owner))
        self.spare = np.zeros((len(self.delivery_day), size))
        self.requests = np.empty(size, REQUEST)
        self.deliveries = np.empty(len(self.sellers) * len(self.order_period), DELIVERY)

    def fitness(self, const double[:, ::1] population, double[::1] profits):
        cdef Py_ssize_t row
        self.recording = False
        with nogil:
            for row in range(population.shape[0]):
                profits[row] = self.total_profit(population[row])

    def decode(self, const double[::1] genes):
        self.run_rate = np.full((len(self.shape), self.horizon + 1), np.nan)
        self.recording = True
        self.total_profit(genes)
        deliveries = self.deliveries.base[:self.delivery_count].copy()
        return np.array(self.run_rate), np.array(self.reverted, bool), deliveries

    cdef double total_profit(self, const double[::1] genes) noexcept nogil:
        cdef Py_ssize_t index, firm
        cdef double total = 0
        for index in range(self.buyers.shape[0]):
            self.plan_runs(self.buyers[index], genes, False)
            self.find_shortfalls(self.buyers[index])
        for index in range(self.sellers.shape[0]):
            self.plan_runs(self.sellers[index], genes, True)
            self.find_spare(self.sellers[index])
        self.allocate()
        while self.repair_sellers() or self.repair_buyers():
            self.allocate()
        for firm in range(self.own_profit.shape[0]):
            total += self.own_profit[firm] + self.trade_profit[firm]
        return total

    cdef void plan_runs(self, Py_ssize_t firm, const double[::1] genes, bint selling) noexcept nogil:
        """Fill ``made`` with cumulative output, and set the firm's profit before shortages and trade."""
        cdef Py_ssize_t period, level, days, due, end, start = 0
        cdef double rate, cost = 0
        cdef double max_rate = self.top_rate[firm, self.level_count[firm] - 1]
        for period in range(self.first_period[firm], self.first_period[firm + 1]):
            due = self.period_end[period]
            if start >= due:
                continue
            rate = genes[period] * max_rate
            if selling:
                rate = min(max_rate, rate + self.least_rate(firm, start, due))
            level = level_of(&self.top_rate[firm, 0], rate)
            days = self.maintenance_interval(firm, level, rate, due - start)
            while start < due:
                end = min(start + days, self.horizon)
                if selling and end > due:
                    end = self.safe_end(firm, period, start, end, rate)
                accumulate(&self.made[start], rate, end - start)
                cost += self.run_cost(firm, level, start, end, rate)
                if self.recording:
                    self.run_rate[firm, end] = rate
                start = end
        self.own_profit[firm] = self.fixed_profit[firm] - cost
        self.reverted[firm] = False

    cdef inline double least_rate(self, Py_ssize_t firm, Py_ssize_t start, Py_ssize_t due) noexcept nogil:
        """The rate that serves a subcontractor's own orders. Output beyond the reference plan's is for sale."""
        cdef double credited = min(self.made[start], self.reference_made[firm, start])
        return max(0.0, self.reference_made[firm, due] - credited) / (due - start)

    cdef inline Py_ssize_t maintenance_interval(
        self, Py_ssize_t firm, Py_ssize_t level, double rate, Py_ssize_t rest_of_period
    ) noexcept nogil:
        """The days between stops that cost least per day, rounded."""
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
        """Find what an outsourcer lacks at each due day, and charge it as lost."""
        cdef Py_ssize_t period, due
        cdef double missing, lost = 0
        cdef double loss = self.price[firm] + self.lost_unit_cost[firm]
        for period in range(self.first_period[firm], self.first_period[firm + 1]):
            due = self.period_end[period]
            missing = max(0.0, self.owed[firm, due] - self.made[due] - lost)
            lost += missing
            self.shortfall[period] = whole_units(missing)
            self.own_profit[firm] -= missing * (loss + self.holding_cost[firm] * (self.horizon - due))

    cdef void find_spare(self, Py_ssize_t firm) noexcept nogil:
        """The most that the firm can have sold by each delivery day: its least stock from then on.

        Stock falls only on the firm's own due days, so no other later day needs looking at.
        """
        cdef Py_ssize_t index, day, due
        cdef Py_ssize_t period = self.first_period[firm + 1] - 1
        cdef double least = INFINITY
        for index in range(self.delivery_day.shape[0] - 1, -1, -1):
            day = self.delivery_day[index]
            while period >= self.first_period[firm] and self.period_end[period] > day:
                due = self.period_end[period]
                least = min(least, self.made[due] - self.owed[firm, due])
                period -= 1
            self.spare[index, firm] = whole_units(max(0.0, min(least, self.made[day] - self.owed[firm, day])))
        self.asking_price[firm] = self.least_quote[firm]

    cdef void allocate(self) noexcept nogil:
        """Serve the nearest due day first, delivering on the day. ``trade_profit`` gets all but the payments."""
        cdef Py_ssize_t index, position, seller, count, days_left
        cdef double open_units, available, given
        self.delivery_count = 0
        for index in range(self.trade_profit.shape[0]):
            self.trade_profit[index] = self.delivered[index] = 0
        for index in range(self.delivery_day.shape[0]):
            count = self.gather_requests(index, &open_units)
            days_left = self.horizon - self.delivery_day[index]
            for position in range(self.sellers.shape[0]):
                if open_units == 0:
                    break
                seller = self.sellers[position]
                available = self.spare[index, seller] - self.delivered[seller]
                if available > 0 and not self.reverted[seller]:
                    given = self.share_out(count, seller, available)
                    open_units -= given
                    self.delivered[seller] += given
                    self.trade_profit[seller] += given * self.holding_cost[seller] * days_left

    cdef inline Py_ssize_t gather_requests(self, Py_ssize_t index, double* units) noexcept nogil:
        """Fill ``requests`` for one delivery day. Return how many there are, and put their total into ``units``."""
        cdef Py_ssize_t order, period, buyer, count = 0
        cdef double wanted
        units[0] = 0
        for order in range(self.first_order[index], self.first_order[index + 1]):
            period = self.order_period[order]
            buyer = self.owner[period]
            wanted = self.shortfall[period]
            self.requests[count] = Request(
                wanted=wanted, reservation_price=self.lost_unit_cost[buyer], buyer=buyer, period=period
            )
            units[0] += wanted
            # An empty request is overwritten by the next, which is faster than a branch.
            count += wanted > 0
        return count

    cdef inline double share_out(self, Py_ssize_t count, Py_ssize_t seller, double available) noexcept nogil:
        """Share among the day's buyers that accept the price, in proportion to what they still want."""
        cdef Request* requests = &self.requests[0]
        cdef Py_ssize_t index
        cdef double asking_price = self.asking_price[seller]
        cdef double total = 0
        cdef double given, left, wanted, units
        for index in range(count):
            if asking_price <= requests[index].reservation_price:
                total += requests[index].wanted
        given = left = min(available, total)
        for index in range(count):
            wanted = requests[index].wanted
            if left > 0 and wanted > 0 and asking_price <= requests[index].reservation_price:
                # Sharing what is left among those who are left makes the rounded shares add up.
                units = left if wanted == total else whole_units(left * wanted / total)
                total -= wanted
                left -= units
                if units > 0:
                    self.deliver(seller, &requests[index], units)
        return given

    cdef inline void deliver(self, Py_ssize_t seller, Request* request, double units) noexcept nogil:
        request.wanted -= units
        self.trade_profit[request.buyer] += units * (self.price[request.buyer] + request.reservation_price)
        self.deliveries[self.delivery_count] = Delivery(
            quantity=units, seller=seller, buyer=request.buyer, period=request.period
        )
        self.delivery_count += 1

    cdef bint repair_sellers(self) noexcept nogil:
        """Set the quotes and add the payments to ``trade_profit``. Return True if goods must be allocated again."""
        cdef Py_ssize_t index, seller, buyer
        cdef double extra_cost, sold
        cdef bint changed = False
        for index in range(self.sellers.shape[0]):
            seller = self.sellers[index]
            sold = self.delivered[seller]
            extra_cost = self.reference_profit[seller] - self.own_profit[seller] - self.trade_profit[seller]
            self.quote[seller] = self.least_quote[seller]
            if isnan(self.given_quote[seller]) and sold > 0:
                self.quote[seller] = max(self.quote[seller], (1 + self.margin[seller]) * extra_cost / sold)
            elif self.quote[seller] * sold < extra_cost:
                self.revert(seller)
                changed |= sold > 0
            self.trade_profit[seller] += self.quote[seller] * sold
        for index in range(self.delivery_count):
            seller = self.deliveries[index].seller
            buyer = self.deliveries[index].buyer
            self.trade_profit[buyer] -= self.quote[seller] * self.deliveries[index].quantity
            if self.quote[seller] > self.lost_unit_cost[buyer]:
                self.asking_price[seller] = self.quote[seller]
                changed = True
        return changed

    cdef bint repair_buyers(self) noexcept nogil:
        """Return each outsourcer that loses to its reference plan. Return True if there was one."""
        cdef Py_ssize_t index, buyer, period
        cdef double profit
        cdef bint changed = False
        for index in range(self.buyers.shape[0]):
            buyer = self.buyers[index]
            profit = self.own_profit[buyer] + self.trade_profit[buyer]
            if not self.reverted[buyer] and profit < self.reference_profit[buyer]:
                self.revert(buyer)
                for period in range(self.first_period[buyer], self.first_period[buyer + 1]):
                    self.shortfall[period] = self.reference_shortfall[period]
                changed = True
        return changed

    cdef inline void revert(self, Py_ssize_t firm) noexcept nogil:
        self.reverted[firm] = True
        self.own_profit[firm] = self.reference_profit[firm]
