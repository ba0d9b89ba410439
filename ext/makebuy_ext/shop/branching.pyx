"""Depth-first branch and bound, which builds schedules from time 0 on. It proves small instances.

A node first decides, for the jobs that are ready soonest, whether to buy them and the mode of their next step. Then:

- Without changeovers it branches as Giffler and Thompson (1960) do: on the machine that can finish a step first, over
  the steps that could start before then. That reaches every active schedule, and one of those is optimal.
- With changeovers a later start can pay, so it branches over every step and unit, in the order of their finishes. That
  reaches every semi-active schedule once.

A node's bound is the higher of two: each job alone on the machines as they are now, and the Lagrangian of what is left.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from makebuy_ext.shop.data cimport (
    NEVER,
    NONE,
    Changeover,
    Job,
    Machine,
    Mode,
    ShopData,
    Time,
    changeover_to,
    finish_of,
    lateness_cost,
    start_of,
    work_start,
    work_until,
)
from makebuy_ext.shop.relaxation cimport Relaxation
from makebuy_ext.stop cimport stopped


# What a partial schedule has come to. It is passed by value, so going back needs no undo.
cdef struct Partial:
    double cost
    double spending
    Time makespan
    Time last_finish
    int32_t last_step


cdef struct JobState:
    Time ready
    int32_t step  # the next; NONE once the job is finished or bought
    int32_t mode  # of that step; NONE until it is decided


cdef struct UnitState:
    Time free  # in working time
    int32_t family


cdef struct MachineState:
    Time floor  # no further step starts before this working time
    Time free  # the earliest of its units, and not below the floor
    Time first_need  # the earliest start of any step that is left
    Time load  # the work that is left and cannot go elsewhere
    Time tail  # the least time that a job needs after that work


@cython.final
cdef class BranchAndBound:
    """The search tree of one instance. The relaxation's windows must reach to the deadlines, and its budget be free."""

    cdef readonly double best_cost
    cdef readonly int64_t nodes
    cdef ShopData data
    cdef Relaxation relaxation
    cdef double[:, ::1] cost_to_go
    cdef bint has_changeovers
    cdef JobState[::1] jobs
    cdef UnitState[::1] units
    cdef MachineState[::1] machines
    cdef int32_t[::1] step_modes, step_units, best_modes, best_units
    cdef Time[::1] step_finishes, best_finishes
    cdef double cutoff, least_gain
    cdef int64_t node_limit
    cdef bint given_up
    cdef const unsigned char[::1] stop

    def __init__(self, Relaxation relaxation):
        cdef ShopData data = relaxation.data
        cdef int32_t job, step, slot, unit
        cdef Py_ssize_t machine
        self.data = data
        self.relaxation = relaxation
        self.has_changeovers = len(data.changeovers) > 0
        self.jobs = np.zeros(data.job_count, [("ready", np.int64), ("step", np.int32), ("mode", np.int32)])
        self.units = np.zeros(data.unit_count, np.dtype([("free", np.int64), ("family", np.int32)], align=True))
        fields = ("floor", "free", "first_need", "load", "tail")
        self.machines = np.zeros(data.machine_count, [(name, np.int64) for name in fields])
        self.step_modes, self.step_units, self.best_modes, self.best_units = np.zeros((4, data.step_count), np.int32)
        self.step_finishes, self.best_finishes = np.zeros((2, data.step_count), np.int64)
        self.cost_to_go = np.full((data.step_count, relaxation.slot_count), np.inf)
        for job in range(data.job_count):
            self.jobs[job] = JobState(data.jobs[job].release, data.jobs[job].first_step, NONE)
            if relaxation.solve_job(job) == INFINITY:
                continue
            for step in range(data.jobs[job].first_step, data.jobs[job].last_step + 1):
                for slot in range(relaxation.windows[step].first, relaxation.windows[step].last + 1):
                    self.cost_to_go[step, slot] = relaxation.values[step - data.jobs[job].first_step, slot]
        for machine in range(data.machine_count):
            for unit in range(data.machines[machine].first_unit, data.machines[machine].unit_end):
                self.units[unit].family = data.machines[machine].first_family

    def search(self, double upper_bound, double least_gain, int64_t node_limit, const unsigned char[::1] stop):
        """Look for plans at least `least_gain` below the upper bound. Return whether the tree was exhausted."""
        self.best_cost = upper_bound
        self.least_gain = least_gain
        self.cutoff = upper_bound - least_gain
        self.nodes = 0
        self.node_limit = node_limit
        self.given_up = False
        self.stop = stop
        with nogil:
            self.explore(Partial(0.0, 0.0, 0, NONE, NONE))
        return not self.given_up

    def best(self):
        """Return the modes, units and finishes of the last plan that a search found."""
        return np.array(self.best_modes), np.array(self.best_units), np.array(self.best_finishes)

    cdef void explore(self, Partial partial) noexcept nogil:
        self.nodes += 1
        self.given_up |= self.nodes > self.node_limit or stopped(&self.stop[0])
        if self.given_up or partial.spending > self.data.budget:
            return
        cdef double bound = self.lower_bound(partial)
        if bound == INFINITY or bound > self.cutoff:
            return
        cdef int32_t job, undecided = NONE, first_to_finish = NONE
        cdef Time finish, earliest_finish = NEVER
        for job in range(self.data.job_count):
            if self.jobs[job].step == NONE:
                continue
            if self.jobs[job].mode == NONE:
                if undecided == NONE or self.jobs[job].ready < self.jobs[undecided].ready:
                    undecided = job
                continue
            finish = self.finish_in(self.jobs[job].mode, self.jobs[job].ready)
            if finish < earliest_finish:
                earliest_finish, first_to_finish = finish, job
        if undecided != NONE and (self.has_changeovers or self.jobs[undecided].ready < earliest_finish):
            self.branch_on_mode(partial, undecided)
        elif first_to_finish == NONE:
            self.record(partial.cost + self.data.makespan_cost * partial.makespan)
        elif self.has_changeovers:
            self.branch_on_next_finish(partial)
        else:
            self.branch_on_conflict(partial, first_to_finish)

    cdef void record(self, double cost) noexcept nogil:
        cdef Py_ssize_t step
        if cost >= self.best_cost:
            return
        self.best_cost = cost
        self.cutoff = cost - self.least_gain
        for step in range(self.data.step_count):
            self.best_modes[step] = self.step_modes[step]
            self.best_units[step] = self.step_units[step]
            self.best_finishes[step] = self.step_finishes[step]

    cdef void branch_on_mode(self, Partial partial, int32_t job) noexcept nogil:
        cdef const Job* given = &self.data.jobs[job]
        cdef JobState before = self.jobs[job]
        cdef Partial child
        cdef int32_t mode, step
        for mode in range(self.data.steps[before.step].first_mode, self.data.steps[before.step].mode_end):
            if given.must_buy:
                break
            child = partial
            child.cost += self.data.modes[mode].cost
            child.spending += self.data.modes[mode].price
            self.jobs[job].mode = mode
            if self.data.modes[mode].machine == NONE:
                self.complete_step(child, job, NONE, before.ready + self.data.modes[mode].duration)
            else:
                self.explore(child)
        if before.step == given.first_step and given.buy_cost < INFINITY:
            for step in range(given.first_step, given.last_step + 1):
                self.step_modes[step] = NONE
            partial.cost += given.buy_cost
            partial.spending += given.price
            partial.makespan = max(partial.makespan, given.arrival)
            self.jobs[job].step = NONE
            self.explore(partial)
        self.jobs[job] = before

    cdef void branch_on_conflict(self, Partial partial, int32_t first_to_finish) noexcept nogil:
        """Let each step that conflicts with this job's be the next to start on their machine."""
        cdef const Mode* mode = &self.data.modes[self.jobs[first_to_finish].mode]
        cdef int32_t index = mode.machine
        cdef const Machine* machine = &self.data.machines[index]
        cdef Time free = self.machines[index].free, floor = self.machines[index].floor
        cdef Time limit = max(work_until(self.data, machine, self.jobs[first_to_finish].ready), free) + mode.duration
        cdef int32_t job, candidate, unit = machine.first_unit
        for candidate in range(machine.first_unit + 1, machine.unit_end):
            if self.units[candidate].free < self.units[unit].free:
                unit = candidate
        cdef Time unit_free = self.units[unit].free, start
        for job in range(self.data.job_count):
            if self.jobs[job].step == NONE or self.jobs[job].mode == NONE:
                continue
            mode = &self.data.modes[self.jobs[job].mode]
            start = max(work_until(self.data, machine, self.jobs[job].ready), free)
            if mode.machine == index and start < limit:
                self.machines[index].floor = start
                self.units[unit].free = start + mode.duration
                self.complete_step(partial, job, unit, finish_of(self.data, machine, start + mode.duration))
        self.machines[index].floor = floor
        self.units[unit].free = unit_free

    cdef void branch_on_next_finish(self, Partial partial) noexcept nogil:
        """Let each ready step, on each unit, be the next to finish in the whole shop."""
        cdef const Mode* mode
        cdef const Machine* machine
        cdef Changeover changeover
        cdef UnitState before
        cdef Partial child
        cdef Time ready_work, work_end
        cdef int32_t job, unit
        for job in range(self.data.job_count):
            if self.jobs[job].step == NONE:
                continue
            mode = &self.data.modes[self.jobs[job].mode]
            machine = &self.data.machines[mode.machine]
            ready_work = work_until(self.data, machine, self.jobs[job].ready)
            for unit in range(machine.first_unit, machine.unit_end):
                before = self.units[unit]
                changeover = changeover_to(self.data, mode, before.family)
                work_end = work_start(self.data, ready_work, before.free, changeover.time)
                work_end += changeover.time + mode.duration
                child = partial
                child.cost += changeover.cost
                child.last_finish = finish_of(self.data, machine, work_end)
                child.last_step = self.jobs[job].step
                if not follows(child, partial) or self.has_earlier_twin(machine, unit):
                    continue
                self.units[unit] = UnitState(work_end, before.family if mode.family == NONE else mode.family)
                self.complete_step(child, job, unit, child.last_finish)
                self.units[unit] = before

    cdef bint has_earlier_twin(self, const Machine* machine, int32_t unit) noexcept nogil:
        cdef int32_t other
        for other in range(machine.first_unit, unit):
            if self.units[other].free == self.units[unit].free and self.units[other].family == self.units[unit].family:
                return True
        return False

    cdef void complete_step(self, Partial partial, int32_t job, int32_t unit, Time finish) noexcept nogil:
        """Explore the node in which a job's decided step ends at this time."""
        cdef const Job* given = &self.data.jobs[job]
        cdef JobState before = self.jobs[job]
        if finish > given.deadline:
            return
        self.step_modes[before.step] = before.mode
        self.step_units[before.step] = unit
        self.step_finishes[before.step] = finish
        self.jobs[job] = JobState(finish, before.step + 1, NONE)
        if before.step == given.last_step:
            self.jobs[job].step = NONE
            partial.cost += lateness_cost(self.data, given, finish)
            partial.makespan = max(partial.makespan, finish)
        self.explore(partial)
        self.jobs[job] = before

    cdef Time finish_in(self, int32_t index, Time ready) noexcept nogil:
        """Return the earliest finish in a mode on the machines as they are, and note when its machine is needed."""
        cdef const Mode* mode = &self.data.modes[index]
        if mode.machine == NONE:
            return ready + mode.duration
        cdef const Machine* machine = &self.data.machines[mode.machine]
        cdef MachineState* state = &self.machines[mode.machine]
        cdef Time start = max(work_until(self.data, machine, ready), state.free)
        state.first_need = min(state.first_need, start)
        return finish_of(self.data, machine, start + mode.duration)

    cdef double lower_bound(self, Partial partial) noexcept nogil:
        cdef double alone = 0, priced = 0, job_alone, job_priced
        cdef Time makespan = partial.makespan, finish
        cdef const Job* given
        cdef int32_t job
        cdef bint may_be_bought
        self.reset_machines()
        for job in range(self.data.job_count):
            if self.jobs[job].step == NONE:
                continue
            given = &self.data.jobs[job]
            may_be_bought = self.jobs[job].step == given.first_step and self.jobs[job].mode == NONE
            may_be_bought &= given.buy_cost < INFINITY
            job_alone = INFINITY if given.must_buy else self.cost_alone(job, not may_be_bought, &finish)
            job_priced = max(job_alone, self.cost_at_multipliers(job))
            if may_be_bought:
                finish = given.arrival if job_alone == INFINITY else min(finish, given.arrival)
                job_alone, job_priced = min(job_alone, given.buy_cost), min(job_priced, given.buy_cost)
            if job_priced == INFINITY:
                return INFINITY
            alone += job_alone
            priced += job_priced
            makespan = max(makespan, finish)
        if self.data.makespan_cost > 0:
            makespan = max(makespan, self.makespan_by_load())
        return partial.cost + max(alone, priced - self.capacity_value()) + self.data.makespan_cost * makespan

    cdef void reset_machines(self) noexcept nogil:
        cdef Py_ssize_t index, unit
        cdef Time free
        for index in range(self.data.machine_count):
            free = NEVER
            for unit in range(self.data.machines[index].first_unit, self.data.machines[index].unit_end):
                free = min(free, self.units[unit].free)
            free = max(free, self.machines[index].floor)
            self.machines[index] = MachineState(self.machines[index].floor, free, NEVER, 0, NEVER)

    cdef double cost_alone(self, int32_t job, bint surely_made, Time* finish) noexcept nogil:
        """Return the least that the rest of a job costs if it waits for no other that is left, and its finish then."""
        cdef JobState state = self.jobs[job]
        cdef const Job* given = &self.data.jobs[job]
        cdef Time time = state.ready, earliest
        cdef int32_t step, mode, first, end, machine
        cdef double cost = self.data.steps[state.step].least_cost_after, cheapest = INFINITY
        for step in range(state.step, given.last_step + 1):
            first, end = self.data.steps[step].first_mode, self.data.steps[step].mode_end
            if step == state.step and state.mode != NONE:
                first, end, cheapest = state.mode, state.mode + 1, 0
            earliest = NEVER
            for mode in range(first, end):
                earliest = min(earliest, self.finish_in(mode, time))
                if step == state.step:
                    cheapest = min(cheapest, self.data.modes[mode].cost)
            time = earliest
            machine = self.data.modes[first].machine
            if surely_made and end == first + 1 and machine != NONE:
                self.machines[machine].load += self.data.modes[first].duration
                self.machines[machine].tail = min(self.machines[machine].tail, self.data.steps[step].least_time_after)
        finish[0] = time
        return INFINITY if time > given.deadline else cost + cheapest + lateness_cost(self.data, given, time)

    cdef double cost_at_multipliers(self, int32_t job) noexcept nogil:
        """Return the value of the job's subproblem from where it stands."""
        cdef JobState state = self.jobs[job]
        if state.mode == NONE:
            return self.cost_to_go[state.step, self.relaxation.slot_of(state.ready)]
        cdef const Mode* mode = &self.data.modes[state.mode]
        cdef Time free = start_of(self.data, &self.data.machines[mode.machine], self.machines[mode.machine].free)
        # The partial schedule has already paid for the decided mode.
        return self.cost_to_go[state.step, self.relaxation.slot_of(max(state.ready, free))] - mode.cost

    cdef double capacity_value(self) noexcept nogil:
        """Return what the working time that the remaining steps could still use is worth at the multipliers."""
        cdef double value = 0
        cdef Py_ssize_t index, unit
        cdef Time usable_from
        for index in range(self.data.machine_count):
            if self.machines[index].first_need == NEVER:
                continue
            for unit in range(self.data.machines[index].first_unit, self.data.machines[index].unit_end):
                usable_from = max(self.units[unit].free, self.machines[index].first_need)
                value += self.relaxation.cumulative[index, self.relaxation.slot_count - 1]
                value -= self.relaxation.value_up_to(index, usable_from)
        return value

    cdef Time makespan_by_load(self) noexcept nogil:
        """Return the latest time at which some machine could be through with its load, and that job finished."""
        cdef Time makespan = 0, work_end
        cdef const Machine* machine
        cdef MachineState* state
        cdef Py_ssize_t index
        for index in range(self.data.machine_count):
            machine, state = &self.data.machines[index], &self.machines[index]
            if state.load:
                work_end = state.first_need + (state.load - 1) // (machine.unit_end - machine.first_unit) + 1
                makespan = max(makespan, finish_of(self.data, machine, work_end) + state.tail)
        return makespan


cdef inline bint follows(Partial child, Partial parent) noexcept nogil:
    if child.last_finish != parent.last_finish:
        return child.last_finish > parent.last_finish
    return child.last_step > parent.last_step
