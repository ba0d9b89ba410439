"""The small moves within one unit: a block of steps goes earlier or later, or two steps change places."""

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.schedule cimport Node, is_step
from makebuy_ext.shop.screens cimport Sizes, detour, present_detour, sizes_on

cdef enum:
    REACHES = 4  # a far move looks at MOST_PLACES, or at a half, a quarter or an eighth of that
    LONGEST_RUN = 256
    PLACES_A_TIMING = 8  # in the count of work

# The chances of each choice.
cdef double LONGER_NEAR_BLOCK = 0.15, LONGER_FAR_BLOCK = 0.78  # that the block takes one more step
cdef double FURTHER = 0.25  # that a near move passes one more step
cdef double SWAP = 0.2  # that a far move is a swap
cdef double FAMILY_RUN = 0.25  # that its block is a run of one family


cdef class Shifts:
    """Proposes moves to a sweep, which then prices them. Its owner sets `random`."""

    def __init__(self, Sweep sweep, ChangeoverScreen changeovers):
        self.sweep = sweep
        self.schedule = sweep.schedule
        self.data = sweep.data
        self.changeovers = changeovers

    cdef bint propose_near(self, int32_t step, bint forwards) noexcept nogil:
        """Move a step, and perhaps those behind it, past a few of its neighbours."""
        cdef const Node* nodes = self.schedule.nodes
        cdef Block block = self.block_from(step, geometric(self.random, LONGER_NEAR_BLOCK), not forwards)
        cdef int32_t neighbour = nodes[step].next if forwards else nodes[step].previous
        if not is_step(self.schedule, neighbour):
            return False
        cdef Block passed = self.block_from(neighbour, geometric(self.random, FURTHER), forwards)
        cdef int32_t before = nodes[passed.last].next if forwards else passed.first
        cdef Sizes sizes = sizes_on(self.changeovers, nodes[step].mode)
        cdef int32_t first_family = nodes[block.first].family, last_family = nodes[block.last].family
        cdef float rise = detour(&sizes, nodes[before].previous, first_family, last_family, before)
        rise -= present_detour(&sizes, block.first, block.last)
        if rise > self.changeovers.limit:
            return False
        self.changeovers.proposed_rise = rise
        self.shift(block, before)
        return True

    cdef bint propose_far(self, int32_t step) noexcept nogil:
        """Move a block to any place within reach that passes the screen, or swap it with a step there."""
        cdef const Node* nodes = self.schedule.nodes
        cdef bint forwards = random_unit(self.random) < 0.5
        cdef bint swaps = random_unit(self.random) < SWAP
        cdef Block block = Block(step, step)
        if self.data.changeovers.shape[0] and not swaps:
            if random_unit(self.random) < FAMILY_RUN:
                block = self.family_run(step)
            else:
                block = self.block_from(step, geometric(self.random, LONGER_FAR_BLOCK), random_unit(self.random) < 0.5)
        cdef int32_t first_family = nodes[block.first].family, last_family = nodes[block.last].family
        cdef int32_t previous = nodes[block.first].previous, following = nodes[block.last].next
        cdef int32_t other = following if forwards else previous, before, seen = 0, count = 0
        cdef int32_t reach = MOST_PLACES >> random_below(self.random, REACHES)
        cdef Sizes sizes = sizes_on(self.changeovers, nodes[step].mode)
        cdef float saved = present_detour(&sizes, block.first, block.last), limit = self.changeovers.limit, rise
        if swaps and is_step(self.schedule, other):
            # Swapping neighbours is a shift.
            other = nodes[other].next if forwards else nodes[other].previous
        while seen < reach and other < sizes.step_count:
            if swaps:
                before = other
                rise = detour(&sizes, nodes[other].previous, first_family, last_family, nodes[other].next) - saved
                rise += detour(&sizes, previous, nodes[other].family, nodes[other].family, following)
                rise -= present_detour(&sizes, other, other)
            else:
                before = nodes[other].next if forwards else other
                rise = detour(&sizes, nodes[before].previous, first_family, last_family, before) - saved
            self.places[count] = before
            self.rises[count] = rise
            count += rise <= limit
            seen += 1
            other = nodes[other].next if forwards else nodes[other].previous
        self.schedule.steps_timed += seen // PLACES_A_TIMING
        if not count:
            return False
        cdef Py_ssize_t chosen = random_below(self.random, count)
        self.changeovers.proposed_rise = self.rises[chosen]
        if swaps:
            self.exchange(block, self.places[chosen])
        else:
            self.shift(block, self.places[chosen])
        return True

    cdef Block family_run(self, int32_t step) noexcept nogil:
        """Return the steps of one family around a step: all of them, or those on one side."""
        cdef const Node* nodes = self.schedule.nodes
        cdef Block block = Block(step, step)
        cdef int32_t family = nodes[step].family, size = 1
        cdef double draw = random_unit(self.random)
        cdef bint goes_back = draw < 0.75, goes_on = draw > 0.25
        while goes_back and size < LONGEST_RUN and is_step(self.schedule, nodes[block.first].previous):
            if nodes[nodes[block.first].previous].family != family:
                break
            block.first = nodes[block.first].previous
            size += 1
        while goes_on and size < LONGEST_RUN and is_step(self.schedule, nodes[block.last].next):
            if nodes[nodes[block.last].next].family != family:
                break
            block.last = nodes[block.last].next
            size += 1
        return block

    cdef Block block_from(self, int32_t step, int32_t size, bint forwards) noexcept nogil:
        """Return a block of up to this many steps that begins with a step, or else ends with it."""
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t end = step, beyond
        for _ in range(size - 1):
            beyond = nodes[end].next if forwards else nodes[end].previous
            if not is_step(self.schedule, beyond):
                break
            end = beyond
        return Block(step, end) if forwards else Block(end, step)

    cdef void shift(self, Block block, int32_t before) noexcept nogil:
        cdef const Node* nodes = self.schedule.nodes
        self.sweep.join(nodes[block.first].previous, nodes[block.last].next)
        self.sweep.join(nodes[before].previous, block.first)
        self.sweep.join(block.last, before)

    cdef void exchange(self, Block block, int32_t other) noexcept nogil:
        """Swap a block with a step of its unit that is not next to it."""
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t previous = nodes[block.first].previous, following = nodes[block.last].next
        self.sweep.join(nodes[other].previous, block.first)
        self.sweep.join(block.last, nodes[other].next)
        self.sweep.join(previous, other)
        self.sweep.join(other, following)


cdef inline int32_t geometric(uint64_t* random, double further) noexcept nogil:
    """Return 1, and one more for as long as draws with this chance succeed."""
    cdef int32_t count = 1
    while random_unit(random) < further:
        count += 1
    return count
