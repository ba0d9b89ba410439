"""The Lagrangian relaxation of machine capacity, which falls apart into one small dynamic program for each job.

Time is cut into slots. With a multiplier λ[m, k] ≥ 0 on each unit of working time of machine m in slot k,

    V(s, k) = min over the modes of s and the slots k' ≥ k of
              cost of the mode + Σ λ × the work in each slot + V(s + 1, slot in which s ends)

and V after the last step is the job's lateness. A job's value is the lower of V(first step, release) and its price.

Slots may be longer than a unit of time. A step is then charged the least over all starts in its slot, and is taken to
end as early as from the first of them, so the value stays a lower bound. Changeovers are left out, which only lowers
it. The last slot never ends, and costs nothing.
"""

import numpy as np

from libc.math cimport INFINITY

from makebuy_ext.shop.data cimport (
    FAR,
    NEVER,
    NONE,
    Job,
    Mode,
    finish_alone,
    lateness_cost,
    work_until,
)
from makebuy_ext.stop cimport stopped

ANSWER = np.dtype([("made", np.float64), ("spending", np.float64), ("finish", np.int64)])


cdef class Relaxation:
    """The jobs' subproblems on one grid of slots. Slot k begins at edges[k], and edges[0] is 0."""

    def __init__(self, ShopData data, edges, const Time[::1] last_finishes):
        """Take the grid, and for each job a finish after which it is surely better bought, or its deadline."""
        cdef int32_t job
        self.data = data
        self.slot_count = len(edges)
        self.edges = np.append(edges, NEVER)
        machines = range(data.machine_count)
        self.work_edges = np.array([data.working_times(machine, self.edges) for machine in machines])
        last_moments = np.asarray(self.edges)[1:] - 1
        self.last_work = np.array([data.working_times(machine, last_moments) for machine in machines])
        self.multipliers = np.zeros((data.machine_count, self.slot_count))
        self.cumulative = np.zeros((data.machine_count, self.slot_count))
        self.values = np.zeros((data.longest_routing + 1, self.slot_count + 1))
        self.choices = np.zeros((data.longest_routing + 1, self.slot_count + 1), np.int32)
        window = np.dtype([("earliest", np.int64), ("first", np.int32), ("last", np.int32)])
        self.windows = np.zeros(data.step_count, window)
        self.finish_windows = np.zeros(data.job_count, window)

        for job in range(data.job_count):
            self.open_windows(job, last_finishes[job])

    @property
    def capacities(self):
        """The working time of one unit of each machine in each slot but the last."""
        return np.diff(self.work_edges)[:, : self.slot_count - 1]

    def set_multipliers(self, multipliers, double budget_multiplier):
        """Take the multipliers of all slots but the last, and that of the budget."""
        np.asarray(self.multipliers)[:, : self.slot_count - 1] = multipliers
        np.cumsum(multipliers * self.capacities, axis=1, out=np.asarray(self.cumulative)[:, 1:])
        self.budget_multiplier = budget_multiplier

    def solve(self, int32_t first, int32_t end, Answer[::1] answers, const unsigned char[::1] stop):
        """Solve these jobs' subproblems, fill in their answers, and return their work by machine and slot."""
        cdef double[:, ::1] usage = np.zeros((self.data.machine_count, self.slot_count))
        cdef const Job* given
        cdef int32_t job
        with nogil:
            for job in range(first, end):
                if stopped(&stop[0]):
                    break
                given = &self.data.jobs[job]
                answers[job] = Answer(INFINITY if given.must_buy else self.solve_job(job), given.price, given.due)
                if answers[job].made < given.buy_cost + self.budget_multiplier * given.price:
                    self.trace(job, usage, &answers[job])
        return np.asarray(usage)[:, : self.slot_count - 1]

    cdef void open_windows(self, int32_t job, Time last_finish) noexcept nogil:
        cdef const Job* given = &self.data.jobs[job]
        cdef Time ready = given.release, finish, shortest, latest
        cdef int32_t step, mode
        for step in range(given.first_step, given.last_step + 1):
            finish = shortest = NEVER
            for mode in range(self.data.steps[step].first_mode, self.data.steps[step].mode_end):
                finish = min(finish, finish_alone(self.data, &self.data.modes[mode], ready))
                shortest = min(shortest, self.data.modes[mode].duration)
            latest = last_finish - self.data.steps[step].least_time_after - shortest
            self.windows[step] = Window(ready, self.slot_of(ready), self.slot_of(latest))
            ready = finish
        cdef int32_t last = self.slot_of(last_finish) if ready <= last_finish else NONE
        self.finish_windows[job] = Window(ready, self.slot_of(ready), last)

    cdef int32_t slot_of(self, Time time) noexcept nogil:
        cdef Py_ssize_t found = 0, left = self.slot_count, half
        while left > 1:
            half = left >> 1
            found += half if self.edges[found + half] <= time else 0
            left -= half
        return <int32_t>found

    cdef double value_up_to(self, Py_ssize_t machine, Time work) noexcept nogil:
        """Return what one unit's working time from 0 up to here is worth at the multipliers."""
        cdef Py_ssize_t found = 0, left = self.slot_count, half
        while left > 1:
            half = left >> 1
            found += half if self.work_edges[machine, found + half] <= work else 0
            left -= half
        cdef Time rest = work - self.work_edges[machine, found]
        return self.cumulative[machine, found] + self.multipliers[machine, found] * rest

    cdef double solve_job(self, int32_t job) noexcept nogil:
        """Fill the rows of `values` with V for each of a job's steps, within its window, and return the job's own."""
        cdef const Job* given = &self.data.jobs[job]
        cdef int32_t position = given.last_step - given.first_step + 1
        cdef Window window = self.finish_windows[job]
        cdef int32_t step, mode, slot
        if window.last < window.first:
            return INFINITY
        for slot in range(window.first, window.last + 1):
            self.values[position, slot] = lateness_cost(self.data, given, max(self.edges[slot], window.earliest))
        for step in range(given.last_step, given.first_step - 1, -1):
            position -= 1
            window = self.windows[step]
            for slot in range(window.first, window.last + 2):
                self.values[position, slot] = INFINITY
            for mode in range(self.data.steps[step].first_mode, self.data.steps[step].mode_end):
                if self.data.modes[mode].machine == NONE:
                    self.price_outside(step, mode, position)
                else:
                    self.price_in_house(step, mode, position)
            for slot in range(window.last, window.first - 1, -1):
                if self.values[position, slot + 1] < self.values[position, slot]:
                    self.values[position, slot] = self.values[position, slot + 1]
                    self.choices[position, slot] = NONE
        return self.values[0, window.first]

    cdef void price_outside(self, int32_t step, int32_t mode, int32_t position) noexcept nogil:
        cdef const Mode* given = &self.data.modes[mode]
        cdef Window window = self.windows[step], following = window_after(self, step)
        cdef double cost = given.cost + self.budget_multiplier * given.price, value
        cdef int32_t slot, next_slot = following.first
        cdef Time finish
        for slot in range(window.first, window.last + 1):
            finish = max(self.edges[slot], window.earliest) + given.duration
            while self.edges[next_slot + 1] <= finish:
                next_slot += 1
            if next_slot > following.last:
                return
            value = cost + self.values[position + 1, next_slot]
            if value < self.values[position, slot]:
                self.values[position, slot] = value
                self.choices[position, slot] = mode

    cdef void price_in_house(self, int32_t step, int32_t mode, int32_t position) noexcept nogil:
        cdef const Mode* given = &self.data.modes[mode]
        cdef Window window = self.windows[step], following = window_after(self, step)
        cdef Time ready_work = work_until(self.data, &self.data.machines[given.machine], window.earliest)
        cdef const Time* work_edges = &self.work_edges[given.machine, 0]
        cdef double* values = &self.values[position, 0]
        cdef const double* next_values = &self.values[position + 1, 0]
        cdef int32_t slot, end_slot = window.first
        cdef Placement placement
        cdef double value
        for slot in range(window.first, window.last + 1):
            if work_edges[slot + 1] <= max(work_edges[slot], ready_work):
                continue
            placement = self.place(mode, slot, ready_work, &end_slot)
            if placement.next_slot > following.last:
                return
            value = given.cost + placement.cost + next_values[placement.next_slot]
            if value < values[slot]:
                values[slot] = value
                self.choices[position, slot] = mode

    cdef Placement place(self, int32_t mode, int32_t slot, Time ready_work, int32_t* end_slot) noexcept nogil:
        """Return the cheapest start within a slot. `end_slot` only moves forward, to where the first start ends."""
        cdef Py_ssize_t machine = self.data.modes[mode].machine
        cdef Time duration = self.data.modes[mode].duration
        cdef const Time* edges = &self.work_edges[machine, 0]
        cdef const double* multipliers = &self.multipliers[machine, 0]
        cdef const double* cumulative = &self.cumulative[machine, 0]
        cdef Time start = max(edges[slot], ready_work), last_start = edges[slot + 1] - 1
        cdef int32_t end = end_slot[0]
        while edges[end + 1] < start + duration:
            end += 1
        end_slot[0] = end
        cdef double cost = cumulative[end] + multipliers[end] * (start + duration - edges[end])
        cost -= cumulative[slot] + multipliers[slot] * (start - edges[slot])
        cdef Placement best = Placement(cost, start, end + (start + duration > self.last_work[machine, end]))
        cdef Time shift
        # The cost is linear in the start until the work's end passes an edge, so only those starts need a look.
        while start < last_start < FAR:
            shift = min(last_start - start, edges[end + 1] - start - duration)
            cost += shift * (multipliers[end] - multipliers[slot])
            start += shift
            end += 1
            if cost < best.cost:
                best.cost = cost
                best.work_start = start
        return best

    cdef void trace(self, int32_t job, double[:, ::1] usage, Answer* answer) noexcept nogil:
        """Follow the solved job's best choices, add their work to `usage`, and complete its answer."""
        cdef const Job* given = &self.data.jobs[job]
        cdef int32_t slot = self.windows[given.first_step].first
        cdef int32_t step, position, choice, end_slot
        cdef const Mode* mode
        cdef Placement placement
        cdef Time earliest, ready_work, begin, end
        answer.spending = 0
        for step in range(given.first_step, given.last_step + 1):
            position = step - given.first_step
            while self.choices[position, slot] == NONE:
                slot += 1
            choice = self.choices[position, slot]
            mode = &self.data.modes[choice]
            earliest = self.windows[step].earliest
            answer.spending += mode.price
            if mode.machine == NONE:
                slot = self.slot_of(max(self.edges[slot], earliest) + mode.duration)
                continue
            end_slot = slot
            ready_work = work_until(self.data, &self.data.machines[mode.machine], earliest)
            placement = self.place(choice, slot, ready_work, &end_slot)
            begin, end = placement.work_start, placement.work_start + mode.duration
            while begin < end:
                usage[mode.machine, slot] += min(end, self.work_edges[mode.machine, slot + 1]) - begin
                slot += 1
                begin = self.work_edges[mode.machine, slot]
            slot = placement.next_slot
        answer.finish = self.edges[slot]


cdef inline Window window_after(Relaxation relaxation, int32_t step) noexcept nogil:
    if relaxation.data.steps[step].is_last:
        return relaxation.finish_windows[relaxation.data.steps[step].job]
    return relaxation.windows[step + 1]
