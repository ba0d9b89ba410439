"""The large move: remove a few jobs that meet at one machine and time, and insert them and nearby bought jobs again.

This is ruin and recreate (Schrimpf et al., 2000). docs/solvers/local-search.md says how the constants were chosen.
"""

import numpy as np

from libc.math cimport INFINITY, exp, log

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.data cimport NONE, Job, Machine, Step
from makebuy_ext.shop.schedule cimport BOUGHT, MADE, is_step, ready_time

cdef enum:
    MOST_NEIGHBOURS = 2  # made jobs that are removed beside the first
    MOST_BOUGHT = 3  # bought jobs that get a chance to come back
    REACH = 10  # how far, in the order of due dates on a machine, such a job may be from the first
    DRAWS_A_BOUGHT_JOB = 4

cdef double ANOTHER_STEP = 0.5  # the chance that the next neighbour is sought at another step of the first job
cdef double LEAST_CHANCE = 0.05  # that even the least deserving bought job has of being tried
cdef double FORCED_PURCHASE = 0.2  # the chance that the least deserving job is bought without a try at making it
cdef double BLINK_RATE = 0.02  # the chance that a place is overlooked

# Each move weighs the estimated cost of pushing, and the multipliers' price of machine time, by factors drawn from
# these ranges. Pushing is weighed up because its estimate sees only one of the jobs that a push delays.
cdef double LEAST_PUSH_WEIGHT = 1.3, MOST_PUSH_WEIGHT = 11
cdef double LEAST_PRICE_WEIGHT = 0.2, MOST_PRICE_WEIGHT = 1.0
cdef double FIRST_PUSH_WEIGHT = 1000  # a first plan is not priced move by move, so it all but never pushes


cdef class RuinAndRecreate:
    """Applies the move to one schedule. Its owner sets `random`."""

    def __init__(self, Slack slack, const double[::1] priorities, time_values, double sample_spacing):
        """Take each job's priority from 0 to 1, and samples of each machine's cumulative price of working time."""
        self.slack = slack
        self.schedule = slack.schedule
        self.data = slack.data
        self.insertion = Insertion(slack, time_values, sample_spacing)
        self.priorities = priorities

        # The jobs that can use each machine, in the order of their due dates, so that neighbours compete for it.
        steps, modes, jobs = np.asarray(self.data.steps), np.asarray(self.data.modes), np.asarray(self.data.jobs)
        job_of_mode = np.repeat(steps["job"], steps["mode_end"] - steps["first_mode"])
        order = np.lexsort((jobs["release"][job_of_mode], jobs["due"][job_of_mode], modes["machine"]))
        self.users = job_of_mode[order]
        self.place_among_users = np.argsort(order).astype(np.int32)
        machines = np.arange(self.data.machine_count + 1)
        self.first_user = np.searchsorted(modes["machine"][order], machines).astype(np.int32)

    cdef void construct(
        self, const int32_t[::1] order, const unsigned char[::1] buy, double price_weight
    ) noexcept nogil:
        """Insert these unplanned jobs in order, or buy those that are marked."""
        cdef Py_ssize_t position
        self.insertion.blink_rate = 0
        self.insertion.push_weight = FIRST_PUSH_WEIGHT
        self.insertion.price_weight = price_weight
        for position in range(order.shape[0]):
            self.schedule.begin()
            self.slack.begin()
            self.reinsert(order[position], INFINITY, buy[order[position]])
            self.slack.enqueue_changed_targets()

    cdef bint attempt(self, double threshold) noexcept nogil:
        """Make one move, and keep it if the penalised cost is then within the threshold."""
        cdef int32_t index, job
        cdef double least_cost_left = 0, allowance
        cdef bint prefer_buying
        self.schedule.begin()
        self.slack.begin()
        self.select()
        for index in range(self.job_count):
            job = self.jobs[index]
            if self.schedule.outcomes[job].source == MADE:
                self.slack.enqueue_with_predecessors(job)
            self.schedule.withdraw(job)
            least_cost_left += self.data.jobs[job].least_cost
        self.schedule.propagate()

        self.order()
        self.insertion.random = self.random
        self.insertion.blink_rate = BLINK_RATE
        self.insertion.push_weight = exp(uniform(self.random, log(LEAST_PUSH_WEIGHT), log(MOST_PUSH_WEIGHT)))
        self.insertion.price_weight = uniform(self.random, LEAST_PRICE_WEIGHT, MOST_PRICE_WEIGHT)
        for index in range(self.job_count):
            job = self.jobs[index]
            least_cost_left -= self.data.jobs[job].least_cost
            allowance = threshold - least_cost_left - self.schedule.penalised_cost()
            prefer_buying = random_unit(self.random) < FORCED_PURCHASE * (1 - self.priorities[job])
            if not self.reinsert(job, allowance, prefer_buying):
                break
        else:
            if self.schedule.penalised_cost() <= threshold:
                self.slack.propagate(NONE)
                return True
        self.schedule.rollback()
        self.slack.rollback()
        return False

    cdef void select(self) noexcept nogil:
        """Choose the jobs of the move: a random one, its neighbours on its machines, and some bought jobs."""
        cdef int32_t first = <int32_t>random_below(self.random, self.data.job_count)
        cdef const Job* job = &self.data.jobs[first]
        cdef int32_t step = random_step(self.random, job)
        cdef Py_ssize_t neighbours = random_below(self.random, MOST_NEIGHBOURS + 1)
        self.job_count = 0
        self.add(first)
        if self.schedule.outcomes[first].source == BOUGHT:
            neighbours += 1
        for _ in range(neighbours):
            self.select_neighbour(step)
            if random_unit(self.random) < ANOTHER_STEP:
                step = random_step(self.random, job)
        self.select_bought(step, <int32_t>random_below(self.random, MOST_BOUGHT + 1))

    cdef Time time_of_need(self, int32_t step) noexcept nogil:
        """Return a random time at which a step waits or runs, or at which it could if its job were made."""
        cdef const Step* given = &self.data.steps[step]
        cdef const Job* job = &self.data.jobs[given.job]
        cdef Time earliest, latest
        if self.schedule.nodes[step].mode != NONE:
            earliest = ready_time(self.schedule, step)
            latest = self.schedule.nodes[step if given.is_last else step + 1].finish
        else:
            earliest = job.release + self.data.steps[job.first_step].least_time_after - given.least_time_after
            latest = min(job.due, job.deadline, job.release + <Time>(self.schedule.typical_time * self.data.job_count))
            latest = max(earliest, latest - given.least_time_after)
        return <Time>uniform(self.random, earliest, latest)

    cdef void select_neighbour(self, int32_t step) noexcept nogil:
        """Add a made job that holds a machine of this step at about the time at which the step needs it."""
        cdef const Step* given = &self.data.steps[step]
        cdef Py_ssize_t mode = given.first_mode + random_below(self.random, given.mode_end - given.first_mode)
        if self.data.modes[mode].machine == NONE:
            mode = given.first_mode
        if self.data.modes[mode].machine == NONE:
            return
        cdef const Machine* machine = &self.data.machines[self.data.modes[mode].machine]
        cdef Py_ssize_t unit = machine.first_unit + random_below(self.random, machine.unit_end - machine.first_unit)
        cdef int32_t found = self.schedule.first_ending_after(<int32_t>unit, self.time_of_need(step))
        cdef bint forwards = is_step(self.schedule, found) and random_unit(self.random) < 0.5
        if not is_step(self.schedule, found):
            found = self.schedule.nodes[found].previous
        while is_step(self.schedule, found) and not self.add(self.data.steps[found].job):
            found = self.schedule.nodes[found].next if forwards else self.schedule.nodes[found].previous

    cdef void select_bought(self, int32_t step, int32_t count) noexcept nogil:
        """Add up to this many bought jobs that could use the step's machine, and are due at about the same time."""
        cdef int32_t mode = self.data.steps[step].first_mode
        cdef int32_t machine = self.data.modes[mode].machine
        if machine == NONE:
            return
        cdef int32_t first = max(self.first_user[machine], self.place_among_users[mode] - REACH)
        cdef int32_t end = min(self.first_user[machine + 1], self.place_among_users[mode] + REACH + 1)
        cdef int32_t job
        for _ in range(DRAWS_A_BOUGHT_JOB * count):
            job = self.users[first + random_below(self.random, end - first)]
            if self.schedule.outcomes[job].source != BOUGHT:
                continue
            if random_unit(self.random) < self.priorities[job] + LEAST_CHANCE and self.add(job):
                count -= 1
                if not count:
                    return

    cdef bint add(self, int32_t job) noexcept nogil:
        """Add a job to the move, unless it is in it already."""
        cdef int32_t index
        for index in range(self.job_count):
            if self.jobs[index] == job:
                return False
        self.jobs[self.job_count] = job
        self.job_count += 1
        return True

    cdef void order(self) noexcept nogil:
        """Sort the move's jobs by their priority plus noise, highest first."""
        cdef double keys[MOST_JOBS]
        cdef int32_t index, place, job
        cdef double key
        for index in range(self.job_count):
            job = self.jobs[index]
            key = self.priorities[job] + random_unit(self.random)
            place = index
            while place and keys[place - 1] < key:
                keys[place] = keys[place - 1]
                self.jobs[place] = self.jobs[place - 1]
                place -= 1
            keys[place] = key
            self.jobs[place] = job

    cdef bint reinsert(self, int32_t job, double allowance, bint prefer_buying) noexcept nogil:
        """Make or buy an unplanned job, whichever looks cheaper. Return false if neither is within the allowance."""
        cdef const Job* given = &self.data.jobs[job]
        cdef double spending = self.schedule.totals.spending
        cdef double overspending = self.schedule.budget_penalty(spending + given.price)
        overspending -= self.schedule.budget_penalty(spending)
        if given.must_buy or (prefer_buying and given.buy_cost < INFINITY and not overspending):
            self.schedule.buy(job)
            return True
        if allowance < given.least_cost:
            return False
        cdef double later_makespan = self.data.makespan_cost * max(given.arrival - self.slack.makespan, 0)
        self.slack.propagate(given.release)
        if self.insertion.find(job, given.buy_cost + overspending + later_makespan, allowance):
            self.insertion.apply(job)
            self.schedule.propagate()
            self.slack.enqueue_with_predecessors(job)
            return True
        if given.buy_cost <= allowance:
            self.schedule.buy(job)
            return True
        return False


cdef inline double uniform(uint64_t* random, double least, double most) noexcept nogil:
    return least + (most - least) * random_unit(random)


cdef inline int32_t random_step(uint64_t* random, const Job* job) noexcept nogil:
    return job.first_step + <int32_t>random_below(random, job.last_step - job.first_step + 1)
