# The generic's shortfall y under one subcontracting rule, over a block of the plant's history.
#
#     dy/dt = demand - regular rate - urgent flow - making
#     making = all spare capacity if y > 0, none if y < 0, and at y = 0 what holds it there, as far as that goes
#
# A delivery of Q lowers y by Q. An order is placed whenever y - Q * (open orders) >= gap, which is Z2 - S.

from libc.math cimport INFINITY

from makebuy_ext.hedging.arrivals cimport Arrivals, expect, receive
from makebuy_ext.hedging.delays cimport DelayReader, next_delay
from makebuy_ext.hedging.history cimport Stretch
from makebuy_ext.hedging.ledger cimport Ledger, record

cdef struct Generic:
    Ledger ledger
    double need  # demand less the regular rate
    double gap, quantity  # a quantity of 0 places no orders
    bint triggered  # failures order flows
    double now, shortfall, flow
    Arrivals arrivals
    DelayReader reader


cdef inline void follow_regular(Generic* generic, const Stretch* block, Py_ssize_t count) noexcept nogil:
    """Without urgent orders y is never negative, and a stretch is one straight piece and then, perhaps, a rest at 0."""
    # Local copies stay in registers; through the pointer, each store to a bin would force them to be read again.
    cdef Ledger ledger = generic.ledger
    cdef double need = generic.need, start = generic.shortfall, slope, end, moving, made
    cdef Py_ssize_t i
    for i in range(count):
        slope = need - block[i].spare
        end = start + slope * block[i].days
        moving = -start / slope if end < 0.0 else block[i].days
        end = max(end, 0.0)
        record(&ledger, start, end, slope, moving)
        made = block[i].spare * moving + need * (block[i].days - moving)
        ledger.totals.made += made
        ledger.totals.making_cost += made * block[i].unit_cost
        start = end
    generic.ledger = ledger
    generic.shortfall = start


cdef inline double reorder_level(const Generic* generic) noexcept nogil:
    return generic.gap + generic.quantity * generic.arrivals.count if generic.quantity > 0.0 else INFINITY


cdef inline bint drift(Generic* generic, const Stretch* stretch, double until) noexcept nogil:
    """Move in a straight line. True if `until` is reached before y meets 0 or the reorder level."""
    cdef double start = generic.shortfall, need = generic.need - generic.flow, days = until - generic.now
    cdef double making = stretch.spare if start > 0.0 else 0.0 if start < 0.0 else min(max(need, 0.0), stretch.spare)
    cdef double slope = need - making, end = start + slope * days
    cdef double floor = 0.0 if start > 0.0 else -INFINITY
    cdef double ceiling = min(reorder_level(generic), 0.0 if start < 0.0 else INFINITY)
    cdef bint reached = floor <= end <= ceiling
    if not reached:
        end = floor if end < floor else ceiling
        days = (end - start) / slope
        until = min(until, generic.now + days)
    record(&generic.ledger, start, end, slope, days)
    generic.ledger.totals.made += making * days
    generic.ledger.totals.making_cost += making * days * stretch.unit_cost
    generic.ledger.totals.delivered += generic.flow * days
    generic.now, generic.shortfall = until, end
    return reached


cdef inline void take_arrival(Generic* generic) noexcept nogil:
    cdef double amount = receive(&generic.arrivals)
    if generic.triggered:
        # With nothing open the flow is exactly 0, whatever rounding has left.
        generic.flow = generic.flow + amount if generic.arrivals.count else 0.0
    else:
        generic.shortfall -= amount
        generic.ledger.totals.delivered += amount


cdef inline bint follow_stretch(Generic* generic, const Stretch* stretch) noexcept nogil:
    """Order, drift and receive until the stretch ends. False if the open orders outgrew their room."""
    cdef Arrivals* arrivals = &generic.arrivals
    cdef double due
    if generic.triggered and stretch.lost_rate > 0.0:
        due = generic.now + next_delay(&generic.reader)
        if not expect(arrivals, due, stretch.lost_rate):
            return False
        if not expect(arrivals, due + stretch.lost_days, -stretch.lost_rate):
            return False
    while True:
        while generic.shortfall >= reorder_level(generic):
            if not expect(arrivals, generic.now + next_delay(&generic.reader), generic.quantity):
                return False
        due = arrivals.heap[0].day if arrivals.count else INFINITY
        if drift(generic, stretch, min(due, stretch.end)):
            if due > stretch.end:
                return True
            take_arrival(generic)


cdef inline bint follow(Generic* generic, const Stretch* block, Py_ssize_t count) noexcept nogil:
    """False if the open orders outgrew their room."""
    if not generic.triggered and generic.quantity == 0.0 and generic.need >= 0.0:
        follow_regular(generic, block, count)
        return True
    cdef Generic local = generic[0]
    cdef Py_ssize_t i
    for i in range(count):
        if not follow_stretch(&local, &block[i]):
            return False
    generic[0] = local
    return True
