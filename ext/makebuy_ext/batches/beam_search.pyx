"""Beam search that plans some suppliers, its *members*, again over a window of periods. The rest keep their calendars.

At the multipliers of the demand relaxation, a plan's *excess* over the Lagrangian bound is a sum of terms that are
never negative:

    the reduced cost of each choice that a supplier makes, as an arc of its shortest-path subproblem:
        lagrangian_cost[t, p] + cost_to_go[next_free[t, p]] - cost_to_go[t]
    the duality gap of each period:
        its true cost - its Lagrangian cost

A forward dynamic programme minimises the excess. A state s says when each member is next free, and a transition x
gives a pattern to each member that is free:

    cost[t + 1, s'] = min over (s, x) that lead to s' of
                      cost[t, s] + sum of the reduced costs of x + weight[t] * gap[t](x)

Since the terms only add up, a label far behind the current plan can be dropped early. A gap needs a transportation
problem, so it is first bounded from below by Benders cuts, which are sums over the batches. Cut 0 is at the
multipliers themselves, so its coefficients are the Lagrangian costs.

With weights of 1, no noise, no lift, no threshold and a beam that is never truncated, the answer is exact.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

import numpy as np

from makebuy_ext.batches.costed_calendar cimport Change, CostedCalendar
from makebuy_ext.batches.instance cimport NO_BATCH
from makebuy_ext.batches.labels cimport NO_PARENT, Labels
from makebuy_ext.rng cimport random_unit
from makebuy_ext.stop cimport stopped

CUT_COUNT = CUTS

cdef enum:
    LAGRANGIAN_CUT = 0
    # A step here takes about as long as four of the array entries that `Transportation` counts as effort.
    EFFORT_PER_STEP = 4
    # Looking over this many suppliers for those with a batch counts as one step.
    SUPPLIERS_PER_STEP = 4

BOUNDS = np.dtype([("cut", np.float64, CUTS)])
OPTION = np.dtype(
    [
        ("bounds", BOUNDS),
        ("reduced_cost", np.float64),
        ("lagrangian_cost", np.float64),
        ("next_free", np.intc),
        ("pattern", np.int16),
    ],
    align=True,
)


cdef class BeamSearch:
    """The working memory for improving ``current`` over windows of up to ``window`` periods."""

    def __init__(self, CostedCalendar current, Labels labels, cut_coefficient, cut_constant, stop, Py_ssize_t window):
        members = labels.next_free.shape[1]
        periods = current.instance.periods
        patterns = current.instance.patterns
        self.instance = current.instance
        self.current = current
        self.labels = labels
        self.stop = stop
        self.cut_coefficient = cut_coefficient
        self.cut_constant = cut_constant
        self.cut_value = np.zeros((periods, CUTS))
        self.cut_value_key = np.zeros(periods, np.uint64)
        self.least_excess = np.zeros(periods)
        self.offset_limit = np.zeros(periods)
        self.members = np.zeros(members, np.intc)
        self.release = np.zeros(members, np.intc)
        self.deadline = np.zeros(members, np.intc)
        self.reduced_cost = np.empty((window, members, patterns))
        self.cost_to_go = np.zeros(window + 1)
        self.current_excess = np.zeros(window + 1)
        self.options = np.zeros((members, patterns), OPTION)
        self.option_count = np.zeros(members, np.intc)
        self.least_bounds = np.zeros(members, BOUNDS)
        self.free_members = np.zeros(members, np.intc)
        self.child_next_free = np.zeros(members, np.intc)
        self.child_patterns = np.zeros(members, np.int16)

    def duality_gaps(self):
        """Return each period's cost in the current calendar, less its Lagrangian cost."""
        for period in range(self.instance.periods):
            update_cut_values(self, period)
        return self.current.costs - np.asarray(self.cut_value)[:, LAGRANGIAN_CUT]

    def solve_exactly(self, const int[::1] members, long long budget, reduced_costs=None, least_excess=None):
        """Plan these suppliers over the whole horizon, and return whether their calendars are now proven best.

        ``reduced_costs[t, member, p]`` may replace those of the demand relaxation. Over any calendar they must add up
        to its Lagrangian cost plus a constant, and no period's excess may then be less than ``least_excess[t]``.
        """
        cdef bint finished
        self.member_count = members.shape[0]
        self.members[:self.member_count] = members
        self.begin = 0
        self.end = self.instance.periods
        self.release[:] = self.begin
        self.deadline[:] = self.end
        self.gap_weight = np.ones(self.instance.periods)
        self.settings = Settings(lift=0, noise=0, threshold=INFINITY, width=self.labels.max_width, budget=budget)
        if reduced_costs is None:
            self.find_reduced_costs()
        else:
            self.reduced_cost = reduced_costs
            self.least_excess = least_excess
            most_negative = reduced_costs.min(axis=2).clip(max=0)
            self.offset_limit = least_excess - most_negative.sum(axis=1)
        with nogil:
            finished = self.search()
        return finished and not self.labels.truncated

    cdef long long effort(self) noexcept nogil:
        """Return the work done so far, transportation problems included."""
        return EFFORT_PER_STEP * self.steps + self.current.transportation.effort

    cdef void find_reduced_costs(self) noexcept nogil:
        """Set `reduced_cost` for the neighbourhood, with fresh noise."""
        cdef Py_ssize_t member
        for member in range(self.member_count):
            find_member_reduced_costs(self, member)

    cdef bint search(self) noexcept nogil:
        """Make the best plan found in the neighbourhood the current one. Return False if the search was cut short."""
        self.effort_limit = self.effort() + self.settings.budget
        find_current_excess(self)
        push_root(self)
        cdef Py_ssize_t period = self.begin
        cdef bint finished = True
        while period < self.end and finished:
            finished = expand_period(self, period)
            period += 1
        # The first label of any layer is in the current plan's state, so even an unfinished search may have a gain.
        if self.labels.end > self.labels.begin:
            apply_path(self, self.labels.begin, period)
        return finished


cdef void find_member_reduced_costs(BeamSearch self, Py_ssize_t member) noexcept nogil:
    """Solve the member's shortest-path subproblem within the window, and keep the reduced cost of every arc."""
    cdef Py_ssize_t supplier = self.members[member]
    cdef Py_ssize_t patterns = self.instance.patterns
    cdef Py_ssize_t period, pattern, next_free
    cdef double best, noise, arc_cost
    cdef double* costs
    self.cost_to_go[self.end - self.begin] = 0
    for period in range(self.end - 1, self.release[member] - 1, -1):
        costs = &self.reduced_cost[period - self.begin, member, 0]
        costs[NO_BATCH] = self.cost_to_go[period + 1 - self.begin]
        best = costs[NO_BATCH]
        for pattern in range(1, patterns):
            next_free = self.instance.next_free[period, pattern]
            if next_free > self.deadline[member]:
                costs[pattern] = INFINITY
                continue
            noise = self.settings.noise * (random_unit(&self.random_state) - 0.5)
            arc_cost = self.cut_coefficient[period, supplier, pattern, LAGRANGIAN_CUT] + noise
            costs[pattern] = arc_cost + self.cost_to_go[min(next_free, self.end) - self.begin]
            best = min(best, costs[pattern])
        self.cost_to_go[period - self.begin] = best
        for pattern in range(patterns):
            costs[pattern] -= best
    self.steps += (self.end - self.begin) * patterns


cdef void update_cut_values(BeamSearch self, Py_ssize_t period) noexcept nogil:
    """Work out the period's `cut_value` again, if its batches have changed."""
    cdef Py_ssize_t supplier, pattern, cut
    if self.cut_value_key[period] == self.current.period_key[period]:
        return
    self.cut_value_key[period] = self.current.period_key[period]
    for cut in range(CUTS):
        self.cut_value[period, cut] = self.cut_constant[period, cut]
    for supplier in range(self.instance.suppliers):
        pattern = self.current.patterns[period, supplier]
        if pattern != NO_BATCH:
            for cut in range(CUTS):
                self.cut_value[period, cut] += self.cut_coefficient[period, supplier, pattern, cut]
    self.steps += self.instance.suppliers // SUPPLIERS_PER_STEP


cdef void find_current_excess(BeamSearch self) noexcept nogil:
    """Set `current_excess`, by following the current plan through the window."""
    cdef Py_ssize_t period, member, pattern
    cdef double gap
    cdef double excess = 0
    memcpy(&self.child_next_free[0], &self.release[0], self.member_count * sizeof(int))
    for period in range(self.begin, self.end):
        update_cut_values(self, period)
        gap = self.current.period_cost[period] - self.cut_value[period, LAGRANGIAN_CUT]
        excess += self.gap_weight[period] * gap - self.least_excess[period]
        for member in range(self.member_count):
            if self.child_next_free[member] <= period:
                pattern = self.current.patterns[period, self.members[member]]
                excess += self.reduced_cost[period - self.begin, member, pattern]
                self.child_next_free[member] = self.instance.next_free[period, pattern]
        self.current_excess[period + 1 - self.begin] = excess


cdef void push_root(BeamSearch self) noexcept nogil:
    """Start afresh from one label, in which each member is next free at its release."""
    self.labels.restart(self.member_count, self.settings.width)
    self.labels.open_layer(0)
    memcpy(&self.labels.next_free[0, 0], &self.release[0], self.member_count * sizeof(int))
    self.labels.push(0, NO_PARENT)


cdef bint expand_period(BeamSearch self, Py_ssize_t period) noexcept nogil:
    """Extend the last layer's labels through a period. Return False if out of memory or effort, or told to stop."""
    cdef Py_ssize_t first_parent = self.labels.begin
    cdef Py_ssize_t parents_end = self.labels.end
    cdef double excess_before = self.current_excess[period - self.begin]
    cdef double excess_after = self.current_excess[period + 1 - self.begin]
    # A label that is further behind than all the excess that the current plan has still to incur cannot catch up.
    cdef double excess_to_come = self.current_excess[self.end - self.begin] - excess_after
    if not self.labels.open_layer(min(self.settings.threshold, excess_to_come)):
        return False
    self.period = period
    self.weight = self.gap_weight[period]
    push_current_plan(self, first_parent, excess_after - excess_before)

    cdef Py_ssize_t label
    cdef double cheapest_parent = INFINITY
    for label in range(first_parent, parents_end):
        cheapest_parent = min(cheapest_parent, self.labels.cost[label])
    list_options(self, self.labels.cutoff - cheapest_parent + self.offset_limit[period])

    cdef Bounds others
    bound_without_members(self, &others)
    for label in range(first_parent, parents_end):
        if self.labels.cost[label] < self.labels.cutoff and not extend_label(self, label, &others):
            return False
    return True


cdef void push_current_plan(BeamSearch self, Py_ssize_t parent, double excess) noexcept nogil:
    """Add the layer's first label, which goes on from the last layer's first as the current plan does."""
    cdef Py_ssize_t member, pattern, next_free
    cdef Py_ssize_t label = self.labels.end
    for member in range(self.member_count):
        pattern = self.current.patterns[self.period, self.members[member]]
        next_free = min(self.instance.next_free[self.period, pattern], self.end)
        self.labels.patterns[label, member] = pattern
        self.labels.next_free[label, member] = max(self.labels.next_free[parent, member], next_free)
    self.labels.push(self.labels.cost[parent] + excess, parent)


cdef void list_options(BeamSearch self, double reduced_cost_limit) noexcept nogil:
    """List what each member could start in this period at a reduced cost below the limit."""
    cdef Py_ssize_t member
    for member in range(self.member_count):
        if self.release[member] <= self.period:
            list_member_options(self, member, reduced_cost_limit)


cdef inline void list_member_options(BeamSearch self, Py_ssize_t member, double reduced_cost_limit) noexcept nogil:
    cdef Py_ssize_t pattern, cut, index
    cdef Py_ssize_t count = 0
    cdef double reduced_cost
    cdef double weight = self.weight
    cdef const double* coefficient
    cdef Option* option
    cdef Bounds least
    for cut in range(CUTS):
        least.cut[cut] = INFINITY
    for pattern in range(self.instance.patterns):
        reduced_cost = self.reduced_cost[self.period - self.begin, member, pattern]
        if reduced_cost >= reduced_cost_limit:
            continue
        coefficient = &self.cut_coefficient[self.period, self.members[member], pattern, 0]
        option = &self.options[member, count]
        option.pattern = pattern
        option.reduced_cost = reduced_cost
        option.lagrangian_cost = coefficient[LAGRANGIAN_CUT]
        option.next_free = min(self.instance.next_free[self.period, pattern], self.end)
        for cut in range(CUTS):
            option.bounds.cut[cut] = reduced_cost + weight * (coefficient[cut] - option.lagrangian_cost)
            least.cut[cut] = min(least.cut[cut], option.bounds.cut[cut])
        count += 1

    # Every free member is charged its least in advance, so that a bound is valid before all of them have chosen.
    for index in range(count):
        for cut in range(CUTS):
            self.options[member, index].bounds.cut[cut] -= least.cut[cut]
    self.option_count[member] = count
    self.least_bounds[member] = least
    self.steps += 2 * count


cdef void bound_without_members(BeamSearch self, Bounds* bounds) noexcept nogil:
    """Write each cut's bound on this period's weighted gap if the members started nothing in it."""
    cdef Py_ssize_t member, supplier, pattern, cut
    cdef double highest = -INFINITY
    for cut in range(CUTS):
        bounds.cut[cut] = self.cut_value[self.period, cut]
        highest = max(highest, bounds.cut[cut])
    cdef double lift = self.settings.lift * (self.current.period_cost[self.period] - highest)
    for member in range(self.member_count):
        supplier = self.members[member]
        pattern = self.current.patterns[self.period, supplier]
        if pattern != NO_BATCH:
            for cut in range(CUTS):
                bounds.cut[cut] -= self.cut_coefficient[self.period, supplier, pattern, cut]
    self.others_lagrangian_cost = bounds.cut[LAGRANGIAN_CUT]
    for cut in range(CUTS):
        bounds.cut[cut] = self.weight * (bounds.cut[cut] + lift - self.others_lagrangian_cost)


cdef inline double add_bounds(Bounds* total, const Bounds* left, const Bounds* right) noexcept nogil:
    """Write the sum of two sets of bounds, and return the highest of it."""
    cdef Py_ssize_t cut
    cdef double highest = -INFINITY
    for cut in range(CUTS):
        total.cut[cut] = left.cut[cut] + right.cut[cut]
    for cut in range(CUTS):
        highest = max(highest, total.cut[cut])
    return highest


cdef bint extend_label(BeamSearch self, Py_ssize_t label, const Bounds* others) noexcept nogil:
    """Push the children of one label. Return False if out of effort or told to stop."""
    cdef Py_ssize_t member, cut
    cdef Bounds bounds
    cdef double cost = self.labels.cost[label] - self.least_excess[self.period]
    for cut in range(CUTS):
        bounds.cut[cut] = cost + others.cut[cut]
    self.parent = label
    self.free_count = 0
    for member in range(self.member_count):
        self.child_next_free[member] = self.labels.next_free[label, member]
        self.child_patterns[member] = NO_BATCH
        if self.child_next_free[member] <= self.period:
            self.free_members[self.free_count] = member
            self.free_count += 1
            for cut in range(CUTS):
                bounds.cut[cut] += self.least_bounds[member].cut[cut]
    self.steps += self.member_count
    return branch(self, 0, &bounds, cost, self.others_lagrangian_cost)


cdef bint branch(
    BeamSearch self, Py_ssize_t depth, const Bounds* bounds, double cost, double lagrangian_cost
) noexcept nogil:
    """Try every combination of options that the cuts cannot rule out, for the free members from `depth` on.

    `cost` is the child's so far, without the period's gap, and `lagrangian_cost` is the period's so far.
    """
    if depth == self.free_count:
        push_child(self, cost, lagrangian_cost)
        return True
    cdef Py_ssize_t member = self.free_members[depth]
    cdef Py_ssize_t index
    cdef Option* option
    cdef Bounds deeper
    self.steps += self.option_count[member]
    for index in range(self.option_count[member]):
        option = &self.options[member, index]
        if add_bounds(&deeper, bounds, &option.bounds) < self.labels.cutoff:
            self.child_patterns[member] = option.pattern
            self.child_next_free[member] = option.next_free
            if not branch(
                self, depth + 1, &deeper, cost + option.reduced_cost, lagrangian_cost + option.lagrangian_cost
            ):
                return False
    return self.effort() < self.effort_limit and not stopped(&self.stop[0])


cdef inline void push_child(BeamSearch self, double cost, double lagrangian_cost) noexcept nogil:
    """Add the period's true gap to the child's cost, and push the child if it is still below the cutoff."""
    cdef Change change = Change(
        period=self.period, suppliers=&self.members[0], patterns=&self.child_patterns[0], count=self.member_count
    )
    cdef double gap = self.current.cost_after(&change) - lagrangian_cost
    cost += self.weight * gap
    self.steps += self.member_count
    cdef Py_ssize_t child = self.labels.end
    if cost < self.labels.cutoff:
        memcpy(&self.labels.next_free[child, 0], &self.child_next_free[0], self.member_count * sizeof(int))
        memcpy(&self.labels.patterns[child, 0], &self.child_patterns[0], self.member_count * sizeof(short))
        self.labels.push(cost, self.parent)


cdef void apply_path(BeamSearch self, Py_ssize_t label, Py_ssize_t end) noexcept nogil:
    """Write the path that leads to a label of period `end - 1` into the current calendar."""
    cdef Py_ssize_t period
    cdef Change change
    for period in range(end - 1, self.begin - 1, -1):
        change = Change(
            period=period, suppliers=&self.members[0], patterns=&self.labels.patterns[label, 0], count=self.member_count
        )
        self.current.apply(&change)
        label = self.labels.parent[label]
