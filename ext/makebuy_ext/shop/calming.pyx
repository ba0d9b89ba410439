"""Takes a plan back towards a previous one, for as long as that costs nothing.

A move withdraws a few jobs and plans them again, mostly as the previous plan had them. It is kept if the plan is no
dearer, no further from the previous one, and valid if it was. A step goes only before steps that end after its job is
ready for it, so no move makes a cycle.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.shop.data cimport NONE, Job, Machine, ShopData, Step, Time
from makebuy_ext.shop.schedule cimport BOUGHT, MADE, UNPLANNED, Node, Schedule, is_step, ready_time

cdef enum:
    # What each kind of change adds to the distance. Two steps of a unit that have changed their order add 1.
    OTHER_SOURCE = 1000
    OTHER_MODE = 30
    OTHER_UNIT = 3

cdef enum:
    NEIGHBOURS = 16  # on either side of a step, among which changes of order are counted
    MOST_JOBS = 4
    MOVES_A_JOB = 8  # in one pass, for each job that has changed
    LEAST_MOVES = 200
    FRUITLESS_PASSES = 6

cdef double WHOLE_JOB = 0.5  # the chance that every step of a job is put back, and not each by the toss of a coin
cdef double AT_RANDOM = 0.3  # that a step that is not put back tries a random place, and so may make room
cdef double ROUNDING = 1e-12


@cython.final
cdef class Calmer:
    """Changes one schedule."""

    cdef Schedule schedule
    cdef ShopData data
    cdef uint64_t random
    cdef const int32_t[::1] sources
    cdef const int32_t[::1] modes
    cdef const int32_t[::1] units
    cdef const Time[::1] finishes
    cdef int32_t[::1] changed
    cdef int32_t changed_count
    cdef int32_t jobs[MOST_JOBS]
    cdef int32_t job_count
    cdef Node* withdrawn

    def __init__(self, Schedule schedule, uint64_t seed, made, bought, modes, units, finishes):
        """Take which jobs the previous plan made and bought, and its steps. Those that it lacked have no mode."""
        self.schedule = schedule
        self.data = schedule.data
        self.random = seed
        self.sources = np.select([made, bought], [MADE, BOUGHT], UNPLANNED).astype(np.int32)
        self.modes, self.units, self.finishes = modes, units, finishes
        self.changed = np.empty(self.data.job_count, np.int32)
        self.withdrawn = <Node*>schedule.allocate(self.data.step_count, sizeof(Node))

    def run(self, int64_t timings):
        """Try moves until they stop helping, or this many steps have been timed. Return the distance that is left."""
        cdef int64_t end = self.schedule.steps_timed + timings, distance, last_distance
        cdef int32_t fruitless = 0
        with nogil:
            self.schedule.recount()
            distance = self.list_changed_jobs()
            while distance and fruitless < FRUITLESS_PASSES and self.schedule.steps_timed < end:
                for _ in range(max(MOVES_A_JOB * self.changed_count, LEAST_MOVES)):
                    if self.schedule.steps_timed < end:
                        self.attempt()
                self.schedule.recount()
                last_distance, distance = distance, self.list_changed_jobs()
                fruitless = 0 if distance < last_distance else fruitless + 1
        return distance

    cdef int64_t list_changed_jobs(self) noexcept nogil:
        """List the jobs that differ from the previous plan, and return their distances' sum."""
        cdef int64_t total = 0, distance
        cdef int32_t job
        self.changed_count = 0
        for job in range(self.data.job_count):
            distance = self.distance_of(job)
            if distance:
                self.changed[self.changed_count] = job
                self.changed_count += 1
                total += distance
        return total

    cdef int64_t distance_of(self, int32_t job) noexcept nogil:
        cdef const Node* nodes = self.schedule.nodes
        cdef int64_t distance = 0
        cdef int32_t step
        if self.sources[job] == UNPLANNED:
            return 0
        if self.sources[job] != self.schedule.outcomes[job].source:
            return OTHER_SOURCE
        for step in range(self.data.jobs[job].first_step, self.data.jobs[job].last_step + 1):
            if self.modes[step] == NONE:
                continue
            if nodes[step].mode != self.modes[step]:
                distance += OTHER_MODE
            elif nodes[step].unit != self.units[step]:
                distance += OTHER_UNIT
            elif nodes[step].unit != NONE:
                distance += self.inversions(step, True) + self.inversions(step, False)
        return distance

    cdef int64_t inversions(self, int32_t step, bint forwards) noexcept nogil:
        """Count the steps on one side of a step that the previous plan had on the same unit, on its other side."""
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t other = step
        cdef int64_t count = 0
        self.schedule.steps_timed += 1
        for _ in range(NEIGHBOURS):
            other = nodes[other].next if forwards else nodes[other].previous
            if not is_step(self.schedule, other):
                break
            count += self.units[other] == self.units[step] and (self.finishes[other] < self.finishes[step]) == forwards
        return count

    cdef void attempt(self) noexcept nogil:
        cdef int64_t gain = 0
        cdef int32_t index, job, step
        cdef double most_cost = self.schedule.penalised_cost() * (1 + ROUNDING)
        cdef bint was_valid = self.schedule.is_valid()
        self.select()
        self.schedule.steps_timed += 1
        for index in range(self.job_count):
            job = self.jobs[index]
            gain += self.distance_of(job)
            for step in range(self.data.jobs[job].first_step, self.data.jobs[job].last_step + 1):
                self.withdrawn[step] = self.schedule.nodes[step]
        self.schedule.begin()
        for index in range(self.job_count):
            self.schedule.withdraw(self.jobs[index])
        self.schedule.propagate()
        for index in range(self.job_count):
            self.plan_again(self.jobs[index])
        if self.schedule.is_valid() >= was_valid and self.schedule.penalised_cost() <= most_cost:
            for index in range(self.job_count):
                gain -= self.distance_of(self.jobs[index])
            if gain >= 0:
                return
        self.schedule.rollback()

    cdef void select(self) noexcept nogil:
        """Choose a changed job, and perhaps other changed ones and some that are next to it or in its old place."""
        cdef int32_t job, step, other
        self.job_count = 0
        self.add(self.changed[random_below(&self.random, self.changed_count)])
        for _ in range(random_below(&self.random, MOST_JOBS)):
            job = self.jobs[random_below(&self.random, self.job_count)]
            step = self.data.jobs[job].first_step
            step += <int32_t>random_below(&self.random, self.data.jobs[job].last_step - step + 1)
            other = self.neighbour_of(step) if random_unit(&self.random) < 0.75 else NONE
            if other != NONE and is_step(self.schedule, other):
                self.add(self.data.steps[other].job)
            else:
                self.add(self.changed[random_below(&self.random, self.changed_count)])

    cdef int32_t neighbour_of(self, int32_t step) noexcept nogil:
        """Return a node beside a step, or one on its previous unit at about its time, or NONE."""
        cdef const Node* node = &self.schedule.nodes[step]
        if node.mode != NONE and self.units[step] != NONE and self.units[step] != node.unit:
            return self.schedule.first_ending_after(self.units[step], node.finish - node.duration)
        return node.next if random_unit(&self.random) < 0.5 else node.previous

    cdef void add(self, int32_t job) noexcept nogil:
        cdef int32_t index
        for index in range(self.job_count):
            if self.jobs[index] == job:
                return
        self.jobs[self.job_count] = job
        self.job_count += 1

    cdef void plan_again(self, int32_t job) noexcept nogil:
        cdef const Job* given = &self.data.jobs[job]
        cdef bint was_bought = self.withdrawn[given.first_step].mode == NONE
        cdef bint is_whole = random_unit(&self.random) < WHOLE_JOB
        cdef int32_t step
        if self.sources[job] == BOUGHT if is_whole and self.sources[job] != UNPLANNED else was_bought:
            self.schedule.buy(job)
            return
        for step in range(given.first_step, given.last_step + 1):
            if self.modes[step] != NONE and (is_whole or random_unit(&self.random) < 0.5):
                self.put_back(step)
            elif was_bought or random_unit(&self.random) < AT_RANDOM:
                self.put_anywhere(step)
            else:
                self.put_as_withdrawn(step)
            self.schedule.propagate()

    cdef void put_back(self, int32_t step) noexcept nogil:
        """Plan a step in its previous mode and unit, behind the steps that preceded it there."""
        cdef int32_t unit = self.units[step], before = NONE, other, passed = 0
        if unit != NONE:
            before = other = self.schedule.first_ending_after(unit, ready_time(self.schedule, step))
            while is_step(self.schedule, other) and passed < NEIGHBOURS:
                if self.units[other] == unit and self.finishes[other] < self.finishes[step]:
                    before, passed = self.schedule.nodes[other].next, 0
                else:
                    passed += 1
                other = self.schedule.nodes[other].next
            # Steps that are new to the unit may go on either side.
            while is_step(self.schedule, before) and self.units[before] != unit and random_unit(&self.random) < 0.5:
                before = self.schedule.nodes[before].next
        self.schedule.link(step, self.modes[step], before)

    cdef void put_as_withdrawn(self, int32_t step) noexcept nogil:
        """Plan a step where it was before this move, or as near to that as it is sure to make no cycle."""
        cdef const Node* old = &self.withdrawn[step]
        cdef const Node* nodes = self.schedule.nodes
        cdef Time ready = ready_time(self.schedule, step)
        cdef int32_t before = old.next
        if old.unit != NONE:
            if nodes[before].unit != old.unit or (is_step(self.schedule, before) and nodes[before].finish <= ready):
                before = self.schedule.first_ending_after(old.unit, max(ready, old.finish - old.duration))
        self.schedule.link(step, old.mode, before)

    cdef void put_anywhere(self, int32_t step) noexcept nogil:
        """Plan a step in a random mode and unit, at a place soon after its job is ready or about where it was."""
        cdef const Step* given = &self.data.steps[step]
        cdef int32_t mode = given.first_mode + <int32_t>random_below(&self.random, given.mode_end - given.first_mode)
        cdef int32_t before = NONE, unit
        cdef const Machine* machine
        cdef Time time = ready_time(self.schedule, step)
        if self.data.modes[mode].machine != NONE:
            machine = &self.data.machines[self.data.modes[mode].machine]
            unit = machine.first_unit + <int32_t>random_below(&self.random, machine.unit_end - machine.first_unit)
            time += <Time>(random_unit(&self.random) * max(self.withdrawn[step].finish - time, 0))
            before = self.schedule.first_ending_after(unit, time)
            while is_step(self.schedule, before) and random_unit(&self.random) < 0.5:
                before = self.schedule.nodes[before].next
        self.schedule.link(step, mode, before)
