"""Latest start times: how far each step of a schedule can be pushed before some job costs more.

They follow the arcs of the schedule backwards from each job's target, the last finish at its present cost:

    latest_start(s) = min(latest of the job's next step, latest of the unit's next step) − time of s

The times only rank places for an insertion. Every move is still priced exactly by the schedule.
"""

from makebuy_ext.shop.data cimport (
    FAR,
    NEVER,
    NONE,
    Job,
    Machine,
    Mode,
    periods_late,
    start_of,
    work_until,
)
from makebuy_ext.shop.heap cimport HeapEntry, heap_pop, heap_push
from makebuy_ext.shop.schedule cimport Node, SavedOutcome


cdef class Slack:
    """The latest times of one schedule, kept up to date incrementally, with undo."""

    def __init__(self, Schedule schedule):
        cdef Py_ssize_t node_count = schedule.data.step_count + schedule.data.unit_count
        cdef Py_ssize_t node
        self.schedule = schedule
        self.data = schedule.data
        self.latest = <Latest*>schedule.allocate(node_count, sizeof(Latest))
        self.queue.entries = <HeapEntry*>schedule.allocate(node_count, sizeof(HeapEntry))
        self.queued = <unsigned char*>schedule.allocate(node_count, 1)
        self.saved_in = <int64_t*>schedule.allocate(node_count, sizeof(int64_t))
        self.saved = <SavedLatest*>schedule.allocate(node_count, sizeof(SavedLatest))
        for node in range(node_count):
            self.latest[node] = Latest(NEVER, NEVER, DelayCost(0, 0))

    cdef void refresh(self) noexcept nogil:
        """Compute every latest time afresh. A step is ready to be computed once both its successors are."""
        cdef Node* nodes = self.schedule.nodes
        cdef HeapEntry* stack = self.queue.entries
        cdef unsigned char* successors_left = self.queued
        cdef Py_ssize_t size = 0
        cdef int32_t step, predecessor, side
        self.clear_queue()
        self.begin()
        self.makespan = self.schedule.makespan()
        for step in range(self.data.step_count):
            if nodes[step].mode == NONE:
                continue
            successors_left[step] = not self.data.steps[step].is_last
            successors_left[step] += nodes[step].unit != NONE and nodes[nodes[step].next].mode != NONE
            if not successors_left[step]:
                stack[size].step = step
                size += 1
        while size:
            size -= 1
            step = stack[size].step
            self.latest[step] = self.compute(step)
            for side in range(2):
                if side == 0:
                    predecessor = step - 1 if self.data.steps[step].release == NONE else NONE
                else:
                    predecessor = nodes[step].previous
                if predecessor != NONE and nodes[predecessor].mode != NONE:
                    successors_left[predecessor] -= 1
                    if not successors_left[predecessor]:
                        stack[size].step = predecessor
                        size += 1

    cdef void begin(self) noexcept nogil:
        self.move += 1
        self.saved_count = 0

    cdef void clear_queue(self) noexcept nogil:
        cdef Py_ssize_t entry
        for entry in range(self.queue.size):
            self.queued[self.queue.entries[entry].step] = False
        self.queue.size = 0

    cdef void rollback(self) noexcept nogil:
        cdef Py_ssize_t entry
        self.clear_queue()
        for entry in range(self.saved_count):
            self.latest[self.saved[entry].step] = self.saved[entry].latest
        self.begin()

    cdef void enqueue(self, int32_t index) noexcept nogil:
        """Have a node computed again, if it is a planned step."""
        if not self.queued[index] and self.schedule.nodes[index].mode != NONE:
            self.queued[index] = True
            heap_push(&self.queue, -self.schedule.nodes[index].finish, index)

    cdef void enqueue_with_predecessors(self, int32_t job) noexcept nogil:
        """Queue the steps of a job that was just inserted or is about to be removed, and those before them."""
        cdef int32_t step
        for step in range(self.data.jobs[job].first_step, self.data.jobs[job].last_step + 1):
            self.enqueue(step)
            if self.schedule.nodes[step].unit != NONE:
                self.enqueue(self.schedule.nodes[step].previous)

    cdef void enqueue_changed_targets(self) noexcept nogil:
        """Queue the last step of each job that this move has retimed, if it is or was late."""
        cdef const SavedOutcome* saved
        cdef const Job* job
        cdef Py_ssize_t entry
        for entry in range(self.schedule.saved_outcome_count):
            saved = &self.schedule.saved_outcomes[entry]
            job = &self.data.jobs[saved.job]
            if max(self.schedule.outcomes[saved.job].finish, saved.outcome.finish) > job.due:
                self.enqueue(job.last_step)

    cdef void propagate(self, Time back_to) noexcept nogil:
        """Bring the latest times of the steps that end after a time up to date. Earlier ones stay queued."""
        cdef int32_t step
        cdef Latest latest
        self.enqueue_changed_targets()
        while self.queue.size and -self.queue.entries[0].key > back_to:
            step = heap_pop(&self.queue)
            self.queued[step] = False
            if self.schedule.nodes[step].mode == NONE:
                continue
            self.schedule.steps_timed += 1
            latest = self.compute(step)
            if self.saved_in[step] != self.move:
                self.saved_in[step] = self.move
                self.saved[self.saved_count] = SavedLatest(self.latest[step], step)
                self.saved_count += 1
            if latest.start != self.latest[step].start:
                if self.data.steps[step].release == NONE:
                    self.enqueue(step - 1)
                if self.schedule.nodes[step].unit != NONE:
                    self.enqueue(self.schedule.nodes[step].previous)
            self.latest[step] = latest

    cdef Time target_of(self, int32_t job, DelayCost* delay) noexcept nogil:
        """Return the last finish at which a job costs no more than now, and say what passing that costs."""
        cdef const Job* given = &self.data.jobs[job]
        cdef Time finish = self.schedule.outcomes[job].finish
        cdef Time period = self.data.tardiness_period
        cdef Time target = NEVER
        # A cost for each period begun is, on average, half a period's cost at once and the rest in proportion.
        delay.rate = given.tardiness_cost / period
        delay.fixed = 0.5 * (given.tardiness_cost - delay.rate)
        if finish <= given.due and (given.tardiness_cost > 0 or given.late_penalty > 0):
            target = given.due
            delay.fixed += given.late_penalty
        elif given.tardiness_cost > 0:
            target = given.due + period * periods_late(self.data, given, finish)
        if self.data.makespan_cost > 0 and max(self.makespan, finish) < target:
            target = max(self.makespan, finish)
            delay[0] = DelayCost(0, self.data.makespan_cost)
        if given.deadline < FAR and given.deadline <= target:
            target = max(given.deadline, finish)
            delay.fixed += self.schedule.violation_cost * self.schedule.miss_share if finish <= given.deadline else 0
            delay.rate += self.schedule.violation_cost / self.schedule.typical_time
        return target

    cdef Latest compute(self, int32_t step) noexcept nogil:
        cdef const Node* node = &self.schedule.nodes[step]
        cdef const Mode* mode = &self.data.modes[node.mode]
        cdef Latest latest
        cdef Time end
        if self.data.steps[step].is_last:
            end = self.target_of(self.data.steps[step].job, &latest.delay)
        else:
            end = self.latest[step + 1].ready
            latest.delay = self.latest[step + 1].delay
        if mode.machine == NONE:
            latest.start = latest.ready = NEVER if end >= FAR else end - mode.duration
            return latest

        cdef const Machine* machine = &self.data.machines[mode.machine]
        cdef const Latest* following = &self.latest[node.next]
        end = work_until(self.data, machine, end)
        if following.start < end:
            end = following.start
            latest.delay = following.delay
        elif following.start == end and self.data.steps[step].is_last:
            # Both its own job and those behind it on the unit would suffer.
            latest.delay.fixed += following.delay.fixed
            latest.delay.rate += following.delay.rate
        if end >= FAR:
            latest.start = latest.ready = NEVER
            return latest
        latest.start = end - mode.duration - node.changeover_time
        latest.ready = start_of(self.data, machine, end - mode.duration if self.data.early_changeover else latest.start)
        return latest
