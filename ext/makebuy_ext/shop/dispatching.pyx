"""The serial schedule generation scheme: job after job, each step into the gap where it ends first."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from makebuy_ext.shop.data cimport (
    NEVER,
    NONE,
    Changeover,
    Job,
    Machine,
    Mode,
    ShopData,
    Step,
    Time,
    changeover_to,
    finish_of,
    work_start,
    work_until,
)
from makebuy_ext.shop.schedule cimport Node, Schedule, end_of_unit, is_step, ready_time

cdef enum:
    # Gaps are sought among a unit's last steps only, so that one long queue does not take quadratic time.
    MOST_GAPS = 512


cdef struct Gap:
    Time finish
    int32_t mode
    int32_t before


@cython.final
cdef class Dispatcher:
    """Fills a schedule as a planner fills a board: nothing that is already planned moves."""

    cdef Schedule schedule
    cdef ShopData data
    cdef const int32_t[::1] fixed_modes

    def __init__(self, Schedule schedule):
        self.schedule = schedule
        self.data = schedule.data

    def dispatch(self, const int32_t[::1] order, const unsigned char[::1] buy, const int32_t[::1] fixed_modes):
        """Plan all jobs in this order, buying those marked where that is allowed, in these modes unless negative."""
        self.schedule.clear()
        self.complete(order, buy, fixed_modes)

    def complete(self, const int32_t[::1] order, const unsigned char[::1] buy, const int32_t[::1] fixed_modes):
        """Add these unplanned jobs to the schedule in the same way."""
        cdef Py_ssize_t position
        cdef int32_t job
        self.fixed_modes = fixed_modes
        with nogil:
            for position in range(order.shape[0]):
                job = order[position]
                if self.data.jobs[job].must_buy or (buy[job] and self.is_affordable(job)):
                    self.schedule.buy(job)
                else:
                    self.plan(job)

    cdef bint is_affordable(self, int32_t job) noexcept nogil:
        cdef const Job* given = &self.data.jobs[job]
        return given.buy_cost < INFINITY and self.schedule.totals.spending + given.price <= self.data.budget

    cdef void plan(self, int32_t job) noexcept nogil:
        """Make a job. If it is then late, send steps out or buy it, where that pays."""
        cdef const Job* given = &self.data.jobs[job]
        self.schedule.begin()
        cdef double in_house = self.make(job, False)
        if in_house < INFINITY and self.schedule.outcomes[job].finish <= given.due:
            return
        self.schedule.rollback()
        cdef double with_steps_outside = self.make(job, True)
        self.schedule.rollback()
        if self.is_affordable(job) and given.buy_cost < min(in_house, with_steps_outside):
            self.schedule.buy(job)
        else:
            self.make(job, with_steps_outside < in_house)

    cdef double make(self, int32_t job, bint outside) noexcept nogil:
        """Plan a job's steps, and return what that adds to the cost: infinite if it breaks a deadline or the budget."""
        cdef double cost_before = self.schedule.totals.cost
        cdef int32_t step
        cdef Gap gap
        for step in range(self.data.jobs[job].first_step, self.data.jobs[job].last_step + 1):
            gap = self.earliest_gap(step, outside)
            self.schedule.link(step, gap.mode, gap.before)
            self.schedule.propagate()
        if self.schedule.outcomes[job].overrun or self.schedule.totals.spending > self.data.budget:
            return INFINITY
        return self.schedule.totals.cost - cost_before

    cdef Gap earliest_gap(self, int32_t step, bint outside) noexcept nogil:
        """Return where a step ends first. Without `outside`, only its modes of the lowest price are tried."""
        cdef const Step* given = &self.data.steps[step]
        cdef Time ready = ready_time(self.schedule, step)
        cdef Gap best = Gap(NEVER, NONE, NONE)
        cdef const Machine* machine
        cdef const Mode* mode
        cdef int32_t index, unit
        cdef int32_t first = given.first_mode, end = given.mode_end
        if self.fixed_modes[step] >= 0:
            first, end = self.fixed_modes[step], self.fixed_modes[step] + 1
        cdef double lowest_price = INFINITY
        for index in range(first, end):
            lowest_price = min(lowest_price, self.data.modes[index].price)
        for index in range(first, end):
            mode = &self.data.modes[index]
            if mode.price > lowest_price and not outside:
                continue
            if mode.machine != NONE:
                machine = &self.data.machines[mode.machine]
                for unit in range(machine.first_unit, machine.unit_end):
                    self.search_unit(index, unit, ready, &best)
            elif ready + mode.duration < best.finish:
                best = Gap(ready + mode.duration, index, NONE)
        return best

    cdef void search_unit(self, int32_t index, int32_t unit, Time ready, Gap* best) noexcept nogil:
        cdef const Mode* mode = &self.data.modes[index]
        cdef const Machine* machine = &self.data.machines[mode.machine]
        cdef Time ready_work = work_until(self.data, machine, ready)
        cdef int32_t before = end_of_unit(self.schedule, unit)
        cdef const Node* previous
        cdef Changeover changeover
        cdef Time work_end, finish
        cdef int32_t family
        for _ in range(MOST_GAPS):
            previous = &self.schedule.nodes[self.schedule.nodes[before].previous]
            changeover = changeover_to(self.data, mode, previous.family)
            work_end = work_start(self.data, ready_work, previous.work_end, changeover.time)
            work_end += changeover.time + mode.duration
            family = previous.family if mode.family == NONE else mode.family
            if not is_step(self.schedule, before) or self.leaves_in_place(before, work_end, family):
                finish = finish_of(self.data, machine, work_end)
                if finish < best.finish:
                    best[0] = Gap(finish, index, before)
            if previous.finish <= ready:
                return
            before = self.schedule.nodes[before].previous

    cdef bint leaves_in_place(self, int32_t step, Time unit_free, int32_t family) noexcept nogil:
        """Return whether a step, and all after it, can still end in time after new work that leaves the unit so."""
        cdef const Node* node = &self.schedule.nodes[step]
        cdef const Mode* mode = &self.data.modes[node.mode]
        if unit_free + mode.duration > node.work_end:
            return False
        if mode.family == NONE:
            return family == node.family
        cdef Time changeover = changeover_to(self.data, mode, family).time
        cdef Time ready_work = work_until(self.data, &self.data.machines[mode.machine], ready_time(self.schedule, step))
        return work_start(self.data, ready_work, unit_free, changeover) + changeover + mode.duration <= node.work_end
