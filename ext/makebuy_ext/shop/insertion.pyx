"""The cheapest insertion of a whole job, by a labelling algorithm over its steps.

A label is a finish and a cost. Each is extended by every mode and place of the next step, and only those stay that no
other label beats in both. Placing a step before b costs its mode, the change in changeovers, and an estimate for
pushing b past its latest start. As guidance it also costs the Lagrange multipliers' price of the time that it takes.

A step goes only before steps that end after its job is ready for it. Finishes rise along every arc of the schedule,
so no path leads from such a step back to the job's earlier ones, and the insertion makes no cycle.
"""

from libc.math cimport INFINITY, nextafter

from makebuy_ext.rng cimport random_unit
from makebuy_ext.shop.data cimport (
    NEVER,
    NONE,
    Changeover,
    Job,
    Machine,
    Mode,
    Step,
    changeover_to,
    finish_of,
    lateness_cost,
    work_start,
    work_until,
)
from makebuy_ext.shop.schedule cimport Node, is_step
from makebuy_ext.shop.slack cimport Latest


cdef class Insertion:
    """Finds and applies insertions in one schedule, whose latest times must be up to date."""

    def __init__(self, Slack slack, time_values, double sample_spacing):
        self.slack = slack
        self.schedule = slack.schedule
        self.data = slack.data
        self.fronts = <Front*>self.schedule.allocate(self.data.longest_routing, sizeof(Front))
        self.time_values = time_values
        self.samples_per_time = 1 / sample_spacing

    cdef bint find(self, int32_t job, double cutoff, double allowance) noexcept nogil:
        """Return whether a job can be made for less than the cutoff, and without guidance within the allowance."""
        cdef const Job* given = &self.data.jobs[job]
        cdef Front released
        cdef Front* previous = &released
        cdef Front* front
        cdef int32_t step, index
        self.cutoff = cutoff
        self.allowance = allowance
        released.labels[0] = Label(given.release, 0.0, 0.0, 0.0, NONE, NONE, NONE)
        released.size = 1
        for step in range(given.first_step, given.last_step + 1):
            front = &self.fronts[step - given.first_step]
            front.size = 0
            for index in range(previous.size):
                self.extend(step, &previous.labels[index], index, front)
            if not front.size:
                return False
            previous = front
        return True

    cdef void apply(self, int32_t job) noexcept nogil:
        """Link the job's steps where `find` last placed them. The caller propagates."""
        cdef const Job* given = &self.data.jobs[job]
        cdef Front* front = &self.fronts[given.last_step - given.first_step]
        cdef int32_t position, candidate, index = 0
        for candidate in range(1, front.size):
            if front.labels[candidate].total < front.labels[index].total:
                index = candidate
        # Follow the parents back, and move each chosen label to the head of its front.
        for position in range(given.last_step - given.first_step, -1, -1):
            front = &self.fronts[position]
            front.labels[0] = front.labels[index]
            index = front.labels[0].parent
        for position in range(given.last_step - given.first_step + 1):
            front = &self.fronts[position]
            self.schedule.link(given.first_step + position, front.labels[0].mode, front.labels[0].before)
            # No latest start is NEVER + 1, so the step's predecessors are sure to be computed again.
            self.slack.latest[given.first_step + position].start = NEVER + 1

    cdef void extend(self, int32_t step, const Label* parent, int32_t parent_index, Front* front) noexcept nogil:
        cdef double spending = self.schedule.totals.spending
        cdef const Mode* mode
        cdef Label label
        cdef int32_t index, unit
        for index in range(self.data.steps[step].first_mode, self.data.steps[step].mode_end):
            mode = &self.data.modes[index]
            label = Label(parent.finish, parent.cost + mode.cost, 0.0, parent.guidance, parent_index, index, NONE)
            if spending + mode.price > self.data.budget:
                label.cost += self.schedule.budget_penalty(spending + mode.price)
                label.cost -= self.schedule.budget_penalty(spending)
            if mode.machine == NONE:
                label.finish += mode.duration
                label.total = label.cost + self.cost_to_go(step, label.finish)
                self.keep(step, label, front)
                continue
            for unit in range(self.data.machines[mode.machine].first_unit, self.data.machines[mode.machine].unit_end):
                self.scan_unit(step, unit, label, front)

    cdef void scan_unit(self, int32_t step, int32_t unit, Label label, Front* front) noexcept nogil:
        """Try the places on one unit from the first that the label allows. It comes with its parent's finish."""
        cdef const Mode* mode = &self.data.modes[label.mode]
        cdef const Machine* machine = &self.data.machines[mode.machine]
        cdef Time ready_work = work_until(self.data, machine, label.finish)
        cdef double base_cost = label.cost, base_guidance = label.guidance, to_go, price = 0
        cdef const Node* following
        cdef const Node* previous
        cdef const Latest* latest
        cdef Changeover changeover, next_changeover
        cdef Time work_end, delay
        label.before = self.schedule.first_ending_after(unit, label.finish)
        while True:
            following = &self.schedule.nodes[label.before]
            previous = &self.schedule.nodes[following.previous]
            changeover = changeover_to(self.data, mode, previous.family)
            work_end = work_start(self.data, ready_work, previous.work_end, changeover.time)
            work_end += changeover.time + mode.duration
            label.finish = finish_of(self.data, machine, work_end)
            if self.price_weight:
                price = self.value_up_to(mode.machine, work_end)
                price -= self.value_up_to(mode.machine, work_end - changeover.time - mode.duration)
                price *= self.price_weight
            label.guidance = base_guidance + price
            label.cost = base_cost + changeover.cost + price
            to_go = self.cost_to_go(step, label.finish)
            if not is_step(self.schedule, label.before):
                label.total = label.cost + to_go
                self.keep(step, label, front)
                return
            # Without changeovers, later places only end later, so the first that is too dear is the last to try.
            if not changeover.time and base_cost + to_go >= min(self.cutoff, self.allowance + base_guidance):
                return

            latest = &self.slack.latest[label.before]
            delay = work_end - latest.start
            if mode.family != NONE:
                next_changeover = changeover_to(self.data, &self.data.modes[following.mode], mode.family)
                delay += next_changeover.time - following.changeover_time
                label.cost += next_changeover.cost - following.changeover_cost
            if delay > 0:
                label.cost += self.push_weight * (latest.delay.fixed + latest.delay.rate * delay)
            if self.blink_rate == 0 or random_unit(self.random) >= self.blink_rate:
                label.total = label.cost + to_go
                self.keep(step, label, front)
                if delay <= 0 and label.cost <= base_cost + price:
                    return
            label.before = following.next

    cdef double value_up_to(self, int32_t machine, Time work) noexcept nogil:
        """Return what a machine's working time up to here is worth, by interpolation between the samples."""
        cdef double position = min(work * self.samples_per_time, self.time_values.shape[1] - 1.001)
        cdef Py_ssize_t sample = <Py_ssize_t>position
        cdef double value = self.time_values[machine, sample]
        return value + (position - sample) * (self.time_values[machine, sample + 1] - value)

    cdef double cost_to_go(self, int32_t step, Time finish) noexcept nogil:
        """Return the least that the rest of a job costs if this step of it ends then."""
        cdef const Step* given = &self.data.steps[step]
        cdef const Job* job = &self.data.jobs[given.job]
        finish += given.least_time_after
        cdef double cost = given.least_cost_after + lateness_cost(self.data, job, finish)
        if finish > job.deadline:
            cost += self.schedule.deadline_penalty(finish - job.deadline)
        if finish > self.slack.makespan:
            cost += self.data.makespan_cost * (finish - self.slack.makespan)
        return cost

    cdef void keep(self, int32_t step, Label label, Front* front) noexcept nogil:
        """Add a label to a Pareto front unless it is dominated. A full front loses its dearest label."""
        cdef int32_t index, kept = 0, dearest = 0
        if label.total >= self.cutoff or label.total - label.guidance > self.allowance:
            return
        for index in range(front.size):
            if front.labels[index].finish <= label.finish and front.labels[index].cost <= label.cost:
                return
        for index in range(front.size):
            if front.labels[index].finish < label.finish or front.labels[index].cost < label.cost:
                front.labels[kept] = front.labels[index]
                if front.labels[kept].total > front.labels[dearest].total:
                    dearest = kept
                kept += 1
        if kept < MOST_LABELS:
            front.labels[kept] = label
            kept += 1
        elif label.total < front.labels[dearest].total:
            front.labels[dearest] = label
        front.size = kept
        if self.data.steps[step].is_last:
            # Nothing follows, so a label that costs more in all is of no use. One that costs as much may end sooner.
            self.cutoff = nextafter(label.total, INFINITY)
