"""Discrete-event simulation of a plant's fluid stocks, under many policies at once and with exact integrals.

A plant of m facilities has 2m + 1 sources of randomness: each facility's time to failure and time to repair, and then
the delay of urgent orders.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from makebuy_ext.hedging.accumulator cimport Accumulator, Totals, integrate
from makebuy_ext.hedging.arrivals cimport Arrival, Arrivals
from makebuy_ext.hedging.delays cimport CACHED_DELAYS, DelayCache
from makebuy_ext.hedging.generic cimport Generic, advance_generic
from makebuy_ext.hedging.history cimport (
    DOWN,
    DRAWN_AT_ONCE,
    UP,
    Capacity,
    Facility,
    History,
    Node,
    Segment,
    next_block,
    restart,
)
from makebuy_ext.hedging.survival cimport EDGES, OCTAVES, Bin, Histogram, edge_level, flush_survival, leading_bits
from makebuy_ext.hedging.variates cimport EMPIRICAL, Distribution, Sampler, draw, stream_of
from makebuy_ext.stop cimport stopped

cdef struct GenericPolicy:
    double threshold
    double regular_rate
    double reorder_gap
    double order_quantity
    int64_t failure_triggered


def _record(*names, integers=()):
    return np.dtype([(name, np.int64 if name in integers else np.float64) for name in names])


DRAW_COUNT = DRAWN_AT_ONCE
KINDS = ("constant", "exponential", "weibull", "normal", "lognormal", "gamma", "uniform", "triangular", "empirical")
CAPACITY = _record("brand", "generic", "dedicated", "brand_cost", "generic_cost", "dedicated_cost")
DISTRIBUTION = _record(
    "kind", "mean", "sd", "shape", "scale", "low", "mode", "high", "first", "count", integers=("kind", "first", "count")
)
GENERIC_POLICY = _record(
    "threshold", "regular_rate", "reorder_gap", "order_quantity", "failure_triggered", integers=("failure_triggered",)
)
TOTALS = _record("shortfall", "backlog", "days_out", "made", "making_cost", "delivered", "last_shortfall")

cdef enum:
    BLOCK = 256  # segments: few enough to stay in the first-level cache while every policy reads them
    FIRST_HEAP = 64  # open orders, which few policies exceed
    HEAP_GROWTH = 8  # a full heap restarts the run, so it grows in few, large steps

cdef double FLAT_SLOPE = 1e-7  # of demand; one over a smaller slope would cost the histogram half of its digits

cdef enum Outcome:
    DONE, STOPPED, HEAP_FULL


cdef double lowest_edge(double demand, double days) noexcept nogil:
    """No shortfall can pass demand * days, and the edges reach that far."""
    cdef double largest = (demand if demand > 0.0 else 1.0) * days
    return edge_level(leading_bits(ldexp(largest, 1 - <int>OCTAVES)), 0)


cdef Accumulator new_accumulator(double demand, double days, double threshold, double origin, Bin* bins) noexcept:
    cdef Accumulator accumulator
    cdef double lowest = lowest_edge(demand, days)
    memset(&accumulator.totals, 0, sizeof(Totals))
    accumulator.histogram = Histogram(bins=bins, lowest=leading_bits(lowest), origin=origin, flat=FLAT_SLOPE * demand)
    accumulator.threshold = threshold
    accumulator.stock_out = threshold + lowest
    return accumulator


cdef Sampler new_sampler(const Distribution[::1] distributions, const double[::1] observed, Py_ssize_t source) except *:
    cdef Distribution given = distributions[source]
    if given.kind != EMPIRICAL:
        return Sampler(distribution=given, observed=NULL)
    if given.first < 0 or given.count < 1 or given.first + given.count > observed.shape[0]:
        raise ValueError(f"distribution {source} lies outside the observed values")
    return Sampler(distribution=given, observed=&observed[0])


cdef void advance_brand(Accumulator* kept, const Segment* block, Py_ssize_t count) noexcept nogil:
    cdef Accumulator accumulator = kept[0]
    cdef Py_ssize_t i
    for i in range(count):
        integrate(&accumulator, block[i].brand_start, block[i].brand_end, block[i].brand_slope, block[i].days)
        accumulator.totals.made += block[i].brand_made
        accumulator.totals.making_cost += block[i].brand_cost
    kept[0] = accumulator


@cython.final
cdef class Simulation:
    """One thread's state. Its accumulators are numbered with the brand's thresholds first, then the generic's."""

    cdef History history
    cdef DelayCache delays
    cdef Accumulator* brands
    cdef Generic* generics
    cdef Py_ssize_t brand_count, generic_count
    cdef bint keeps_histograms
    cdef list memory

    def __init__(self, double days, bint keeps_histograms):
        self.history.horizon = days
        self.keeps_histograms = keeps_histograms
        self.memory = []

    cdef void* allocate(self, size_t size) except NULL:
        """Zeroed memory that lives as long as this object."""
        cdef double[::1] cells = np.zeros(size // sizeof(double) + 1)
        self.memory.append(cells)
        return &cells[0]

    cdef Bin* new_bins(self) except? NULL:
        if not self.keeps_histograms:
            return NULL
        return <Bin*>self.allocate((EDGES + 1) * sizeof(Bin))

    cdef int set_plant(
        self, const Capacity[::1] capacities, const Distribution[::1] distributions, const double[::1] observed
    ) except -1:
        cdef Py_ssize_t count = capacities.shape[0]
        cdef Py_ssize_t i
        cdef Facility* facility
        self.history.count = count
        self.history.facilities = <Facility*>self.allocate(count * sizeof(Facility))
        self.history.tree = <Node*>self.allocate(2 * count * sizeof(Node))
        for i in range(count):
            facility = &self.history.facilities[i]
            facility.capacity = capacities[i]
            facility.samplers[<int>UP] = new_sampler(distributions, observed, 2 * i + UP)
            facility.samplers[<int>DOWN] = new_sampler(distributions, observed, 2 * i + DOWN)
        self.delays.sampler = new_sampler(distributions, observed, 2 * count)
        self.delays.delays = <double*>self.allocate(CACHED_DELAYS * sizeof(double))
        return 0

    cdef int set_brand(self, double demand, const double[::1] thresholds) except -1:
        cdef Py_ssize_t i
        self.history.demand = demand
        self.brand_count = thresholds.shape[0]
        self.brands = <Accumulator*>self.allocate(self.brand_count * sizeof(Accumulator))
        for i in range(self.brand_count):
            self.brands[i] = new_accumulator(demand, self.history.horizon, thresholds[i], 0.0, self.new_bins())
        return 0

    cdef int set_generic(self, double demand, const GenericPolicy[::1] policies, Py_ssize_t heap_size) except -1:
        cdef Py_ssize_t i
        cdef Generic* generic
        cdef GenericPolicy policy
        cdef Arrival* heap
        self.generic_count = policies.shape[0]
        self.generics = <Generic*>self.allocate(self.generic_count * sizeof(Generic))
        for i in range(self.generic_count):
            generic = &self.generics[i]
            policy = policies[i]
            generic.accumulator = new_accumulator(
                demand, self.history.horizon, policy.threshold, policy.reorder_gap, self.new_bins()
            )
            generic.net_demand = demand - policy.regular_rate
            generic.reorder_gap = policy.reorder_gap
            generic.failure_triggered = policy.failure_triggered != 0
            generic.order_quantity = 0.0 if generic.failure_triggered else policy.order_quantity
            heap = <Arrival*>self.allocate(heap_size * sizeof(Arrival))
            generic.arrivals = Arrivals(heap=heap, count=0, capacity=heap_size)
            generic.delays.cache = &self.delays
        return 0

    cdef Outcome replicate(self, uint64_t key, uint64_t replication, const unsigned char* stop) noexcept nogil:
        """Add one replication to every accumulator."""
        cdef Segment block[BLOCK]
        cdef History history = self.history
        cdef Generic* generic
        cdef Py_ssize_t i, count
        restart(&history, key, replication)
        self.delays.stream = stream_of(key, replication, 2 * history.count)
        self.delays.count = 0
        for i in range(self.generic_count):
            generic = &self.generics[i]
            generic.now = generic.shortfall = generic.urgent_flow = 0.0
            generic.arrivals.count = generic.delays.orders = 0

        while history.now < history.horizon:
            count = next_block(&history, block, BLOCK)
            for i in range(self.brand_count):
                advance_brand(&self.brands[i], block, count)
            for i in range(self.generic_count):
                if stopped(stop):
                    return STOPPED
                if not advance_generic(&self.generics[i], block, count):
                    return HEAP_FULL

        for i in range(self.brand_count):
            self.brands[i].totals.last_shortfall += history.shortfall
        for i in range(self.generic_count):
            self.generics[i].accumulator.totals.last_shortfall += self.generics[i].shortfall
        return DONE

    cdef Accumulator* accumulator(self, Py_ssize_t index) noexcept nogil:
        if index < self.brand_count:
            return &self.brands[index]
        return &self.generics[index - self.brand_count].accumulator

    cdef Outcome run(
        self, uint64_t key, Py_ssize_t first_batch, Py_ssize_t batch_size, Totals[:, ::1] totals,
        double[:, :, ::1] days_above, const unsigned char* stop,
    ) noexcept nogil:
        """Fill each row of the outputs from one batch of replications."""
        cdef Py_ssize_t row, first, replication, i
        cdef Accumulator* accumulator
        cdef Outcome outcome
        for row in range(totals.shape[0]):
            first = (first_batch + row) * batch_size
            for replication in range(first, first + batch_size):
                outcome = self.replicate(key, replication, stop)
                if outcome != DONE:
                    return outcome
            for i in range(self.brand_count + self.generic_count):
                accumulator = self.accumulator(i)
                totals[row, i] = accumulator.totals
                memset(&accumulator.totals, 0, sizeof(Totals))
                if self.keeps_histograms:
                    flush_survival(&accumulator.histogram, &days_above[row, i, 0])
        return DONE


def simulate(
    *, capacities, distributions, observed, double brand_demand, double generic_demand, double days, brand_thresholds,
    generic_policies, uint64_t key, Py_ssize_t first_batch, Py_ssize_t batch_size, Totals[:, ::1] totals,
    double[:, :, ::1] days_above, const unsigned char[::1] stop,
):
    cdef bint keeps_histograms = days_above.shape[2] > 0
    cdef Py_ssize_t heap_size = FIRST_HEAP
    cdef Outcome outcome = HEAP_FULL
    cdef Simulation simulation
    columns = len(brand_thresholds) + len(generic_policies)
    if not len(capacities) or len(distributions) != 2 * len(capacities) + 1:
        raise ValueError("expected two distributions for each facility, and one for the delay")
    if totals.shape[1] != columns or not stop.shape[0]:
        raise ValueError("expected totals for each threshold and policy, and a stop flag")
    shape = (days_above.shape[0], days_above.shape[1], days_above.shape[2])
    if keeps_histograms and shape != (totals.shape[0], columns, <int>EDGES):
        raise ValueError("expected a time above each edge for each row of totals")
    # The draws do not depend on the size of the heap, so a second try with a larger one gives the same path.
    while outcome == HEAP_FULL:
        simulation = Simulation(days, keeps_histograms)
        simulation.set_plant(capacities, distributions, observed)
        simulation.set_brand(brand_demand, brand_thresholds)
        simulation.set_generic(generic_demand, generic_policies, heap_size)
        with nogil:
            outcome = simulation.run(key, first_batch, batch_size, totals, days_above, &stop[0])
        heap_size *= HEAP_GROWTH
    return outcome == DONE


def edges(double demand, double days):
    cdef double[::1] levels = np.empty(EDGES)
    cdef int64_t lowest = leading_bits(lowest_edge(demand, days))
    cdef Py_ssize_t edge
    for edge in range(EDGES):
        levels[edge] = edge_level(lowest, edge)
    return np.asarray(levels)


def draws(
    const Distribution[::1] distributions, const double[::1] observed, Py_ssize_t source, uint64_t key,
    uint64_t replication, Py_ssize_t count,
):
    if not 0 <= source < distributions.shape[0]:
        raise ValueError(f"there is no distribution {source}")
    cdef Sampler sampler = new_sampler(distributions, observed, source)
    cdef uint64_t stream = stream_of(key, replication, source)
    cdef double[::1] values = np.empty(count)
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = draw(&sampler, &stream)
    return np.asarray(values)
