"""The small moves: shift a block along its unit, move a step elsewhere, swap two, or exchange two units' tails.

Finishes rise along every arc of the schedule. So a step may go between two others without making a cycle if some time
lies after the finishes of both its new predecessors and before those of both its new successors.
"""

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.data cimport NEVER, NONE, Machine, Step, Time
from makebuy_ext.shop.schedule cimport MADE, Node, end_of_unit, is_step, ready_time

cdef enum:
    LONGEST_BLOCK = 16
    LONGEST_PATH = 256  # of a critical path, only the last steps are looked at
    JOB_DRAWS = 4  # tries at finding a job that costs something

# The chances of each choice.
cdef double CRITICAL = 0.3  # that the step is sought on a critical path
cdef double SHIFT = 0.6  # that it stays on its unit
cdef double FAR_WITH_CHANGEOVERS = 0.7, FAR_WITHOUT = 0.1  # that the shift is a far one, which keeps a family together
cdef double LONGER_BLOCK = 0.2, LONGER_FAR_BLOCK = 0.75  # that the block takes one more step
cdef double FURTHER = 0.5, FURTHER_IF_FAR = 0.92  # that it moves one more place
cdef double SWAP_ON_UNIT = 0.1  # that a shift of one step becomes a swap
cdef double EXCHANGE_TAILS = 0.3  # that a change of unit takes all later steps along
cdef double SWAP_ACROSS = 0.3  # that a change of unit or machine becomes a swap


cdef class StepMoves:
    """Applies the moves to one schedule. They change no job from made to bought or back."""

    def __init__(self, Schedule schedule):
        self.schedule = schedule
        self.data = schedule.data

    cdef bint attempt(self, double threshold) noexcept nogil:
        """Make one move, and keep it if the penalised cost stays below the threshold."""
        cdef int32_t step = self.pick_step()
        if step == NONE:
            return False
        self.schedule.begin()
        cdef bint moved
        if self.schedule.nodes[step].unit != NONE and random_unit(self.random) < SHIFT:
            moved = self.shift(step)
        else:
            moved = self.reassign(step)
        if not moved:
            return False
        self.schedule.propagate()
        if self.schedule.penalised_cost() <= threshold:
            return True
        self.schedule.rollback()
        return False

    cdef int32_t pick_step(self) noexcept nogil:
        """Return a random planned step, or one that holds up a job that costs something."""
        cdef int32_t step, job
        cdef Time makespan
        if random_unit(self.random) < CRITICAL:
            makespan = self.schedule.makespan()
            job = <int32_t>random_below(self.random, self.data.job_count)
            for _ in range(self.data.job_count if makespan else JOB_DRAWS):
                if self.schedule.outcomes[job].source == MADE and (
                    self.schedule.outcomes[job].cost > 0
                    or self.schedule.outcomes[job].overrun > 0
                    or self.schedule.outcomes[job].finish == makespan
                ):
                    return self.pick_critical(job)
                job = job + 1 if job + 1 < self.data.job_count else 0
        step = <int32_t>random_below(self.random, self.data.step_count)
        return NONE if self.schedule.nodes[step].mode == NONE else step

    cdef int32_t pick_critical(self, int32_t job) noexcept nogil:
        """Return a random step of the longest path to a job's finish."""
        cdef Node* nodes = self.schedule.nodes
        cdef int32_t step = self.data.jobs[job].last_step, chosen = step, seen = 0
        while seen < LONGEST_PATH:
            seen += 1
            if random_below(self.random, seen) == 0:
                chosen = step
            if nodes[step].unit != NONE and nodes[nodes[step].previous].finish > ready_time(self.schedule, step):
                step = nodes[step].previous
            elif self.data.steps[step].release == NONE:
                step -= 1
            else:
                break
        return chosen

    cdef bint shift(self, int32_t step) noexcept nogil:
        """Move a block that begins with this step some places earlier or later on its unit."""
        cdef Node* nodes = self.schedule.nodes
        cdef int32_t block[LONGEST_BLOCK]
        cdef int32_t size = 0, index, mode
        cdef double far_chance = FAR_WITH_CHANGEOVERS if self.data.changeovers.shape[0] else FAR_WITHOUT
        cdef bint is_far = random_unit(self.random) < far_chance
        cdef int32_t wanted = min(self.geometric(LONGER_FAR_BLOCK if is_far else LONGER_BLOCK), LONGEST_BLOCK)
        while size < wanted and is_step(self.schedule, step):
            block[size] = step
            size += 1
            step = nodes[step].next
        cdef int32_t distance = self.geometric(FURTHER_IF_FAR if is_far else FURTHER)
        cdef int32_t before
        if random_unit(self.random) < 0.5:
            before = block[0]
            while distance and is_step(self.schedule, nodes[before].previous):
                before = nodes[before].previous
                distance -= 1
        else:
            before = step
            while distance and is_step(self.schedule, before):
                before = nodes[before].next
                distance -= 1
        if before == block[0] or before == step:
            return False
        for index in range(size):
            if not self.fits(block[index], nodes[before].previous, before):
                return False
        if size == 1 and is_step(self.schedule, before) and random_unit(self.random) < SWAP_ON_UNIT:
            return self.swap(block[0], nodes[block[0]].mode, before)
        for index in range(size):
            mode = nodes[block[index]].mode
            self.schedule.unlink(block[index])
            self.schedule.link(block[index], mode, before)
        return True

    cdef bint reassign(self, int32_t step) noexcept nogil:
        """Give a step another mode or unit, at about the time at which it runs or waits now."""
        cdef Node* nodes = self.schedule.nodes
        cdef const Step* given = &self.data.steps[step]
        cdef int32_t mode = given.first_mode + <int32_t>random_below(self.random, given.mode_end - given.first_mode)
        cdef int32_t before = NONE, unit
        cdef const Machine* machine
        cdef Time ready = ready_time(self.schedule, step), time
        cdef double draw
        if self.data.modes[mode].machine == NONE:
            if mode == nodes[step].mode:
                return False
        else:
            machine = &self.data.machines[self.data.modes[mode].machine]
            unit = machine.first_unit + <int32_t>random_below(self.random, machine.unit_end - machine.first_unit)
            if unit == nodes[step].unit and mode == nodes[step].mode:
                return False
            time = ready + <Time>(random_unit(self.random) * (nodes[step].finish - ready + self.schedule.typical_time))
            before = self.schedule.first_ending_after(unit, time)
            if before == step:
                before = nodes[step].next
            draw = random_unit(self.random)
            if mode == nodes[step].mode and draw < EXCHANGE_TAILS:
                return self.exchange_tails(step, before)
            if draw > 1 - SWAP_ACROSS and is_step(self.schedule, before) and nodes[step].unit != NONE:
                return self.swap(step, mode, before)
            if not self.fits(step, nodes[before].previous, before):
                return False
        self.schedule.unlink(step)
        self.schedule.link(step, mode, before)
        return True

    cdef bint swap(self, int32_t step, int32_t mode, int32_t other) noexcept nogil:
        """Put a step, in this mode, in another's place, and that one in its place if it has a mode there."""
        cdef Node* nodes = self.schedule.nodes
        cdef int32_t after_step = nodes[step].next, after_other = nodes[other].next
        if after_step == other or after_other == step or self.data.steps[step].job == self.data.steps[other].job:
            return False
        if not self.fits(step, nodes[other].previous, after_other):
            return False
        if not self.fits(other, nodes[step].previous, after_step):
            return False
        cdef int32_t machine = self.data.modes[nodes[step].mode].machine
        cdef int32_t other_mode = nodes[other].mode
        if self.data.modes[other_mode].machine != machine:
            for other_mode in range(self.data.steps[other].first_mode, self.data.steps[other].mode_end):
                if self.data.modes[other_mode].machine == machine:
                    break
            else:
                return False
        self.schedule.unlink(step)
        self.schedule.unlink(other)
        self.schedule.link(step, mode, after_other)
        self.schedule.link(other, other_mode, after_step)
        return True

    cdef bint exchange_tails(self, int32_t first, int32_t second) noexcept nogil:
        """Let two units of one machine exchange all that they do from these nodes on."""
        cdef Node* nodes = self.schedule.nodes
        cdef int32_t before_first = nodes[first].previous, before_second = nodes[second].previous
        if nodes[before_second].finish >= nodes[first].finish:
            return False
        if is_step(self.schedule, second) and nodes[before_first].finish >= nodes[second].finish:
            return False
        cdef int32_t first_end = end_of_unit(self.schedule, nodes[first].unit)
        cdef int32_t second_end = end_of_unit(self.schedule, nodes[second].unit)
        cdef int32_t first_last = nodes[first_end].previous, second_last = nodes[second_end].previous
        self.schedule.attach_tail(before_second, first, first_last, second_end)
        self.schedule.attach_tail(before_first, second if second != second_end else NONE, second_last, first_end)
        return True

    cdef bint fits(self, int32_t step, int32_t previous, int32_t following) noexcept nogil:
        """Return whether a step can go between two nodes without making a cycle."""
        cdef Node* nodes = self.schedule.nodes
        cdef Time after = nodes[previous].finish
        cdef Time before = nodes[following].finish if is_step(self.schedule, following) else NEVER
        if self.data.steps[step].release == NONE:
            after = max(after, nodes[step - 1].finish)
        if not self.data.steps[step].is_last:
            before = min(before, nodes[step + 1].finish)
        return after < before

    cdef int32_t geometric(self, double further) noexcept nogil:
        """Return 1, and one more for as long as draws with this chance succeed."""
        cdef int32_t count = 1
        while random_unit(self.random) < further:
            count += 1
        return count
