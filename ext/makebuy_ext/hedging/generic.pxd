# The generic's shortfall y under one policy, over a block of the plant's history.
#
#     dy/dt = demand - regular rate - urgent flow - making
#     making = all spare capacity if y > 0, none if y < 0, and at y = 0 what holds it there, as far as that goes
#
# Urgent orders follow an (s, Q) policy on the inventory position: one is placed whenever y - Q * (open orders) reaches
# the reorder gap, which is the threshold less the reorder point. A delivery lowers y by Q.

from libc.math cimport INFINITY

from makebuy_ext.hedging.accumulator cimport Accumulator, integrate
from makebuy_ext.hedging.arrivals cimport Arrivals, pop_arrival, push_arrival
from makebuy_ext.hedging.delays cimport DelayCursor, next_delay
from makebuy_ext.hedging.history cimport Segment

cdef struct Generic:
    Accumulator accumulator
    double net_demand  # demand less the regular rate
    double reorder_gap
    double order_quantity  # 0 places no orders
    bint failure_triggered  # each failure orders a flow
    double now, shortfall, urgent_flow
    Arrivals arrivals
    DelayCursor delays


cdef inline void advance_without_orders(Generic* generic, const Segment* block, Py_ssize_t count) noexcept nogil:
    """Without urgent orders y is never negative, so in each segment it moves straight and then, perhaps, rests at 0."""
    # Local copies stay in registers; through the pointer, each store to a bin would force them to be read again.
    cdef Accumulator accumulator = generic.accumulator
    cdef double net_demand = generic.net_demand
    cdef double start = generic.shortfall
    cdef double slope, end, days_moving, made
    cdef Py_ssize_t i
    for i in range(count):
        slope = net_demand - block[i].spare
        end = start + slope * block[i].days
        days_moving = -start / slope if end < 0.0 else block[i].days
        end = max(end, 0.0)
        integrate(&accumulator, start, end, slope, days_moving)
        made = block[i].spare * days_moving + net_demand * (block[i].days - days_moving)
        accumulator.totals.made += made
        accumulator.totals.making_cost += made * block[i].unit_cost
        start = end
    generic.accumulator = accumulator
    generic.shortfall = start


cdef inline double reorder_level(const Generic* generic) noexcept nogil:
    """The shortfall at which the next order is placed."""
    if generic.order_quantity > 0.0:
        return generic.reorder_gap + generic.order_quantity * generic.arrivals.count
    return INFINITY


cdef inline double production_rate(double shortfall, double need, double spare) noexcept nogil:
    """The hedging-point policy."""
    if shortfall > 0.0:
        return spare
    if shortfall < 0.0:
        return 0.0
    return min(max(need, 0.0), spare)


cdef inline bint move_straight(Generic* generic, const Segment* segment, double until) noexcept nogil:
    """Move y in a straight line. Return True if `until` is reached before y meets 0 or the reorder level."""
    cdef double start = generic.shortfall
    cdef double need = generic.net_demand - generic.urgent_flow
    cdef double days = until - generic.now
    cdef double making = production_rate(start, need, segment.spare)
    cdef double slope = need - making
    cdef double end = start + slope * days
    cdef double floor = 0.0 if start > 0.0 else -INFINITY
    cdef double ceiling = min(reorder_level(generic), 0.0 if start < 0.0 else INFINITY)
    cdef bint reached = floor <= end <= ceiling
    if not reached:
        end = floor if end < floor else ceiling
        days = (end - start) / slope
        until = min(until, generic.now + days)
    integrate(&generic.accumulator, start, end, slope, days)
    generic.accumulator.totals.made += making * days
    generic.accumulator.totals.making_cost += making * days * segment.unit_cost
    generic.accumulator.totals.delivered += generic.urgent_flow * days
    generic.now = until
    generic.shortfall = end
    return reached


cdef inline void receive(Generic* generic) noexcept nogil:
    cdef double amount = pop_arrival(&generic.arrivals)
    if generic.failure_triggered:
        # With nothing open the flow is exactly 0, whatever rounding has left.
        generic.urgent_flow = generic.urgent_flow + amount if generic.arrivals.count else 0.0
    else:
        generic.shortfall -= amount
        generic.accumulator.totals.delivered += amount


cdef inline bint advance_segment(Generic* generic, const Segment* segment) noexcept nogil:
    """Order, move and receive until the segment ends. Return False if the heap of open orders is full."""
    cdef Arrivals* arrivals = &generic.arrivals
    cdef double due
    if generic.failure_triggered and segment.lost_rate > 0.0:
        due = generic.now + next_delay(&generic.delays)
        if not push_arrival(arrivals, due, segment.lost_rate):
            return False
        if not push_arrival(arrivals, due + segment.lost_days, -segment.lost_rate):
            return False
    while True:
        while generic.shortfall >= reorder_level(generic):
            due = generic.now + next_delay(&generic.delays)
            if not push_arrival(arrivals, due, generic.order_quantity):
                return False
        due = arrivals.heap[0].day if arrivals.count else INFINITY
        if move_straight(generic, segment, min(due, segment.end)):
            if due > segment.end:
                return True
            receive(generic)


cdef inline bint advance_generic(Generic* generic, const Segment* block, Py_ssize_t count) noexcept nogil:
    """Follow y over a block. Return False if the heap of open orders is full."""
    cdef bint orders = generic.failure_triggered or generic.order_quantity != 0.0
    if not orders and generic.net_demand >= 0.0:
        advance_without_orders(generic, block, count)
        return True
    cdef Generic local = generic[0]
    cdef Py_ssize_t i
    for i in range(count):
        if not advance_segment(&local, &block[i]):
            return False
    generic[0] = local
    return True
