"""Replications of a plant under many policies at once, from event to event, with exact integrals.

A plant of m facilities has 2m + 1 laws: each facility's time to failure and time to repair, then the urgent delay.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from makebuy_ext.hedging.arrivals cimport Arrival, Arrivals
from makebuy_ext.hedging.delays cimport SHARED, Delays
from makebuy_ext.hedging.draws cimport EMPIRICAL, Law, draw, stream_of
from makebuy_ext.hedging.generic cimport Generic, follow
from makebuy_ext.hedging.history cimport Capacity, Facility, History, Node, Stretch, next_block, restart
from makebuy_ext.hedging.ledger cimport Ledger, Totals, record
from makebuy_ext.hedging.tail cimport EDGES, OCTAVES, Tail, drain, edge_level, leading_bits
from makebuy_ext.stop cimport stopped

KINDS = ("constant", "exponential", "weibull", "normal", "lognormal", "gamma", "uniform", "triangular", "empirical")
TOTALS = ("shortfall", "backlog", "days_out", "made", "making_cost", "delivered", "last_shortfall")

cdef enum:
    BLOCK = 256  # stretches: few enough to stay in the first-level cache while every policy reads them

cdef enum Outcome:
    DONE, STOPPED, CROWDED


cdef double resolution(double demand, double days) noexcept nogil:
    """The lowest edge. No shortfall can pass demand * days, and the edges reach that far."""
    return edge_level(leading_bits(ldexp((demand if demand > 0.0 else 1.0) * days, 1 - <int>OCTAVES)), 0)


cdef Ledger new_ledger(double demand, double days, double threshold, double origin, double* bins) noexcept nogil:
    cdef Ledger ledger
    cdef double lowest = resolution(demand, days)
    memset(&ledger.totals, 0, sizeof(Totals))
    ledger.tail = Tail(bins, leading_bits(lowest), origin, 1e-7 * demand)
    ledger.threshold = threshold
    ledger.empty = threshold + lowest
    return ledger


cdef Law law_at(const double[:, ::1] laws, const double[::1] observed, Py_ssize_t row) except *:
    cdef Law law = Law(<int>laws[row, 0], laws[row, 1], laws[row, 2], laws[row, 3], NULL)
    if law.kind == EMPIRICAL:
        if not (law.a >= 0 and law.b >= 1 and law.a + law.b <= observed.shape[0]):
            raise ValueError(f"law {row} lies outside the observed values")
        law.observed = &observed[0]
    return law


cdef void follow_brand(Ledger* kept, const Stretch* block, Py_ssize_t count) noexcept nogil:
    cdef Ledger ledger = kept[0]
    cdef Py_ssize_t i
    for i in range(count):
        record(&ledger, block[i].brand_start, block[i].brand_end, block[i].brand_slope, block[i].days)
        ledger.totals.made += block[i].brand_made
        ledger.totals.making_cost += block[i].brand_cost
    kept[0] = ledger


@cython.final
cdef class Workspace:
    """One thread's state. Ledgers are numbered with the brand's thresholds first, and then the generic's rules."""

    cdef History history
    cdef Delays delays
    cdef Ledger* brands
    cdef Generic* generics
    cdef Py_ssize_t brand_count, rule_count
    cdef list memory

    cdef void* allocate(self, size_t size) except NULL:
        cdef double[::1] cells = np.zeros(size // sizeof(double) + 1)
        self.memory.append(cells)
        return &cells[0]

    cdef double* new_bins(self, bint wanted) except? NULL:
        return <double*>self.allocate(2 * (EDGES + 1) * sizeof(double)) if wanted else NULL

    def __init__(
        self, const double[:, ::1] capacities, const double[:, ::1] laws, const double[::1] observed, demands,
        double days, const double[::1] thresholds, const double[:, ::1] rules, bint tails, Py_ssize_t room,
    ):
        cdef Py_ssize_t i, count = capacities.shape[0]
        cdef Facility* facility
        cdef Generic* generic
        self.memory = []
        self.history.facilities = <Facility*>self.allocate(count * sizeof(Facility))
        self.history.tree = <Node*>self.allocate(2 * count * sizeof(Node))
        self.history.count, self.history.demand, self.history.horizon = count, demands[0], days
        for i in range(count):
            facility = &self.history.facilities[i]
            facility.capacity = Capacity(capacities[i, 0], capacities[i, 1], capacities[i, 2], capacities[i, 3])
            facility.laws[0] = law_at(laws, observed, 2 * i)
            facility.laws[1] = law_at(laws, observed, 2 * i + 1)

        self.brand_count, self.rule_count = thresholds.shape[0], rules.shape[0]
        self.brands = <Ledger*>self.allocate(self.brand_count * sizeof(Ledger))
        for i in range(self.brand_count):
            self.brands[i] = new_ledger(demands[0], days, thresholds[i], 0.0, self.new_bins(tails))
        self.generics = <Generic*>self.allocate(self.rule_count * sizeof(Generic))
        for i in range(self.rule_count):
            generic = &self.generics[i]
            generic.ledger = new_ledger(demands[1], days, rules[i, 0], rules[i, 2], self.new_bins(tails))
            generic.need = demands[1] - rules[i, 1]
            generic.gap, generic.triggered = rules[i, 2], rules[i, 4] != 0.0
            generic.quantity = 0.0 if generic.triggered else rules[i, 3]
            generic.arrivals = Arrivals(<Arrival*>self.allocate(room * sizeof(Arrival)), 0, room)
            generic.reader.delays = &self.delays
        self.delays.law = law_at(laws, observed, 2 * count)
        self.delays.drawn = <double*>self.allocate(SHARED * sizeof(double))

    cdef Outcome replicate(self, uint64_t key, uint64_t replication, const unsigned char* stop) noexcept nogil:
        """Add one replication to every ledger."""
        cdef Stretch block[BLOCK]
        cdef History history = self.history
        cdef Generic* generic
        cdef Py_ssize_t i, count
        restart(&history, key, replication)
        self.delays.stream, self.delays.count = stream_of(key, replication, 2 * history.count), 0
        for i in range(self.rule_count):
            generic = &self.generics[i]
            generic.now = generic.shortfall = generic.flow = 0.0
            generic.arrivals.count = generic.reader.count = 0
        while history.now < history.horizon:
            count = next_block(&history, block, BLOCK)
            for i in range(self.brand_count):
                follow_brand(&self.brands[i], block, count)
            for i in range(self.rule_count):
                if stopped(stop):
                    return STOPPED
                if not follow(&self.generics[i], block, count):
                    return CROWDED
        for i in range(self.brand_count):
            self.brands[i].totals.last_shortfall += history.shortfall
        for i in range(self.rule_count):
            self.generics[i].ledger.totals.last_shortfall += self.generics[i].shortfall
        return DONE

    cdef Outcome run(
        self, uint64_t key, Py_ssize_t first, Py_ssize_t batch, double[:, :, ::1] totals, double[:, :, ::1] above,
        const unsigned char* stop,
    ) noexcept nogil:
        cdef Py_ssize_t row, replication, i
        cdef Ledger* ledger
        cdef Outcome outcome
        for row in range(totals.shape[0]):
            for replication in range((first + row) * batch, (first + row + 1) * batch):
                outcome = self.replicate(key, replication, stop)
                if outcome != DONE:
                    return outcome
            for i in range(self.brand_count + self.rule_count):
                ledger = &self.brands[i] if i < self.brand_count else &self.generics[i - self.brand_count].ledger
                memcpy(&totals[row, i, 0], &ledger.totals, sizeof(Totals))
                memset(&ledger.totals, 0, sizeof(Totals))
                if ledger.tail.bins != NULL:
                    drain(&ledger.tail, &above[row, i, 0])
        return DONE


def simulate(
    capacities, laws, observed, demands, double days, thresholds, rules, uint64_t key, Py_ssize_t first,
    Py_ssize_t batch, double[:, :, ::1] totals, double[:, :, ::1] above, const unsigned char[::1] stop,
):
    cdef bint tails = above.shape[2] > 0
    cdef Py_ssize_t room = 64
    cdef Outcome outcome = CROWDED
    cdef Workspace workspace
    ledgers = len(thresholds) + len(rules)
    if not len(capacities) or capacities.shape[1] != 4 or laws.shape != (2 * len(capacities) + 1, 4):
        raise ValueError("expected four capacities and two laws for each facility, and one law for the delay")
    if rules.shape[1] != 5 or totals.shape[1] != ledgers or totals.shape[2] != len(TOTALS) or not stop.shape[0]:
        raise ValueError("expected five figures for each rule, totals for each threshold and rule, and a stop flag")
    if tails and (above.shape[0] != totals.shape[0] or above.shape[1] != ledgers or above.shape[2] != EDGES):
        raise ValueError("expected a time above each edge for each row of totals")
    # The draws do not depend on the room for open orders, so a second try with more gives the same path.
    while outcome == CROWDED:
        workspace = Workspace(capacities, laws, observed, demands, days, thresholds, rules, tails, room)
        with nogil:
            outcome = workspace.run(key, first, batch, totals, above, &stop[0])
        room *= 8
    return outcome == DONE


def edges(double demand, double days):
    cdef double[::1] levels = np.empty(EDGES)
    cdef Py_ssize_t edge
    for edge in range(EDGES):
        levels[edge] = edge_level(leading_bits(resolution(demand, days)), edge)
    return np.asarray(levels)


def draws(
    const double[:, ::1] laws, const double[::1] observed, Py_ssize_t row, uint64_t key, uint64_t replication,
    Py_ssize_t count,
):
    if not 0 <= row < laws.shape[0] or laws.shape[1] != 4:
        raise ValueError(f"there is no law {row}")
    cdef Law law = law_at(laws, observed, row)
    cdef uint64_t stream = stream_of(key, replication, row)
    cdef double[::1] values = np.empty(count)
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = draw(&law, &stream)
    return np.asarray(values)
