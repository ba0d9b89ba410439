"""The Lagrangian subproblem of one period, when the rule that a supplier's batches do not overlap is relaxed.

Each batch then pays a *penalty*: the multipliers of the periods for which it occupies its supplier. The subproblem is
to find the *configuration*, or set of batches with at most one for each supplier, of least

    transportation cost + setup costs + penalties,

which is a capacitated facility location problem. It is solved by depth-first branch and bound over the *options*, each
a supplier and a pattern, numbered ``supplier * patterns + pattern``. Every Benders cut bounds a branch by

    its constant + the options taken + the most that the options still to come could subtract,

and only a configuration that passes all cuts has its transportation problem solved. The cuts are tested in single
precision, four to an instruction, so each is first lowered by more than its rounding error could be.
"""

from libc.math cimport INFINITY, fabs

import numpy as np

from makebuy_ext.batches.instance cimport NO_BATCH, Instance
from makebuy_ext.batches.transportation cimport Transportation
from makebuy_ext.stop cimport stopped

cdef enum:
    # The number of Benders cuts. It is fixed at compile time so that the loops over them are vectorised.
    CUTS = 32
    LAGRANGIAN_CUT = 0
    # Testing a branch takes about as long as two of the array entries that `Transportation` counts as effort.
    EFFORT_PER_STEP = 2
    # A search returns at most this many configurations. It keeps the last, which were met under the tightest cutoff.
    MAX_KEPT = 256

CUT_COUNT = CUTS
cdef double SINGLE_EPSILON = 2.0 ** -23


cdef struct Bounds:
    # One lower bound for each cut.
    float cut[CUTS]


cdef struct Option:
    Bounds if_taken  # its own terms, plus the most that later options could subtract
    Bounds from_here  # the most that it and later options could subtract
    Bounds own  # its coefficient in each cut, plus its penalty
    int supplier
    int pattern


BOUNDS = np.dtype([("cut", np.float32, CUTS)])
OPTION = np.dtype(
    [("if_taken", BOUNDS), ("from_here", BOUNDS), ("own", BOUNDS), ("supplier", np.intc), ("pattern", np.intc)]
)


cdef class PeriodSubproblems:
    """The working memory with which one thread solves subproblems.

    Configurations of more than ``max_batches`` batches count for the least cost, but are not returned.
    """

    cdef Instance instance
    cdef Transportation transportation
    cdef const double[:, :, :, ::1] cut_coefficient  # by period, supplier, pattern and cut
    cdef const double[:, ::1] cut_constant  # by period and cut
    cdef const unsigned char[::1] stop
    cdef long long steps, effort_limit

    # The subproblem being solved.
    cdef Py_ssize_t period
    cdef const double[:, ::1] penalty  # by supplier and pattern
    cdef Option[::1] options
    cdef Py_ssize_t option_count
    cdef double[:, ::1] least_term  # by supplier and cut: the least over its options, and at most 0

    # The branch being searched: the options taken, and their suppliers.
    cdef int[::1] path
    cdef unsigned char[::1] supplier_taken

    # A branch is cut off unless it could cost less than `best + slack`. So that single precision is enough, `cutoff`
    # and all bounds are counted from `origin`, in multiples of `slack`.
    cdef double best, slack, origin
    cdef float cutoff

    # A ring buffer of the configurations found.
    cdef int[:, ::1] found
    cdef double[::1] found_cost
    cdef Py_ssize_t found_count

    def __init__(self, Instance instance, cut_coefficient, cut_constant, stop, Py_ssize_t max_batches):
        self.instance = instance
        self.transportation = Transportation(instance)
        self.cut_coefficient = cut_coefficient
        self.cut_constant = cut_constant
        self.stop = stop
        self.options = np.zeros(instance.suppliers * instance.patterns, OPTION)
        self.least_term = np.zeros((instance.suppliers, CUTS))
        self.path = np.zeros(instance.suppliers, np.intc)
        self.supplier_taken = np.zeros(instance.suppliers, np.uint8)
        self.found = np.zeros((MAX_KEPT, max_batches), np.intc)
        self.found_cost = np.zeros(MAX_KEPT)

    @property
    def effort(self):
        """The work done so far, transportation problems included."""
        return total_effort(self)

    def solve(
        self,
        Py_ssize_t period,
        const double[:, ::1] penalty,
        const Py_ssize_t[::1] order,
        *,
        double upper_bound,
        double slack,
        long long budget,
    ):
        """Solve one period's subproblem, branching on the options in this order.

        Three things are returned. The first is the least cost with penalties, or ``upper_bound`` if nothing is below
        that, or None if the budget ran out. The second is the configurations that were within ``slack`` of the best
        when they were met, as rows of options padded with 0. The third is their costs without penalties.
        """
        cdef Bounds root
        cdef bint finished
        self.period = period
        self.penalty = penalty
        self.slack = slack
        self.origin = upper_bound
        self.found_count = 0
        self.effort_limit = total_effort(self) + budget
        with nogil:
            set_best(self, upper_bound)
            list_options(self, order)
            find_option_bounds(self, &root)
            finished = branch(self, 0, 0, &root)
        least = self.best if finished else None
        kept = min(self.found_count, MAX_KEPT)
        return least, np.array(self.found[:kept]), np.array(self.found_cost[:kept])


cdef inline long long total_effort(PeriodSubproblems self) noexcept nogil:
    return EFFORT_PER_STEP * self.steps + self.transportation.effort


cdef inline void set_best(PeriodSubproblems self, double best) noexcept nogil:
    self.best = best
    self.cutoff = (best - self.origin) / self.slack + 1


cdef inline double term(PeriodSubproblems self, Py_ssize_t supplier, Py_ssize_t pattern, Py_ssize_t cut) noexcept nogil:
    """Return what a batch adds to a cut's bound, its penalty included."""
    return self.cut_coefficient[self.period, supplier, pattern, cut] + self.penalty[supplier, pattern]


cdef inline bint is_dominated(PeriodSubproblems self, Py_ssize_t supplier, Py_ssize_t pattern) noexcept nogil:
    """Return whether the supplier may start a longer pattern, which allows more products, at no higher a penalty."""
    cdef Py_ssize_t longer
    for longer in range(pattern + 1, self.instance.patterns):
        if self.penalty[supplier, longer] <= self.penalty[supplier, pattern]:
            if term(self, supplier, longer, LAGRANGIAN_CUT) < INFINITY:
                return True
    return False


cdef void list_options(PeriodSubproblems self, const Py_ssize_t[::1] order) noexcept nogil:
    """List the options that are neither dominated nor ruled out by reduced-cost fixing with the Lagrangian cut."""
    cdef Py_ssize_t index, supplier, pattern
    cdef Py_ssize_t patterns = self.instance.patterns
    cdef double least, reduced_cost
    cdef double gap = self.best + self.slack - self.cut_constant[self.period, LAGRANGIAN_CUT]
    for supplier in range(self.instance.suppliers):
        least = 0
        for pattern in range(1, patterns):
            least = min(least, term(self, supplier, pattern, LAGRANGIAN_CUT))
        self.least_term[supplier, LAGRANGIAN_CUT] = least
        gap -= least

    self.option_count = 0
    for index in range(order.shape[0]):
        supplier = order[index] // patterns
        pattern = order[index] % patterns
        if pattern == NO_BATCH:
            continue
        reduced_cost = term(self, supplier, pattern, LAGRANGIAN_CUT) - self.least_term[supplier, LAGRANGIAN_CUT]
        if reduced_cost >= gap or is_dominated(self, supplier, pattern):
            continue
        self.options[self.option_count].supplier = supplier
        self.options[self.option_count].pattern = pattern
        self.option_count += 1


cdef void find_option_bounds(PeriodSubproblems self, Bounds* root) noexcept nogil:
    """Fill in each option's bounds, from the last to the first, and write those of the empty configuration."""
    cdef Py_ssize_t cut, index
    cdef double own, to_come, magnitude, constant, rounding_error
    cdef Option* option
    self.least_term[:, :] = 0
    for cut in range(CUTS):
        to_come = 0
        magnitude = 0
        for index in range(self.option_count - 1, -1, -1):
            option = &self.options[index]
            own = term(self, option.supplier, option.pattern, cut) / self.slack
            option.own.cut[cut] = own
            option.if_taken.cut[cut] = own + to_come
            # A supplier has one batch, so only its best option counts.
            if own < self.least_term[option.supplier, cut]:
                to_come += own - self.least_term[option.supplier, cut]
                self.least_term[option.supplier, cut] = own
            option.from_here.cut[cut] = to_come
            magnitude += fabs(own)
        constant = (self.cut_constant[self.period, cut] - self.origin) / self.slack
        # A bound is rounded once for each option taken and at most four more times, each time by less than epsilon
        # times the sum of the magnitudes. The 1 is the slack in the cutoff.
        rounding_error = (self.option_count + 4) * SINGLE_EPSILON * (magnitude + fabs(constant) + 1)
        root.cut[cut] = constant - rounding_error
    self.steps += self.option_count * CUTS


# These two count the cuts that reach the cutoff. Leaving at the first would keep the loops from being vectorised.
cdef inline bint is_cut_off(const Bounds* bounds, float cutoff) noexcept nogil:
    cdef int cut
    cdef int reached = 0
    for cut in range(CUTS):
        reached += bounds.cut[cut] >= cutoff
    return reached


cdef inline bint sum_is_cut_off(const Bounds* bounds, const Bounds* more, float cutoff) noexcept nogil:
    cdef int cut
    cdef int reached = 0
    for cut in range(CUTS):
        reached += bounds.cut[cut] + more.cut[cut] >= cutoff
    return reached


cdef bint branch(PeriodSubproblems self, Py_ssize_t first, Py_ssize_t depth, const Bounds* bounds) noexcept nogil:
    """Try the configuration on the path, and every way to extend it with options from `first` on.

    Return False if out of effort or told to stop.
    """
    cdef Py_ssize_t index, cut
    cdef Option* option
    cdef Bounds deeper
    cdef bint finished
    if not is_cut_off(bounds, self.cutoff):
        evaluate_path(self, depth)
    for index in range(first, self.option_count):
        option = &self.options[index]
        self.steps += 1
        if self.supplier_taken[option.supplier]:
            continue
        if sum_is_cut_off(bounds, &option.if_taken, self.cutoff):
            if sum_is_cut_off(bounds, &option.from_here, self.cutoff):
                break
            continue
        for cut in range(CUTS):
            deeper.cut[cut] = bounds.cut[cut] + option.own.cut[cut]
        self.path[depth] = index
        self.supplier_taken[option.supplier] = True
        finished = branch(self, index + 1, depth + 1, &deeper)
        self.supplier_taken[option.supplier] = False
        if not finished:
            return False
    return total_effort(self) < self.effort_limit and not stopped(&self.stop[0])


cdef void evaluate_path(PeriodSubproblems self, Py_ssize_t depth) noexcept nogil:
    """Solve the transportation problem of the configuration on the path, and keep it if it is among the best."""
    cdef Py_ssize_t level
    cdef Option* option
    cdef double penalty = 0
    self.transportation.clear(0, self.period)
    for level in range(depth):
        option = &self.options[self.path[level]]
        self.transportation.add_batch(0, option.supplier, option.pattern)
        penalty += self.penalty[option.supplier, option.pattern]
    cdef double cost = self.transportation.reoptimise(0)
    if cost + penalty < self.best:
        set_best(self, cost + penalty)
    if cost + penalty < self.best + self.slack and depth <= self.found.shape[1]:
        keep_path(self, depth, cost)


cdef inline void keep_path(PeriodSubproblems self, Py_ssize_t depth, double cost) noexcept nogil:
    cdef Py_ssize_t level
    cdef Option* option
    cdef Py_ssize_t row = self.found_count % MAX_KEPT
    self.found[row, :] = 0
    for level in range(depth):
        option = &self.options[self.path[level]]
        self.found[row, level] = option.supplier * self.instance.patterns + option.pattern
    self.found_cost[row] = cost
    self.found_count += 1


def cheapest_in_pool(
    const int[::1] periods, const int[:, ::1] configurations, const double[::1] costs, const double[:, ::1] penalty
):
    """Return, for each period, the row of its configuration of least cost with penalties, and that total.

    The first three arguments have a row for each configuration, and ``penalty`` is by period and option.
    """
    cdef Py_ssize_t[::1] best_row = np.zeros(penalty.shape[0], np.intp)
    cdef double[::1] least = np.full(penalty.shape[0], np.inf)
    cdef Py_ssize_t row, place, period
    cdef double total
    with nogil:
        for row in range(configurations.shape[0]):
            period = periods[row]
            total = costs[row]
            for place in range(configurations.shape[1]):
                total += penalty[period, configurations[row, place]]
            if total < least[period]:
                best_row[period] = row
                least[period] = total
    return np.asarray(best_row), np.asarray(least)
