"""A semi-active schedule as a disjunctive graph, with incremental timing and undo.

Each unit has a sequence of steps, and every step starts as early as its two predecessors allow:

    start(s) = max(finish of the job's previous step, finish of the unit's previous step)

A change queues the steps whose predecessors changed. `propagate` times those again in the order of their finishes, and
follows only the arcs along which a time really moved.
"""

import numpy as np

from makebuy_ext.shop.data cimport (
    Changeover,
    Job,
    Machine,
    Mode,
    Step,
    changeover_to,
    finish_of,
    lateness_cost,
    start_of,
    work_start,
    work_until,
)
from makebuy_ext.shop.heap cimport HeapEntry, heap_pop, heap_push

LEFT_OUT = -2  # in place of its modes, this tells `load` to leave a job unplanned


cdef class Schedule:
    """One plan that moves can change and take back. It may miss deadlines or the budget, at a penalty."""

    def __init__(self, ShopData data):
        cdef Py_ssize_t node_count = data.step_count + data.unit_count
        self.data = data
        self.buffers = []
        self.nodes = <Node*>self.allocate(1 + node_count + data.job_count, sizeof(Node)) + 1
        self.outcomes = <Outcome*>self.allocate(data.job_count, sizeof(Outcome))
        self.queue.entries = <HeapEntry*>self.allocate(node_count, sizeof(HeapEntry))
        self.queued = <unsigned char*>self.allocate(node_count, 1)
        self.cursors = <int32_t*>self.allocate(data.unit_count, sizeof(int32_t))
        self.node_saved_in = <int64_t*>self.allocate(node_count, sizeof(int64_t))
        self.outcome_saved_in = <int64_t*>self.allocate(data.job_count, sizeof(int64_t))
        self.saved_nodes = <SavedNode*>self.allocate(node_count, sizeof(SavedNode))
        self.saved_outcomes = <SavedOutcome*>self.allocate(data.job_count, sizeof(SavedOutcome))

        modes, jobs = np.asarray(data.modes), np.asarray(data.jobs)
        prices = np.concatenate([modes["price"], jobs["price"]])
        self.typical_time = max(modes["duration"].sum(dtype=np.float64) / max(len(modes), 1), 1.0)
        self.typical_price = prices[prices > 0].mean() if prices.any() else 1.0
        self.violation_cost = 1.0
        self.miss_share = 1.0
        self.clear()

    @property
    def cost(self):
        """The plan's cost, without any penalty."""
        self.recount()
        return self.plain_cost()

    @property
    def last_finish(self):
        """The makespan, or 0 if that has no price."""
        return self.makespan()

    @property
    def penalised(self):
        """The plan's cost with the penalties for missed deadlines and overspending."""
        self.recount()
        return self.penalised_cost()

    @property
    def valid(self):
        """Whether the plan meets every deadline and the budget."""
        self.recount()
        return self.is_valid()

    def load(self, const int32_t[::1] modes, const int32_t[::1] units, const Time[::1] finishes):
        """Take these modes and units, and sequence each unit by these finishes. A job without modes is bought."""
        cdef const Py_ssize_t[::1] order = np.argsort(finishes, kind="stable")
        cdef const Machine* machine
        cdef const Step* given
        cdef int32_t step, before, left_out = LEFT_OUT
        self.clear()
        for step in order:
            given = &self.data.steps[step]
            if modes[step] == left_out:
                continue
            if modes[self.data.jobs[given.job].first_step] == NONE:
                self.buy(given.job)
                continue
            if not given.first_mode <= modes[step] < given.mode_end:
                raise ValueError(f"step {step} has no mode {modes[step]}")
            if given.release == NONE and self.nodes[step - 1].mode == NONE:
                raise ValueError(f"step {step} ends before the step that precedes it")
            before = NONE
            if self.data.modes[modes[step]].machine != NONE:
                machine = &self.data.machines[self.data.modes[modes[step]].machine]
                if not machine.first_unit <= units[step] < machine.unit_end:
                    raise ValueError(f"the machine of step {step} has no unit {units[step]}")
                before = end_of_unit(self, units[step])
            self.link(step, modes[step], before)
            self.propagate()

    def solution(self):
        """Return each step's mode, unit and finish, as `load` takes them."""
        cdef int32_t[::1] modes = np.empty(self.data.step_count, np.int32)
        cdef int32_t[::1] units = np.empty(self.data.step_count, np.int32)
        cdef Time[::1] finishes = np.empty(self.data.step_count, np.int64)
        if self.data.step_count:
            self.store(&modes[0], &units[0], &finishes[0])
        return np.asarray(modes), np.asarray(units), np.asarray(finishes)

    def starts(self):
        """Return when each planned step takes its unit, or goes outside."""
        cdef Time[::1] starts = np.zeros(self.data.step_count, np.int64)
        cdef const Mode* mode
        cdef Node* node
        cdef Time work
        cdef Py_ssize_t step
        for step in range(self.data.step_count):
            node = &self.nodes[step]
            if node.mode == NONE:
                continue
            mode = &self.data.modes[node.mode]
            if mode.machine == NONE:
                starts[step] = node.finish - mode.duration
            else:
                work = node.work_end - mode.duration - node.changeover_time
                starts[step] = start_of(self.data, &self.data.machines[mode.machine], work)
        return np.asarray(starts)

    def cost_without(self, int32_t job):
        """Return the cost if a job were gone and the other steps moved up in their order."""
        self.begin()
        self.withdraw(job)
        self.propagate()
        cost = self.plain_cost()
        self.rollback()
        return cost

    cdef void* allocate(self, Py_ssize_t count, Py_ssize_t size) except NULL:
        """Return zeroed memory that lives as long as the schedule."""
        cdef unsigned char[::1] buffer = np.zeros((count + 1) * size, np.uint8)
        self.buffers.append(buffer)
        return &buffer[0]

    cdef void clear(self) noexcept nogil:
        cdef int32_t step, job, unit, end
        cdef Py_ssize_t machine
        for step in range(self.data.step_count):
            self.nodes[step] = Node(0, 0, 0, 0, 0.0, NONE, NONE, NONE, NONE, NONE)
        for machine in range(self.data.machine_count):
            for unit in range(self.data.machines[machine].first_unit, self.data.machines[machine].unit_end):
                end = end_of_unit(self, unit)
                self.nodes[end] = Node(0, 0, 0, 0, 0.0, NONE, unit, end, end, self.data.machines[machine].first_family)
        for job in range(self.data.job_count):
            self.nodes[release_node(self, job)].finish = self.data.jobs[job].release
            self.outcomes[job] = Outcome(0, 0, 0.0, UNPLANNED)
        self.totals = Totals(0.0, 0.0, 0.0, 0.0, 0)
        self.begin()

    cdef void begin(self) noexcept nogil:
        """Keep the plan as it stands, and start a move that `rollback` can take back."""
        self.move += 1
        self.saved_node_count = 0
        self.saved_outcome_count = 0
        self.saved_totals = self.totals

    cdef void rollback(self) noexcept nogil:
        cdef Py_ssize_t entry
        for entry in range(self.queue.size):
            self.queued[self.queue.entries[entry].step] = False
        self.queue.size = 0
        for entry in range(self.saved_node_count):
            self.nodes[self.saved_nodes[entry].index] = self.saved_nodes[entry].node
        for entry in range(self.saved_outcome_count):
            self.outcomes[self.saved_outcomes[entry].job] = self.saved_outcomes[entry].outcome
        self.totals = self.saved_totals
        self.begin()

    cdef Node* edit(self, int32_t index) noexcept nogil:
        """Return a node that may be changed, having saved it if this move has not yet."""
        if self.node_saved_in[index] != self.move:
            self.node_saved_in[index] = self.move
            self.saved_nodes[self.saved_node_count] = SavedNode(self.nodes[index], index)
            self.saved_node_count += 1
        return &self.nodes[index]

    cdef void link(self, int32_t step, int32_t mode, int32_t before) noexcept nogil:
        """Plan a step in a mode, before a node of a unit if the mode holds one. The caller rules out cycles."""
        cdef Node* node = self.edit(step)
        node.mode = mode
        node.duration = self.data.modes[mode].duration
        self.totals.cost += self.data.modes[mode].cost
        self.totals.spending += self.data.modes[mode].price
        self.totals.work += self.data.modes[mode].duration
        if before != NONE:
            node.unit = self.nodes[before].unit
            node.previous = self.nodes[before].previous
            node.next = before
            self.edit(node.previous).next = step
            self.edit(before).previous = step
        # No real finish is negative, so its successors are sure to be queued.
        node.finish = NONE
        self.retime(step)

    cdef void unlink(self, int32_t step) noexcept nogil:
        cdef Node* node = self.edit(step)
        self.totals.cost -= self.data.modes[node.mode].cost + node.changeover_cost
        self.totals.spending -= self.data.modes[node.mode].price
        self.totals.work -= self.data.modes[node.mode].duration
        if node.unit != NONE:
            self.edit(node.previous).next = node.next
            self.edit(node.next).previous = node.previous
            self.enqueue(node.next)
        node[0] = Node(node.finish, 0, 0, 0, 0.0, NONE, NONE, NONE, NONE, NONE)

    cdef int32_t first_ending_after(self, int32_t unit, Time time) noexcept nogil:
        """Return a unit's first step that ends after a time, or its end. The walk starts where the last one ended."""
        cdef Node* nodes = self.nodes
        cdef int32_t end = end_of_unit(self, unit)
        cdef int32_t found = self.cursors[unit] if nodes[self.cursors[unit]].unit == unit else end
        while found != end and nodes[found].finish <= time:
            found = nodes[found].next
        while nodes[found].previous != end and nodes[nodes[found].previous].finish > time:
            found = nodes[found].previous
        self.cursors[unit] = found
        return found

    cdef void withdraw(self, int32_t job) noexcept nogil:
        """Take a job out of the plan, whether it is made or bought."""
        cdef int32_t step
        for step in range(self.data.jobs[job].first_step, self.data.jobs[job].last_step + 1):
            if self.nodes[step].mode != NONE:
                self.unlink(step)
        self.set_outcome(job, Outcome(0, 0, 0.0, UNPLANNED))

    cdef void buy(self, int32_t job) noexcept nogil:
        """Buy a job of which no step is planned."""
        self.set_outcome(job, Outcome(self.data.jobs[job].arrival, 0, self.data.jobs[job].buy_cost, BOUGHT))

    cdef void set_outcome(self, int32_t job, Outcome outcome) noexcept nogil:
        cdef Outcome* old = &self.outcomes[job]
        if self.outcome_saved_in[job] != self.move:
            self.outcome_saved_in[job] = self.move
            self.saved_outcomes[self.saved_outcome_count] = SavedOutcome(old[0], job)
            self.saved_outcome_count += 1
        self.totals.cost += outcome.cost - old.cost
        self.totals.overrun += outcome.overrun - old.overrun
        self.totals.missed_deadlines += <int>(outcome.overrun > 0) - <int>(old.overrun > 0)
        self.totals.spending += self.data.jobs[job].price * (<int>(outcome.source == BOUGHT) - (old.source == BOUGHT))
        old[0] = outcome

    cdef void enqueue(self, int32_t index) noexcept nogil:
        """Have a node timed again, if it is a planned step."""
        if not self.queued[index] and self.nodes[index].mode != NONE:
            self.queued[index] = True
            heap_push(&self.queue, self.nodes[index].finish, index)

    cdef void retime(self, int32_t step) noexcept nogil:
        """Time a step from its predecessors, and queue its successors if that changes anything for them."""
        cdef Node* node = self.edit(step)
        cdef const Mode* mode = &self.data.modes[node.mode]
        cdef Time ready = ready_time(self, step)
        cdef Time old_finish = node.finish
        cdef int32_t old_family = node.family
        cdef const Machine* machine
        cdef const Node* previous
        cdef Changeover changeover
        cdef Time start
        self.steps_timed += 1
        if mode.machine == NONE:
            node.finish = ready + mode.duration
        else:
            machine = &self.data.machines[mode.machine]
            previous = &self.nodes[node.previous]
            changeover = changeover_to(self.data, mode, previous.family)
            start = work_start(self.data, work_until(self.data, machine, ready), previous.work_end, changeover.time)
            node.work_end = start + changeover.time + mode.duration
            node.finish = finish_of(self.data, machine, node.work_end)
            node.family = previous.family if mode.family == NONE else mode.family
            if mode.family != NONE:
                self.totals.cost += changeover.cost - node.changeover_cost
                node.changeover_time = changeover.time
                node.changeover_cost = changeover.cost
            if node.finish != old_finish or node.family != old_family:
                self.enqueue(node.next)
        if node.finish == old_finish:
            return
        if self.data.steps[step].is_last:
            self.finish_job(self.data.steps[step].job, node.finish)
        else:
            self.enqueue(step + 1)

    cdef void finish_job(self, int32_t job, Time finish) noexcept nogil:
        """Note that a job is made, and ends then."""
        cdef const Job* given = &self.data.jobs[job]
        cdef Time overrun = max(finish - given.deadline, 0)
        self.set_outcome(job, Outcome(finish, overrun, lateness_cost(self.data, given, finish), MADE))

    cdef void propagate(self) noexcept nogil:
        """Time every queued step, and all that depends on them."""
        cdef int32_t step
        while self.queue.size:
            step = heap_pop(&self.queue)
            self.queued[step] = False
            if self.nodes[step].mode != NONE:
                self.retime(step)

    cdef void recount(self) noexcept nogil:
        """Add the totals up afresh, which clears the rounding errors that moves leave in them."""
        cdef Totals totals = Totals(0.0, 0.0, 0.0, 0.0, 0)
        cdef Py_ssize_t step, job
        for step in range(self.data.step_count):
            if self.nodes[step].mode != NONE:
                totals.cost += self.data.modes[self.nodes[step].mode].cost + self.nodes[step].changeover_cost
                totals.spending += self.data.modes[self.nodes[step].mode].price
                totals.work += self.data.modes[self.nodes[step].mode].duration
        for job in range(self.data.job_count):
            totals.cost += self.outcomes[job].cost
            totals.overrun += self.outcomes[job].overrun
            totals.missed_deadlines += self.outcomes[job].overrun > 0
            if self.outcomes[job].source == BOUGHT:
                totals.spending += self.data.jobs[job].price
        self.totals = totals

    cdef Time makespan(self) noexcept nogil:
        """Return the last finish, or 0 if that has no price."""
        cdef Time last = 0
        cdef Py_ssize_t job
        if self.data.makespan_cost > 0:
            for job in range(self.data.job_count):
                last = max(last, finish_of_job(self, job))
        return last

    cdef double makespan_term(self) noexcept nogil:
        """Return the makespan's cost as the search sees it. Few moves change the last finish, so others count too."""
        cdef Time last = 0, excess = 0, finish
        cdef Py_ssize_t job
        if self.data.makespan_cost == 0:
            return 0.0
        for job in range(self.data.job_count):
            finish = finish_of_job(self, job)
            last = max(last, finish)
            excess += max(finish - self.makespan_target, 0)
        return self.data.makespan_cost * (last + self.near_miss_weight * excess + self.work_weight * self.totals.work)

    cdef double plain_cost(self) noexcept nogil:
        return self.totals.cost + self.data.makespan_cost * self.makespan()

    cdef double deadline_penalty(self, Time overrun) noexcept nogil:
        """Return one job's penalty. Its fixed part makes any miss dear, and the rest leads the search back."""
        return self.violation_cost * (self.miss_share + overrun / self.typical_time) if overrun > 0 else 0.0

    cdef double budget_penalty(self, double spending) noexcept nogil:
        if spending <= self.data.budget:
            return 0.0
        return self.violation_cost * (1 + (spending - self.data.budget) / self.typical_price)

    cdef double penalised_cost(self) noexcept nogil:
        cdef double cost = self.totals.cost + self.makespan_term()
        if self.totals.missed_deadlines:
            cost += self.violation_cost * self.miss_share * self.totals.missed_deadlines
            cost += self.violation_cost * self.totals.overrun / self.typical_time
        return cost + self.budget_penalty(self.totals.spending)

    cdef bint is_valid(self) noexcept nogil:
        return self.totals.missed_deadlines == 0 and self.totals.spending <= self.data.budget

    cdef void store(self, int32_t* modes, int32_t* units, Time* finishes) noexcept nogil:
        cdef Py_ssize_t step
        for step in range(self.data.step_count):
            modes[step] = self.nodes[step].mode
            units[step] = self.nodes[step].unit
            finishes[step] = self.nodes[step].finish if modes[step] != NONE else 0
