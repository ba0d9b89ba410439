"""The choice of a small move: which kind, and on which step."""

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.data cimport NONE, Machine, Step

# The chances of each choice.
cdef double TRANSFER = 0.6  # that a step with other modes or units tries one
cdef double FAR_WITH_CHANGEOVERS = 0.8, FAR_WITHOUT = 0.05  # that a shift is a far one
cdef double CRITICAL_TRANSFER = 0.4, CRITICAL_SHIFT = 0.7  # that the move takes its step from a critical path


cdef class StepMoves:
    """Applies the small moves to one schedule. They change no job from made to bought or back."""

    def __init__(self, Schedule schedule):
        cdef Py_ssize_t step
        self.schedule = schedule
        self.data = schedule.data
        self.sweep = Sweep(schedule)
        self.path = CriticalPath(schedule)
        self.changeovers = ChangeoverScreen(schedule)
        self.makespan = MakespanScreen(self.sweep)
        self.shifts = Shifts(self.sweep, self.changeovers)
        self.transfers = Transfers(self.sweep, self.changeovers, self.makespan)
        self.has_choice = <unsigned char*>schedule.allocate(self.data.step_count, 1)
        for step in range(self.data.step_count):
            self.has_choice[step] = has_choice(self.data, &self.data.steps[step])

    cdef void draw_from(self, uint64_t* random) noexcept nogil:
        """Take the owner's stream of random numbers."""
        self.random = self.shifts.random = self.transfers.random = random

    cdef void refresh(self) noexcept nogil:
        """Catch up with changes that other moves have made."""
        self.sweep.refresh()
        self.path.draws_left = 0
        self.makespan.is_stale = True

    cdef bint attempt(self, double cost, double allowance) noexcept nogil:
        """Make one move, and keep it if it raises the present penalised cost by no more than the allowance."""
        if not self.sweep.size:
            return False
        self.sweep.begin()
        self.changeovers.proposed_rise = 0
        if not self.propose(allowance) or not self.sweep.conclude(cost + allowance):
            return False
        self.changeovers.learn()
        self.path.draws_left = 0
        self.makespan.is_stale = True
        return True

    cdef bint propose(self, double allowance) noexcept nogil:
        """Choose a step and a kind of move, and relink the steps. Return false if that gives no move."""
        cdef int32_t step = self.sweep.order[random_below(self.random, self.sweep.size)]
        if self.has_choice[step] and random_unit(self.random) < TRANSFER:
            return self.propose_transfer(step, allowance)
        if self.schedule.nodes[step].unit == NONE:
            return False
        if random_unit(self.random) < (FAR_WITH_CHANGEOVERS if self.data.changeovers.shape[0] else FAR_WITHOUT):
            return self.shifts.propose_far(step)
        return self.propose_near_shift(step)

    cdef bint propose_transfer(self, int32_t step, double allowance) noexcept nogil:
        """Move this step elsewhere, or else one of a critical path."""
        if random_unit(self.random) < CRITICAL_TRANSFER:
            self.path.renew_if_used_up(self.random)
            if self.path.step_count:
                step = self.path.steps[random_below(self.random, self.path.step_count)]
        return self.transfers.propose(step, allowance)

    cdef bint propose_near_shift(self, int32_t step) noexcept nogil:
        """Move this step a little, or else reverse an arc of a critical path from either of its ends."""
        cdef bint forwards = random_unit(self.random) < 0.5
        if random_unit(self.random) < CRITICAL_SHIFT:
            self.path.renew_if_used_up(self.random)
            if self.path.waiting_count:
                step = self.path.waiting[random_below(self.random, self.path.waiting_count)]
                step = self.schedule.nodes[step].previous if forwards else step
        return self.shifts.propose_near(step, forwards)


cdef bint has_choice(ShopData data, const Step* step) noexcept:
    if step.mode_end - step.first_mode > 1:
        return True
    if data.modes[step.first_mode].machine == NONE:
        return False
    cdef const Machine* machine = &data.machines[data.modes[step.first_mode].machine]
    return machine.unit_end - machine.first_unit > 1
