# The facilities' failures and repairs, and the brand's answer to them. No decision changes either, so one history
# serves every policy. It is produced a block at a time, which keeps memory apart from the horizon.

from libc.stdint cimport uint64_t

from makebuy_ext.hedging.draws cimport Law, draw_many, stream_of

cdef enum:
    AHEAD = 32  # up and down times drawn at once

# Daily output at full tilt, and what a day of it costs.
cdef struct Capacity:
    double brand, generic, brand_cost, generic_cost

cdef struct Facility:
    Capacity capacity
    Law laws[2]  # time to failure, time to repair
    uint64_t streams[2]
    double ahead[2][AHEAD]
    Py_ssize_t spells  # begun so far; the first is an up time

# A tournament tree with the facilities as leaves: its root has the next change and the capacity at work. Sums are
# rebuilt and never adjusted, so rounding does not build up.
cdef struct Node:
    Capacity working
    double day
    Py_ssize_t facility

cdef struct History:
    Facility* facilities
    Node* tree  # node n has children 2n and 2n + 1; facility f is node count + f
    Py_ssize_t count
    double demand, horizon, now, shortfall
    double lost_rate, lost_days  # of a failure that has just happened

# Days over which every rate of the brand is constant, and so is the capacity that it leaves for the generic.
cdef struct Stretch:
    double end, days
    double brand_start, brand_end, brand_slope, brand_made, brand_cost
    double spare, unit_cost
    double lost_rate, lost_days  # if it opens with a failure: that facility's generic rate, and its repair time


cdef inline double begin_spell(History* history, Py_ssize_t index) noexcept nogil:
    """Start a facility's next up or down time in its leaf, and return how long that lasts."""
    cdef Facility* facility = &history.facilities[index]
    cdef Node* leaf = &history.tree[history.count + index]
    cdef Py_ssize_t down = facility.spells & 1, slot = (facility.spells >> 1) & (AHEAD - 1)
    if slot == 0:
        draw_many(&facility.laws[down], &facility.streams[down], facility.ahead[down], AHEAD)
    facility.spells += 1
    cdef double up = 1 - down, days = facility.ahead[down][slot]
    cdef Capacity* full = &facility.capacity
    leaf.working = Capacity(up * full.brand, up * full.generic, up * full.brand_cost, up * full.generic_cost)
    leaf.day = history.now + days
    leaf.facility = index
    return days


cdef inline Node combined(Node one, const Node* other) noexcept nogil:
    # Which is due first is a coin toss, so it is settled by arithmetic: a branch would be mispredicted half the time.
    one.facility += (other.day < one.day) * (other.facility - one.facility)
    one.day = min(one.day, other.day)
    one.working.brand += other.working.brand
    one.working.generic += other.working.generic
    one.working.brand_cost += other.working.brand_cost
    one.working.generic_cost += other.working.generic_cost
    return one


cdef inline void restart(History* history, uint64_t key, uint64_t replication) noexcept nogil:
    """All facilities new, and the brand at its threshold."""
    cdef Py_ssize_t index, down
    history.now = history.shortfall = history.lost_rate = history.lost_days = 0.0
    for index in range(history.count):
        history.facilities[index].spells = 0
        for down in range(2):
            history.facilities[index].streams[down] = stream_of(key, replication, 2 * index + down)
        begin_spell(history, index)
    for index in range(history.count - 1, 0, -1):
        history.tree[index] = combined(history.tree[2 * index], &history.tree[2 * index + 1])


cdef inline void change_facility(History* history) noexcept nogil:
    """The failure or repair that is due now."""
    cdef Py_ssize_t index = history.tree[1].facility, place = history.count + index
    history.lost_days = begin_spell(history, index)
    cdef Node node = history.tree[place]
    history.lost_rate = history.facilities[index].capacity.generic - node.working.generic
    while place > 1:
        node = combined(node, &history.tree[place ^ 1])
        place >>= 1
        history.tree[place] = node


cdef inline void next_stretch(History* history, Stretch* stretch) noexcept nogil:
    """Advance to the next failure or repair, or to the moment when the brand is back at its threshold."""
    cdef Capacity working = history.tree[1].working
    cdef double end = min(history.tree[1].day, history.horizon), days = end - history.now
    cdef double start = history.shortfall, slope = history.demand - working.brand, share = 1.0
    cdef bint recovers = False
    if start == 0.0 and slope <= 0.0:
        share = history.demand / working.brand if history.demand > 0.0 else 0.0
        slope = 0.0
    elif start + slope * days < 0.0:
        recovers = True
        days = -start / slope
        end = min(end, history.now + days)
    history.now = end
    history.shortfall = 0.0 if recovers else start + slope * days
    stretch[0] = Stretch(
        end, days, start, history.shortfall, slope, share * working.brand * days, share * working.brand_cost * days,
        (1.0 - share) * working.generic, working.generic_cost / working.generic if working.generic > 0.0 else 0.0,
        history.lost_rate, history.lost_days,
    )
    history.lost_rate = 0.0
    if not recovers and end < history.horizon:
        change_facility(history)


cdef inline Py_ssize_t next_block(History* history, Stretch* block, Py_ssize_t room) noexcept nogil:
    """Fill a block, and return how many stretches it holds: none once the horizon is reached."""
    cdef Py_ssize_t count = 0
    while count < room and history.now < history.horizon:
        next_stretch(history, &block[count])
        count += 1
    return count
