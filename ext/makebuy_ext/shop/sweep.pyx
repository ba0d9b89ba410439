"""Prices a change of sequence by one sweep over a topological order of the steps.

A move makes a few new arcs, and only the window of the order between their ends has to be sorted again. That also finds
any cycle. The sweep begins at the window and ends behind the last step that a changed finish can reach. It times more
steps than a queue would, but has no branch that depends on the times, and so takes a tenth as long for each.
"""

from libc.string cimport memcpy

from makebuy_ext.shop.data cimport (
    NONE,
    Changeover,
    Job,
    Machine,
    Mode,
    Step,
    changeover_to,
    finish_of,
    lateness_cost,
    work_until,
)
from makebuy_ext.shop.heap cimport heap_pop, heap_push
from makebuy_ext.shop.schedule cimport Node, Outcome, is_step, release_node

cdef enum:
    # What sorting knows of a step.
    PLACED = 0
    WAITING = 1
    ON_STACK = 2

cdef enum:
    # Work is counted in steps that `Schedule` times. A sweep costs as much as some, and passes several for one.
    TIMINGS_A_SWEEP = 5
    SWEPT_A_TIMING = 16
    SWEPT_A_TIMING_WITH_CALENDARS = 4

cdef enum:
    STRETCH = 24  # steps that are timed between two looks at whether anything still moves


cdef class Sweep:
    """Relinks the steps of one schedule. After any other change to that, `refresh` must come first."""

    def __init__(self, Schedule schedule):
        cdef Py_ssize_t step_count = schedule.data.step_count, node_count = step_count + schedule.data.unit_count
        cdef Py_ssize_t node, ready_from
        cdef const Step* given
        self.schedule = schedule
        self.data = schedule.data
        self.has_calendars = len(self.data.spans) > 0
        self.order = <int32_t*>schedule.allocate(step_count, sizeof(int32_t))
        self.saved_order = <int32_t*>schedule.allocate(step_count, sizeof(int32_t))
        self.saved_times = <SavedTimes*>schedule.allocate(step_count, sizeof(SavedTimes))
        self.swept_ends = <int32_t*>schedule.allocate(step_count, sizeof(int32_t))
        self.stack = <int32_t*>schedule.allocate(step_count, sizeof(int32_t))
        self.links = <Link*>schedule.allocate(step_count, sizeof(Link))
        for node in range(step_count):
            given = &self.data.steps[node]
            ready_from = node - 1 if given.release == NONE else release_node(schedule, given.job)
            self.links[node] = Link(<int32_t>ready_from, given.is_last)
        # These two begin one entry in, so that NONE is an index too.
        self.states = <unsigned char*>schedule.allocate(1 + node_count + self.data.job_count, 1) + 1
        self.ranks = <int32_t*>schedule.allocate(node_count + 1, sizeof(int32_t)) + 1
        for node in range(NONE, node_count):
            self.ranks[node] = NONE

    cdef void refresh(self) noexcept nogil:
        """Order the planned steps by their finishes, so that steps that meet are near each other."""
        cdef int32_t step, rank
        for step in range(self.data.step_count):
            if self.schedule.nodes[step].mode != NONE:
                heap_push(&self.schedule.queue, self.schedule.nodes[step].finish, step)
        self.size = <int32_t>self.schedule.queue.size
        for rank in range(self.size):
            self.order[rank] = heap_pop(&self.schedule.queue)
        # A step that takes no time ends with its predecessor, and may have come out before it.
        self.first = 0
        self.last = self.size - 1
        self.sort_window()
        for rank in range(self.size):
            self.ranks[self.order[rank]] = rank
        self.schedule.steps_timed += self.size

    cdef void begin(self) noexcept nogil:
        self.schedule.begin()
        self.touched_count = 0
        self.first = self.size
        self.last = NONE

    cdef void join(self, int32_t previous, int32_t following) noexcept nogil:
        """Make one node follow another on their unit."""
        self.schedule.edit(previous).next = following
        self.schedule.edit(following).previous = previous
        if is_step(self.schedule, following):
            self.touched[self.touched_count] = following
            self.touched_count += 1
            self.first = min(self.first, self.ranks[following])
            self.last = max(self.last, self.ranks[following], self.ranks[previous])

    cdef void set_mode(self, int32_t step, int32_t mode, int32_t unit) noexcept nogil:
        """Give a step a mode and a unit, but no place on it. The caller joins the neighbours that it leaves."""
        cdef Node* node = self.schedule.edit(step)
        cdef const Mode* old = &self.data.modes[node.mode]
        cdef const Mode* new = &self.data.modes[mode]
        self.schedule.totals.cost += new.cost - old.cost - node.changeover_cost
        self.schedule.totals.spending += new.price - old.price
        self.schedule.totals.work += new.duration - old.duration
        node[0] = Node(node.finish, 0, new.duration, 0, 0.0, mode, unit, NONE, NONE, new.family)
        self.first = min(self.first, self.ranks[step])
        self.last = max(self.last, self.ranks[step])

    cdef bint conclude(self, double threshold) noexcept nogil:
        """Keep the move if it makes no cycle and its penalised cost is within the threshold, or else take it back."""
        cdef int32_t index
        self.sweeps += 1
        self.schedule.steps_timed += TIMINGS_A_SWEEP
        if self.data.changeovers.shape[0]:
            for index in range(self.touched_count):
                self.update_changeovers(self.touched[index])
        self.swept_end = self.first
        if self.sort_window():
            self.time_steps()
            if self.schedule.penalised_cost() + self.change_at_ends() <= threshold:
                self.keep()
                return True
        self.take_back()
        return False

    cdef void update_changeovers(self, int32_t step) noexcept nogil:
        """Find the changeover of a step with a new predecessor. Steps without a family pass the unit's on."""
        cdef Node* nodes = self.schedule.nodes
        cdef const Mode* mode = &self.data.modes[nodes[step].mode]
        if not self.data.machines[mode.machine].families:
            return
        cdef int32_t family = nodes[nodes[step].previous].family
        while mode.family == NONE:
            self.schedule.edit(step).family = family
            step = nodes[step].next
            if not is_step(self.schedule, step):
                return
            mode = &self.data.modes[nodes[step].mode]
        if family == NONE:
            # The predecessor is new to the unit too, and its own update reaches this step.
            return
        cdef Changeover changeover = changeover_to(self.data, mode, family)
        cdef Node* node = self.schedule.edit(step)
        self.schedule.totals.cost += changeover.cost - node.changeover_cost
        node.changeover_time = changeover.time
        node.changeover_cost = changeover.cost
        self.last = max(self.last, self.ranks[step])

    cdef bint sort_window(self) noexcept nogil:
        """Put each step of the window after its predecessors, by depth-first search. Return false for a cycle."""
        cdef const Node* nodes = self.schedule.nodes
        cdef const Link* links = self.links
        cdef unsigned char* states = self.states
        cdef int32_t* saved = self.saved_order
        cdef int32_t* stack = self.stack
        cdef int32_t* order = self.order
        cdef int32_t first = self.first, end = self.last + 1, placed = first
        cdef int32_t rank, unplaced, step, predecessor, depth = 0
        for rank in range(first, end):
            saved[rank] = order[rank]
            states[saved[rank]] = WAITING
        for rank in range(first, end):
            step = saved[rank]
            while states[step] != PLACED:
                predecessor = nodes[step].previous
                if states[predecessor] == PLACED:
                    predecessor = links[step].ready_from
                if states[predecessor] == PLACED:
                    states[step] = PLACED
                    order[placed] = step
                    placed += 1
                    if depth:
                        depth -= 1
                        step = stack[depth]
                elif states[predecessor] == WAITING:
                    states[step] = ON_STACK
                    stack[depth] = step
                    depth += 1
                    step = predecessor
                else:
                    for unplaced in range(rank, end):
                        states[saved[unplaced]] = PLACED
                    return False
        return True

    cdef void time_steps(self) noexcept nogil:
        """Time the steps from the window on, for as far as a change reaches."""
        cdef int32_t rank = self.last + 1, reach = self.last, looked_at = self.first, end
        cdef bint has_moved = True
        self.swept_end_count = 0
        self.time_stretch(self.first, rank)
        while rank < self.size:
            if not has_moved:
                reach = max(reach, self.reach_of(looked_at, rank))
                looked_at = rank
                if reach < rank:
                    break
            end = min(rank + STRETCH, self.size)
            has_moved = self.time_stretch(rank, end)
            rank = end
        self.swept_end = rank
        rank -= self.first
        rank = rank // SWEPT_A_TIMING_WITH_CALENDARS if self.has_calendars else rank // SWEPT_A_TIMING
        self.schedule.steps_timed += rank

    cdef bint time_stretch(self, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        """Time a stretch of the order, list the jobs that end in it, and return whether any finish has changed."""
        cdef Node* nodes = self.schedule.nodes
        cdef const Link* links = self.links
        cdef const int32_t* order = self.order
        cdef SavedTimes* saved = self.saved_times
        cdef int32_t* swept_ends = self.swept_ends + self.swept_end_count
        cdef bint has_calendars = self.has_calendars
        # All ones if a changeover may begin before its job is there, so that a mask stands in for a branch.
        cdef Time early = -<Time>self.data.early_changeover
        cdef Py_ssize_t rank, step
        cdef Node* node
        cdef const Machine* machine = NULL
        cdef Time ready, finish, work_end, changed_bits = 0
        for rank in range(first, end):
            step = order[rank]
            node = &nodes[step]
            ready = nodes[links[step].ready_from].finish
            if has_calendars and node.unit != NONE:
                machine = &self.data.machines[self.data.modes[node.mode].machine]
                ready = work_until(self.data, machine, ready)
            work_end = max(ready - (node.changeover_time & early), nodes[node.previous].work_end)
            work_end += node.changeover_time + node.duration
            finish = finish_of(self.data, machine, work_end) if has_calendars and node.unit != NONE else work_end
            changed_bits |= finish ^ node.finish
            saved[rank].finish = node.finish
            saved[rank].work_end = node.work_end
            node.finish = finish
            node.work_end = work_end
            swept_ends[0] = <int32_t>step
            swept_ends += links[step].is_last
        self.swept_end_count = <int32_t>(swept_ends - self.swept_ends)
        return changed_bits != 0

    cdef int32_t reach_of(self, int32_t first, int32_t end) noexcept nogil:
        """Return the highest rank of any successor of a step in this stretch whose finish has changed."""
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t rank, step, successor, reach = NONE
        for rank in range(first, end):
            step = self.order[rank]
            successor = max(self.ranks[nodes[step].next], self.ranks[step + 1 - self.links[step].is_last])
            reach = max(reach, successor * (nodes[step].finish != self.saved_times[rank].finish))
        return reach

    cdef double change_at_ends(self) noexcept nogil:
        """Return how the sweep has changed the jobs' lateness and their penalties for missed deadlines."""
        cdef const Node* nodes = self.schedule.nodes
        cdef const Step* steps = &self.data.steps[0]
        cdef const Job* jobs = &self.data.jobs[0]
        cdef const Outcome* outcomes = self.schedule.outcomes
        cdef double change = 0
        cdef Py_ssize_t index, step, job
        cdef Time finish
        for index in range(self.swept_end_count):
            step = self.swept_ends[index]
            job = steps[step].job
            finish = nodes[step].finish
            change += lateness_cost(self.data, &jobs[job], finish) - outcomes[job].cost
            if finish > jobs[job].deadline or outcomes[job].overrun:
                change += self.schedule.deadline_penalty(finish - jobs[job].deadline)
                change -= self.schedule.deadline_penalty(outcomes[job].overrun)
        return change

    cdef void keep(self) noexcept nogil:
        cdef int32_t index, step, job
        for index in range(self.first, self.last + 1):
            self.ranks[self.order[index]] = index
        for index in range(self.swept_end_count):
            step = self.swept_ends[index]
            job = self.data.steps[step].job
            if self.schedule.nodes[step].finish != self.schedule.outcomes[job].finish:
                self.schedule.finish_job(job, self.schedule.nodes[step].finish)

    cdef void take_back(self) noexcept nogil:
        cdef Node* nodes = self.schedule.nodes
        cdef const int32_t* order = self.order
        cdef const SavedTimes* saved = self.saved_times
        cdef int32_t rank
        for rank in range(self.first, self.swept_end):
            nodes[order[rank]].finish = saved[rank].finish
            nodes[order[rank]].work_end = saved[rank].work_end
        memcpy(&self.order[self.first], &self.saved_order[self.first], (self.last + 1 - self.first) * sizeof(int32_t))
        self.schedule.rollback()
