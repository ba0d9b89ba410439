"""The cheapest line-up of one period: the batches that start in it, when each pays rent for its supplier's time.

An option is a supplier and a pattern, numbered ``supplier * patterns + pattern``. The search is depth first over the
options in a given order. Each cut (see `crew`) bounds a branch by

    base + the options taken + the most that the options still to come could subtract,

and only a line-up that passes every cut has its transportation problem solved. Cuts are tested in single precision,
four to an instruction; each is first lowered by more than its rounding error could be.
"""

from libc.math cimport INFINITY, fabs

import numpy as np

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.transport cimport Transport
from makebuy_ext.stop cimport stopped

cdef enum:
    CUTS = 32
    # What testing a branch costs in the steps that `Transport` counts.
    STEP = 2
    ROOM = 256

CUT_COUNT = CUTS
cdef double SINGLE_ROUNDING = 2.0 ** -23


cdef struct Bounds:
    float cut[CUTS]


cdef struct Option:
    # With everything still to come at its most favourable: if this option is taken, and if it is merely next in line.
    Bounds taken
    Bounds onward
    Bounds own
    int supplier
    int pattern


BOUNDS = np.dtype([("cut", np.float32, CUTS)])
OPTION = np.dtype([*((name, BOUNDS) for name in ("taken", "onward", "own")), ("supplier", "i4"), ("pattern", "i4")])


cdef class Lineups:
    """Working memory for one thread. Line-ups of more than ``width`` batches count for the bound, but are not kept."""

    cdef Grid grid
    cdef Transport transport
    cdef const double[:, :, :, ::1] cuts
    cdef const double[:, ::1] cut_base, rent
    cdef const unsigned char[::1] stop
    cdef Option[::1] options
    cdef double[:, ::1] least
    cdef int[::1] path
    cdef unsigned char[::1] busy
    cdef int[:, ::1] found
    cdef double[::1] found_cost
    cdef Py_ssize_t period, count, finds
    cdef long long steps, give_up
    # Single-precision bounds count from `origin`, in multiples of `slack`, so that they stay in range.
    cdef double best, slack, origin
    cdef float limit

    def __init__(self, Grid grid, cuts, cut_base, stop, Py_ssize_t width):
        self.grid, self.transport = grid, Transport(grid)
        self.cuts, self.cut_base, self.stop = cuts, cut_base, stop
        self.options = np.zeros(grid.suppliers * grid.patterns, OPTION)
        self.least = np.zeros((grid.suppliers, CUTS))
        self.path = np.zeros(grid.suppliers, np.intc)
        self.busy = np.zeros(grid.suppliers, np.uint8)
        self.found = np.zeros((ROOM, width), np.intc)
        self.found_cost = np.zeros(ROOM)

    @property
    def effort(self):
        return spent(self)

    def search(
        self, Py_ssize_t period, const double[:, ::1] rent, const Py_ssize_t[::1] order,
        *, double known, double slack, long long budget,
    ):
        """The least cost plus rent of any line-up, or ``known`` if none is below that; None if the budget ran out.

        With it come line-ups that were within ``slack`` of the best when they were met, as rows of options padded
        with 0, and their costs without rent.
        """
        cdef Bounds bounds
        cdef bint finished
        self.period, self.rent, self.slack, self.origin = period, rent, slack, known
        self.finds, self.give_up = 0, spent(self) + budget
        with nogil:
            lower_limit(self, known)
            list_options(self, order)
            bound_options(self, &bounds)
            finished = branch(self, 0, 0, &bounds)
        kept = min(self.finds, ROOM)
        return self.best if finished else None, np.array(self.found[:kept]), np.array(self.found_cost[:kept])


cdef inline long long spent(Lineups self) noexcept nogil:
    return STEP * self.steps + self.transport.effort


cdef inline void lower_limit(Lineups self, double best) noexcept nogil:
    self.best = best
    self.limit = (best - self.origin) / self.slack + 1


cdef inline double charge(Lineups self, Py_ssize_t supplier, Py_ssize_t pattern, Py_ssize_t cut) noexcept nogil:
    return self.cuts[self.period, supplier, pattern, cut] + self.rent[supplier, pattern]


cdef void list_options(Lineups self, const Py_ssize_t[::1] order) noexcept nogil:
    """Keep the options that cut 0 alone does not rule out, and for which no longer pattern is as cheap to rent."""
    cdef Py_ssize_t index, supplier, pattern, longer, patterns = self.grid.patterns
    cdef double room = self.best + self.slack - self.cut_base[self.period, 0]
    for supplier in range(self.grid.suppliers):
        self.least[supplier, 0] = 0
        for pattern in range(1, patterns):
            self.least[supplier, 0] = min(self.least[supplier, 0], charge(self, supplier, pattern, 0))
        room -= self.least[supplier, 0]
    self.count = 0
    for index in range(order.shape[0]):
        supplier, pattern = order[index] // patterns, order[index] % patterns
        if not pattern or charge(self, supplier, pattern, 0) - self.least[supplier, 0] >= room:
            continue
        for longer in range(pattern + 1, patterns):
            if self.rent[supplier, longer] <= self.rent[supplier, pattern]:
                if charge(self, supplier, longer, 0) < INFINITY:
                    break
        else:
            self.options[self.count].supplier, self.options[self.count].pattern = supplier, pattern
            self.count += 1


cdef void bound_options(Lineups self, Bounds* empty) noexcept nogil:
    """Fill in each option's bounds, from the last to the first, and those of the empty line-up."""
    cdef Py_ssize_t cut, index
    cdef double value, to_come, size
    cdef Option* option
    self.least[:, :] = 0
    for cut in range(CUTS):
        to_come = size = 0
        for index in range(self.count - 1, -1, -1):
            option = &self.options[index]
            value = charge(self, option.supplier, option.pattern, cut) / self.slack
            option.own.cut[cut] = value
            option.taken.cut[cut] = value + to_come
            # A supplier has one batch, so only its best option counts.
            if value < self.least[option.supplier, cut]:
                to_come += value - self.least[option.supplier, cut]
                self.least[option.supplier, cut] = value
            option.onward.cut[cut] = to_come
            size += fabs(value)
        value = (self.cut_base[self.period, cut] - self.origin) / self.slack
        empty.cut[cut] = value - (self.count + 4) * SINGLE_ROUNDING * (size + fabs(value) + 1)
    self.steps += self.count * CUTS


cdef inline bint ruled_out(const Bounds* bounds, const Bounds* more, float limit) noexcept nogil:
    cdef int cut, over = 0
    for cut in range(CUTS):
        over += bounds.cut[cut] + more.cut[cut] >= limit
    return over


cdef bint branch(Lineups self, Py_ssize_t first, Py_ssize_t depth, const Bounds* bounds) noexcept nogil:
    """Try the line-up on the path, and every way to extend it with options from ``first`` on."""
    cdef Py_ssize_t index, cut
    cdef Option* option
    cdef Bounds deeper
    cdef int over = 0
    for cut in range(CUTS):
        over += bounds.cut[cut] >= self.limit
    if not over:
        cost_path(self, depth)
    for index in range(first, self.count):
        option = &self.options[index]
        self.steps += 1
        if self.busy[option.supplier]:
            continue
        if ruled_out(bounds, &option.taken, self.limit):
            if ruled_out(bounds, &option.onward, self.limit):
                break
            continue
        for cut in range(CUTS):
            deeper.cut[cut] = bounds.cut[cut] + option.own.cut[cut]
        self.path[depth] = index
        self.busy[option.supplier] = True
        over = not branch(self, index + 1, depth + 1, &deeper)
        self.busy[option.supplier] = False
        if over:
            return False
    return spent(self) < self.give_up and not stopped(&self.stop[0])


cdef void cost_path(Lineups self, Py_ssize_t depth) noexcept nogil:
    cdef Py_ssize_t step, row = self.finds % ROOM
    cdef double rent = 0
    cdef Option* option
    self.transport.clear(0, self.period)
    for step in range(depth):
        option = &self.options[self.path[step]]
        self.transport.open(0, option.supplier, option.pattern)
        rent += self.rent[option.supplier, option.pattern]
    cdef double cost = self.transport.balance(0)
    if cost + rent < self.best:
        lower_limit(self, cost + rent)
    if cost + rent < self.best + self.slack and depth <= self.found.shape[1]:
        self.found[row, :] = 0
        for step in range(depth):
            option = &self.options[self.path[step]]
            self.found[row, step] = option.supplier * self.grid.patterns + option.pattern
        self.found_cost[row] = cost
        self.finds += 1


def cheapest_known(const int[::1] period, const int[:, ::1] lineups, const double[::1] cost, const double[:, ::1] rent):
    """For each period, the row of its line-up of least cost plus rent, and that total. ``rent`` is by option."""
    cdef Py_ssize_t[::1] best = np.zeros(rent.shape[0], np.intp)
    cdef double[::1] least = np.full(rent.shape[0], np.inf)
    cdef Py_ssize_t row, step
    cdef double total
    with nogil:
        for row in range(lineups.shape[0]):
            total = cost[row]
            for step in range(lineups.shape[1]):
                total += rent[period[row], lineups[row, step]]
            if total < least[period[row]]:
                best[period[row]], least[period[row]] = row, total
    return np.asarray(best), np.asarray(least)
