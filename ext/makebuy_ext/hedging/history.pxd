# The facilities' failures and repairs, and the brand's shortfall that follows from them. No decision changes either,
# so one history serves every policy. It is produced a block at a time, so memory does not grow with the horizon.

from libc.stdint cimport uint64_t

from makebuy_ext.hedging.variates cimport Sampler, draw_many, stream_of

cdef enum:
    DRAWN_AT_ONCE = 32  # up or down times; a power of two, and enough for the library calls of draw_many to overlap
    UP = 0
    DOWN = 1
    ROOT = 1

# A record of CAPACITY in simulator.pyx: the daily output if only that product is made, and what such a day costs.
# The brand takes a share of `generic`, but none of `dedicated`, which is that of facilities that cannot make it.
cdef struct Capacity:
    double brand
    double generic
    double dedicated
    double brand_cost
    double generic_cost
    double dedicated_cost

# An alternating renewal process. The arrays are indexed by UP and DOWN.
cdef struct Facility:
    Capacity capacity
    Sampler samplers[2]
    uint64_t streams[2]
    double drawn[2][DRAWN_AT_ONCE]
    Py_ssize_t periods  # up and down times begun so far; the first is an up time

# The event list is a tournament tree with the facilities as leaves: its root has the next failure or repair, and the
# capacity at work. Sums are rebuilt and never adjusted, so rounding does not build up.
cdef struct Node:
    Capacity working
    double day
    Py_ssize_t facility

cdef struct History:
    Facility* facilities
    Node* tree  # node n has the children 2n and 2n + 1; facility f is node count + f
    Py_ssize_t count
    double demand, horizon, now, shortfall
    double lost_rate, lost_days  # of a failure that has just happened

# Days over which every rate of the brand is constant, and so is the capacity that it leaves for the generic.
cdef struct Segment:
    double end, days
    double brand_start, brand_end, brand_slope  # of its shortfall
    double brand_made, brand_cost
    double spare, unit_cost  # the most of the generic that can be made a day, and what a unit of it costs
    double lost_rate, lost_days  # if it opens with a failure: that facility's generic rate, and its repair time


cdef inline double begin_period(History* history, Py_ssize_t index) noexcept nogil:
    """Start a facility's next up or down time in its leaf, and return how long that lasts."""
    cdef Facility* facility = &history.facilities[index]
    cdef Node* leaf = &history.tree[history.count + index]
    cdef Py_ssize_t state = facility.periods & 1
    cdef Py_ssize_t slot = (facility.periods >> 1) & (DRAWN_AT_ONCE - 1)
    if slot == 0:
        draw_many(&facility.samplers[state], &facility.streams[state], facility.drawn[state], DRAWN_AT_ONCE)
    facility.periods += 1
    cdef double days = facility.drawn[state][slot]
    cdef double works = DOWN - state
    leaf.working.brand = works * facility.capacity.brand
    leaf.working.generic = works * facility.capacity.generic
    leaf.working.dedicated = works * facility.capacity.dedicated
    leaf.working.brand_cost = works * facility.capacity.brand_cost
    leaf.working.generic_cost = works * facility.capacity.generic_cost
    leaf.working.dedicated_cost = works * facility.capacity.dedicated_cost
    leaf.day = history.now + days
    leaf.facility = index
    return days


cdef inline Node parent_of(Node one, const Node* other) noexcept nogil:
    # Which is due first is a coin toss, so it is settled by arithmetic: a branch would be mispredicted half the time.
    one.facility += (other.day < one.day) * (other.facility - one.facility)
    one.day = min(one.day, other.day)
    one.working.brand += other.working.brand
    one.working.generic += other.working.generic
    one.working.dedicated += other.working.dedicated
    one.working.brand_cost += other.working.brand_cost
    one.working.generic_cost += other.working.generic_cost
    one.working.dedicated_cost += other.working.dedicated_cost
    return one


cdef inline void restart(History* history, uint64_t key, uint64_t replication) noexcept nogil:
    """Begin a replication, with all facilities new and the brand at its threshold."""
    cdef Py_ssize_t index
    history.now = history.shortfall = history.lost_rate = history.lost_days = 0.0
    for index in range(history.count):
        history.facilities[index].periods = 0
        history.facilities[index].streams[<int>UP] = stream_of(key, replication, 2 * index + UP)
        history.facilities[index].streams[<int>DOWN] = stream_of(key, replication, 2 * index + DOWN)
        begin_period(history, index)
    for index in range(history.count - 1, 0, -1):
        history.tree[index] = parent_of(history.tree[2 * index], &history.tree[2 * index + 1])


cdef inline void fail_or_repair(History* history) noexcept nogil:
    """Carry out the event that is due now, and replay the tournament from its leaf to the root."""
    cdef Py_ssize_t index = history.tree[<int>ROOT].facility
    cdef Py_ssize_t place = history.count + index
    history.lost_days = begin_period(history, index)
    cdef Node node = history.tree[place]
    cdef const Capacity* full = &history.facilities[index].capacity
    history.lost_rate = (full.generic + full.dedicated) - (node.working.generic + node.working.dedicated)
    while place > ROOT:
        node = parent_of(node, &history.tree[place ^ 1])
        place >>= 1
        history.tree[place] = node


cdef inline double generic_unit_cost(const Capacity* working, double share_left) noexcept nogil:
    """The generic takes the same fraction of what each facility has left, so a unit costs the mean over that."""
    if working.dedicated > 0.0:
        return (share_left * working.generic_cost + working.dedicated_cost) / (
            share_left * working.generic + working.dedicated
        )
    return working.generic_cost / working.generic if working.generic > 0.0 else 0.0


cdef inline void next_segment(History* history, Segment* segment) noexcept nogil:
    """Advance to the next failure or repair, or to the moment when the brand is back at its threshold."""
    cdef Capacity working = history.tree[<int>ROOT].working
    cdef double end = min(history.tree[<int>ROOT].day, history.horizon)
    cdef double days = end - history.now
    cdef double start = history.shortfall
    cdef double slope = history.demand - working.brand
    cdef double brand_share = 1.0
    cdef bint recovers = False
    if start == 0.0 and slope <= 0.0:
        # At its threshold, the brand takes only the share of capacity that meets its demand.
        brand_share = history.demand / working.brand if history.demand > 0.0 else 0.0
        slope = 0.0
    elif start + slope * days < 0.0:
        recovers = True
        days = -start / slope
        end = min(end, history.now + days)
    history.now = end
    history.shortfall = 0.0 if recovers else start + slope * days
    segment[0] = Segment(
        end=end,
        days=days,
        brand_start=start,
        brand_end=history.shortfall,
        brand_slope=slope,
        brand_made=brand_share * working.brand * days,
        brand_cost=brand_share * working.brand_cost * days,
        spare=(1.0 - brand_share) * working.generic + working.dedicated,
        unit_cost=generic_unit_cost(&working, 1.0 - brand_share),
        lost_rate=history.lost_rate,
        lost_days=history.lost_days,
    )
    history.lost_rate = 0.0
    if not recovers and end < history.horizon:
        fail_or_repair(history)


cdef inline Py_ssize_t next_block(History* history, Segment* block, Py_ssize_t capacity) noexcept nogil:
    """Fill a block, and return how many segments it holds: none once the horizon is reached."""
    cdef Py_ssize_t count = 0
    while count < capacity and history.now < history.horizon:
        next_segment(history, &block[count])
        count += 1
    return count
