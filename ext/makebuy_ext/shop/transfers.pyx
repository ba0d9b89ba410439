"""The small moves between units: a step goes elsewhere, two change places, or two units exchange their tails."""

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.data cimport NEVER, NONE, Machine, Step
from makebuy_ext.shop.schedule cimport Node, end_of_unit, is_step, ready_time
from makebuy_ext.shop.screens cimport Sizes, detour, path_through, present_detour, sizes_on

cdef enum:
    STEPS_A_TIMING = 8  # of a tail, in the count of work

# The chances of each choice.
cdef double EXCHANGE_TAILS = 0.2  # that a change of unit takes all later steps along
cdef double SWAP = 0.35  # that a step gives way, and takes the place of the one that comes


cdef class Transfers:
    """Proposes moves to a sweep, which then prices them. Its owner sets `random`."""

    def __init__(self, Sweep sweep, ChangeoverScreen changeovers, MakespanScreen makespan):
        self.sweep = sweep
        self.schedule = sweep.schedule
        self.data = sweep.data
        self.changeovers = changeovers
        self.makespan = makespan

    cdef bint propose(self, int32_t step, double allowance) noexcept nogil:
        """Give a step another mode or unit, at about the time at which it runs or waits now."""
        cdef const Node* node = &self.schedule.nodes[step]
        cdef const Step* given = &self.data.steps[step]
        cdef int32_t mode = given.first_mode + <int32_t>random_below(self.random, given.mode_end - given.first_mode)
        cdef int32_t unit = NONE
        cdef const Machine* machine
        if self.data.modes[mode].machine != NONE:
            machine = &self.data.machines[self.data.modes[mode].machine]
            unit = machine.first_unit + <int32_t>random_below(self.random, machine.unit_end - machine.first_unit)
        if unit == node.unit and mode == node.mode:
            return False
        if unit == NONE or unit == node.unit:
            self.transfer(step, mode, Place(NONE if unit == NONE else node.next, NONE, 0))
            return True
        if mode == node.mode and random_unit(self.random) < EXCHANGE_TAILS:
            self.exchange_tails(step, unit)
            return True

        cdef bint swaps = node.unit != NONE and random_unit(self.random) < SWAP
        allowance += self.data.modes[node.mode].cost + node.changeover_cost - self.data.modes[mode].cost
        self.list_places(step, mode, unit, swaps, self.makespan.longest_path(allowance))
        if not self.place_count:
            return False
        self.transfer(step, mode, self.places[random_below(self.random, self.place_count)])
        return True

    cdef void list_places(self, int32_t step, int32_t mode, int32_t unit, bint swaps, Time longest) noexcept nogil:
        """List the places on another unit that pass the screens, from when the step is ready."""
        cdef const Node* nodes = self.schedule.nodes
        cdef Time ready = ready_time(self.schedule, step)
        cdef Time until = max(nodes[step].finish, ready + self.data.modes[mode].duration)
        if longest != NEVER:
            # The screen rules out most later places, so it pays to look at them all.
            until = NEVER if self.data.steps[step].is_last else nodes[step + 1].finish
        cdef Sizes sizes
        cdef float saved = 0
        if nodes[step].unit != NONE:
            sizes = sizes_on(self.changeovers, nodes[step].mode)
            saved = present_detour(&sizes, step, step)
        sizes = sizes_on(self.changeovers, mode)
        cdef int32_t family = max(self.data.modes[mode].family, 0)
        cdef int32_t other = self.schedule.first_ending_after(unit, ready), previous, following
        cdef Place place
        cdef bint passes
        self.place_count = 0
        for _ in range(MOST_TARGETS):
            if swaps and not is_step(self.schedule, other):
                return
            previous = nodes[other].previous
            following = nodes[other].next if swaps else other
            place = Place(other, NONE, detour(&sizes, previous, family, family, following) - saved)
            passes = longest == NEVER or path_through(self.makespan, step, mode, previous, following) <= longest
            if passes and swaps:
                place.rise -= present_detour(&sizes, other, other)
                passes = self.can_give_way(step, &place, longest)
            if passes and place.rise <= self.changeovers.limit:
                self.places[self.place_count] = place
                self.place_count += 1
            if not is_step(self.schedule, other) or nodes[other].finish > until:
                return
            other = nodes[other].next

    cdef bint can_give_way(self, int32_t step, Place* place, Time longest) noexcept nogil:
        """Return whether a place's step can go where this one is, and add its mode and changeovers to the place."""
        cdef const Node* left = &self.schedule.nodes[step]
        place.mode = self.mode_on(place.node, self.data.modes[left.mode].machine)
        if place.mode == NONE:
            return False
        cdef Sizes sizes = sizes_on(self.changeovers, place.mode)
        cdef int32_t family = max(self.data.modes[place.mode].family, 0)
        place.rise += detour(&sizes, left.previous, family, family, left.next)
        if longest == NEVER:
            return True
        return path_through(self.makespan, place.node, place.mode, left.previous, left.next) <= longest

    cdef int32_t mode_on(self, int32_t step, int32_t machine) noexcept nogil:
        """Return a step's mode on a machine, or NONE."""
        cdef int32_t mode = self.schedule.nodes[step].mode
        if self.data.modes[mode].machine == machine:
            return mode
        for mode in range(self.data.steps[step].first_mode, self.data.steps[step].mode_end):
            if self.data.modes[mode].machine == machine:
                return mode
        return NONE

    cdef void transfer(self, int32_t step, int32_t mode, Place place) noexcept nogil:
        """Give a step this mode and place. A step that gives way takes the place that it leaves."""
        cdef const Node* nodes = self.schedule.nodes
        cdef Node left = nodes[step]
        cdef int32_t previous = NONE, following = place.node
        self.changeovers.proposed_rise = place.rise
        if place.node == NONE:
            self.sweep.set_mode(step, mode, NONE)
        else:
            previous = nodes[place.node].previous
            self.sweep.set_mode(step, mode, nodes[place.node].unit)
        if place.mode != NONE:
            following = nodes[place.node].next
            self.sweep.set_mode(place.node, place.mode, left.unit)
            self.sweep.join(left.previous, place.node)
            self.sweep.join(place.node, left.next)
        elif place.node == left.next:
            previous = left.previous
        elif left.unit != NONE:
            self.sweep.join(left.previous, left.next)
        if place.node != NONE:
            self.sweep.join(previous, step)
            self.sweep.join(step, following)

    cdef void exchange_tails(self, int32_t first, int32_t unit) noexcept nogil:
        """Let a step's unit and another of its machine exchange all that they do from about its start on."""
        cdef const Node* nodes = self.schedule.nodes
        cdef Time ready = ready_time(self.schedule, first)
        cdef Time time = ready + <Time>(random_unit(self.random) * (nodes[first].finish - ready))
        cdef int32_t second = self.schedule.first_ending_after(unit, time)
        cdef int32_t first_head = nodes[first].previous, second_head = nodes[second].previous
        cdef int32_t first_end = end_of_unit(self.schedule, nodes[first].unit)
        cdef int32_t second_end = end_of_unit(self.schedule, unit)
        cdef int32_t first_last = nodes[first_end].previous, second_last = nodes[second_end].previous
        self.attach_tail(first_head, second, second_last, first_end)
        self.attach_tail(second_head, first, first_last, second_end)

    cdef void attach_tail(self, int32_t head, int32_t first, int32_t last, int32_t end) noexcept nogil:
        """Let a unit go on after `head` with the steps from first to last, or with none if first is no step."""
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t step = first, count = 0
        if not is_step(self.schedule, first):
            self.sweep.join(head, end)
            return
        self.sweep.join(head, first)
        self.sweep.join(last, end)
        while step != end:
            self.schedule.edit(step).unit = nodes[end].unit
            step = nodes[step].next
            count += 1
        self.schedule.steps_timed += count // STEPS_A_TIMING
