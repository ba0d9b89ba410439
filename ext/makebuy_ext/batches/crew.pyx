"""Plans a crew of suppliers afresh over a window of periods, while everyone else keeps their calendar.

At the Lagrangian prices, a plan costs the lower bound plus two kinds of loss, neither ever negative:

    regret    of each choice a supplier makes: net cost + ahead[next free] - ahead[now]   (see `pricing`)
    misfit    of each period: its true cost less its cost at those prices

The dynamic programme goes forward through the window and minimises regret + weight * misfit. Since losses only add up,
a partial plan far behind the present one is dropped early. Misfit needs a transportation problem, so it is first
bounded from below by cuts: any prices give a bound on a period's cost that is a sum over its batches. Cut 0 is that of
the Lagrangian prices; the others, at higher and lower prices, see shortage and waste.

With a weight of 1, no noise, an endless allowance and a beam that is never thinned, the answer is exact.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

import numpy as np

from makebuy_ext.batches.beam cimport Beam
from makebuy_ext.batches.ledger cimport Ledger
from makebuy_ext.rng cimport random_unit
from makebuy_ext.stop cimport stopped

CUT_COUNT = CUTS

# What one step here costs in the steps that `Transport` counts, so that effort is roughly time.
cdef enum:
    STEP = 4

BOUNDS = np.dtype([("cut", np.float64, CUTS)])
OPTION = np.dtype(
    [("bounds", BOUNDS), ("regret", np.float64), ("net", np.float64), ("free", np.intc), ("pattern", np.int16)],
    align=True,
)


cdef class Crew:
    def __init__(self, Ledger ledger, Beam beam, cuts, cut_base, stop, Py_ssize_t window):
        """``cuts[t, i, p, c]`` is a batch's net cost at the prices of cut c, and ``cut_base[t, c]`` the demand's."""
        size, periods, patterns = beam.free.shape[1], ledger.grid.periods, ledger.grid.patterns
        self.grid, self.ledger, self.beam = ledger.grid, ledger, beam
        self.cuts, self.cut_base, self.stop = cuts, cut_base, stop
        self.estimate = np.zeros((periods, CUTS))
        self.floor = self.leeway = np.zeros(periods)
        self.estimated = np.zeros(periods, np.uint64)
        self.members, self.release, self.deadline = np.zeros((3, size), np.intc)
        self.option_count, self.choosers, self.free = np.zeros((3, size), np.intc)
        self.patterns = np.zeros(size, np.int16)
        self.regret = np.empty((window, size, patterns))
        self.ahead, self.present = np.zeros((2, window + 1))
        self.options = np.zeros((size, patterns), OPTION)
        self.least = np.zeros(size, BOUNDS)

    def misfits(self):
        """Each period's cost in the ledger, less its cost at the Lagrangian prices."""
        for period in range(self.grid.periods):
            update_estimate(self, period)
        return self.ledger.costs - np.asarray(self.estimate)[:, 0]

    def sweep(self, const int[::1] members, long long budget, regrets=None, floor=None):
        """Plan these suppliers over the whole horizon. True if the ledger is left with their best calendars.

        ``regrets[t, member, p]`` may replace those of the prices, if they add up to the net costs plus a constant over
        any calendar, and no period's losses can then total less than ``floor[t]``.
        """
        cdef bint finished
        self.size, self.first, self.last = members.shape[0], 0, self.grid.periods
        self.members[:self.size] = members
        self.weights = np.ones(self.grid.periods)
        self.release[:] = 0
        self.deadline[:] = self.grid.periods
        self.effort = Effort(0, INFINITY, self.beam.ranking.shape[0] // 2, budget)
        if regrets is None:
            self.find_regrets()
        else:
            self.regret, self.floor = regrets, floor
            self.leeway = floor - regrets.min(axis=2).clip(max=0).sum(axis=1)
        with nogil:
            finished = self.replan()
        return finished and not self.beam.thinned

    cdef void find_regrets(self) noexcept nogil:
        cdef Py_ssize_t member
        for member in range(self.size):
            find_own_regrets(self, member)

    cdef long long spent(self) noexcept nogil:
        return STEP * self.steps + self.ledger.transport.effort

    cdef bint replan(self) noexcept nogil:
        """Put the best plan found for the task in the ledger. False if the search was cut short."""
        cdef Py_ssize_t period
        cdef bint finished = True
        self.give_up = self.spent() + self.effort.budget
        cost_present_plan(self)
        self.beam.restart(self.size, self.effort.width)
        self.beam.open_layer(0)
        memcpy(&self.beam.free[0, 0], &self.release[0], self.size * sizeof(int))
        self.beam.push(0, -1)
        period = self.first
        while period < self.last and finished:
            finished = advance(self, period)
            period += 1
        # Every anchor is in the state of the present plan, so even an unfinished search may have a gain to keep.
        if self.beam.end > self.beam.begin:
            adopt(self, self.beam.begin, period)
        return finished


cdef void find_own_regrets(Crew self, Py_ssize_t member) noexcept nogil:
    cdef Py_ssize_t period, pattern, free, supplier = self.members[member], patterns = self.grid.patterns
    cdef double best
    cdef double* regret
    self.ahead[self.last - self.first] = 0
    for period in range(self.last - 1, self.release[member] - 1, -1):
        regret = &self.regret[period - self.first, member, 0]
        best = regret[0] = self.ahead[period + 1 - self.first]
        for pattern in range(1, patterns):
            free = self.grid.follows[period, pattern]
            if free > self.deadline[member]:
                regret[pattern] = INFINITY
                continue
            regret[pattern] = (
                self.cuts[period, supplier, pattern, 0]
                + self.effort.noise * (random_unit(&self.random) - 0.5)
                + self.ahead[min(free, self.last) - self.first]
            )
            best = min(best, regret[pattern])
        self.ahead[period - self.first] = best
        for pattern in range(patterns):
            regret[pattern] -= best
    self.steps += (self.last - self.first) * patterns


cdef void update_estimate(Crew self, Py_ssize_t period) noexcept nogil:
    """Bring each cut's bound on the period's cost up to date with the ledger."""
    cdef Py_ssize_t supplier, cut
    if self.estimated[period] == self.ledger.key[period]:
        return
    self.estimated[period] = self.ledger.key[period]
    for cut in range(CUTS):
        self.estimate[period, cut] = self.cut_base[period, cut]
    for supplier in range(self.grid.suppliers):
        if self.ledger.patterns[period, supplier]:
            for cut in range(CUTS):
                self.estimate[period, cut] += self.cuts[period, supplier, self.ledger.patterns[period, supplier], cut]
    self.steps += self.grid.suppliers // 4


cdef void cost_present_plan(Crew self) noexcept nogil:
    """Set ``present[n]`` to the losses of the ledger's plan in the first n periods of the window."""
    cdef Py_ssize_t period, member, pattern
    cdef double loss = 0
    memcpy(&self.free[0], &self.release[0], self.size * sizeof(int))
    for period in range(self.first, self.last):
        update_estimate(self, period)
        loss += self.weights[period] * (self.ledger.cost[period] - self.estimate[period, 0]) - self.floor[period]
        for member in range(self.size):
            if self.free[member] <= period:
                pattern = self.ledger.patterns[period, self.members[member]]
                loss += self.regret[period - self.first, member, pattern]
                self.free[member] = self.grid.follows[period, pattern]
        self.present[period + 1 - self.first] = loss


cdef bint advance(Crew self, Py_ssize_t period) noexcept nogil:
    """Grow the last layer of labels by one period."""
    cdef Py_ssize_t label, begin = self.beam.begin, end = self.beam.end, done = period + 1 - self.first
    cdef double cheapest = INFINITY
    cdef Bounds others
    if not self.beam.open_layer(min(self.effort.allowance, self.present[self.last - self.first] - self.present[done])):
        return False
    self.period, self.weight = period, self.weights[period]
    push_anchor(self, begin, self.present[done] - self.present[done - 1])
    for label in range(begin, end):
        cheapest = min(cheapest, self.beam.cost[label])
    list_options(self, self.beam.limit - cheapest + self.leeway[period])
    bound_others(self, &others)
    for label in range(begin, end):
        if self.beam.cost[label] < self.beam.limit and not expand(self, label, &others):
            return False
    return True


cdef void push_anchor(Crew self, Py_ssize_t anchor, double loss) noexcept nogil:
    """Carry on from the last anchor as the present plan does."""
    cdef Py_ssize_t member, pattern, label = self.beam.end
    for member in range(self.size):
        pattern = self.ledger.patterns[self.period, self.members[member]]
        self.beam.patterns[label, member] = pattern
        self.beam.free[label, member] = max(
            self.beam.free[anchor, member], min(self.grid.follows[self.period, pattern], self.last)
        )
    self.beam.push(self.beam.cost[anchor] + loss, anchor)


cdef void list_options(Crew self, double affordable) noexcept nogil:
    """List what each member could start in this period. An option's bounds are counted from the member's least."""
    cdef Py_ssize_t member, pattern, cut, count, index
    cdef double regret, weight = self.weight
    cdef const double* net
    cdef Option* option
    cdef Bounds least
    for member in range(self.size):
        if self.release[member] > self.period:
            continue
        count = 0
        for cut in range(CUTS):
            least.cut[cut] = INFINITY
        for pattern in range(self.grid.patterns):
            regret = self.regret[self.period - self.first, member, pattern]
            if regret >= affordable:
                continue
            net = &self.cuts[self.period, self.members[member], pattern, 0]
            option = &self.options[member, count]
            option.regret, option.net, option.pattern = regret, net[0], pattern
            option.free = min(self.grid.follows[self.period, pattern], self.last)
            for cut in range(CUTS):
                option.bounds.cut[cut] = regret + weight * (net[cut] - option.net)
                least.cut[cut] = min(least.cut[cut], option.bounds.cut[cut])
            count += 1
        for index in range(count):
            for cut in range(CUTS):
                self.options[member, index].bounds.cut[cut] -= least.cut[cut]
        self.option_count[member] = count
        self.least[member] = least
        self.steps += 2 * count


cdef void bound_others(Crew self, Bounds* bounds) noexcept nogil:
    """Each cut's bound on the weighted misfit of this period, if the crew started nothing in it."""
    cdef Py_ssize_t member, supplier, cut
    for cut in range(CUTS):
        bounds.cut[cut] = self.estimate[self.period, cut]
    for member in range(self.size):
        supplier = self.members[member]
        if self.ledger.patterns[self.period, supplier]:
            for cut in range(CUTS):
                bounds.cut[cut] -= self.cuts[self.period, supplier, self.ledger.patterns[self.period, supplier], cut]
    self.outside = bounds.cut[0]
    for cut in range(CUTS):
        bounds.cut[cut] = self.weight * (bounds.cut[cut] - self.outside)


cdef inline double add(Bounds* total, const Bounds* left, const Bounds* right) noexcept nogil:
    """Add two sets of bounds, and return the highest."""
    cdef Py_ssize_t cut
    cdef double highest = -INFINITY
    for cut in range(CUTS):
        total.cut[cut] = left.cut[cut] + right.cut[cut]
    for cut in range(CUTS):
        highest = max(highest, total.cut[cut])
    return highest


cdef bint expand(Crew self, Py_ssize_t label, const Bounds* others) noexcept nogil:
    cdef Py_ssize_t member, cut
    cdef Bounds bounds
    cdef double loss = self.beam.cost[label] - self.floor[self.period]
    for cut in range(CUTS):
        bounds.cut[cut] = loss + others.cut[cut]
    self.label, self.choosing = label, 0
    for member in range(self.size):
        self.free[member] = self.beam.free[label, member]
        self.patterns[member] = 0
        if self.free[member] <= self.period:
            self.choosers[self.choosing] = member
            self.choosing += 1
            for cut in range(CUTS):
                bounds.cut[cut] += self.least[member].cut[cut]
    self.steps += self.size
    return choose(self, 0, &bounds, loss, self.outside)


cdef bint choose(Crew self, Py_ssize_t depth, const Bounds* bounds, double loss, double priced) noexcept nogil:
    """Try every combination of options of the free members that the cuts cannot rule out."""
    cdef Py_ssize_t member, index
    cdef Option* option
    cdef Bounds deeper
    if depth == self.choosing:
        push_child(self, loss, priced)
        return True
    member = self.choosers[depth]
    self.steps += self.option_count[member]
    for index in range(self.option_count[member]):
        option = &self.options[member, index]
        if add(&deeper, bounds, &option.bounds) < self.beam.limit:
            self.patterns[member], self.free[member] = option.pattern, option.free
            if not choose(self, depth + 1, &deeper, loss + option.regret, priced + option.net):
                return False
    return self.spent() < self.give_up and not stopped(&self.stop[0])


cdef inline void push_child(Crew self, double loss, double priced) noexcept nogil:
    loss += self.weight * (self.ledger.trial(self.period, &self.members[0], &self.patterns[0], self.size) - priced)
    self.steps += self.size
    if loss < self.beam.limit:
        memcpy(&self.beam.free[self.beam.end, 0], &self.free[0], self.size * sizeof(int))
        memcpy(&self.beam.patterns[self.beam.end, 0], &self.patterns[0], self.size * sizeof(short))
        self.beam.push(loss, self.label)


cdef void adopt(Crew self, Py_ssize_t label, Py_ssize_t end) noexcept nogil:
    """Write the plan that leads to a label into the ledger."""
    cdef Py_ssize_t period
    for period in range(end - 1, self.first - 1, -1):
        self.ledger.commit(period, &self.members[0], &self.beam.patterns[label, 0], self.size)
        label = self.beam.parent[label]
