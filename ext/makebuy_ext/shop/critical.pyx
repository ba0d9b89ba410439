"""A longest path to the finish of a job that costs something. Only a move on such a path can make a job earlier."""

from makebuy_ext.rng cimport random_below
from makebuy_ext.shop.data cimport NEVER, NONE, Time
from makebuy_ext.shop.schedule cimport MADE, Node, Outcome, is_step, ready_time

cdef enum:
    JOB_DRAWS = 8  # tries at finding a job that costs something
    DRAWS_A_PATH = 8
    STEPS_A_TIMING = 8  # of a path, in the count of work


cdef class CriticalPath:
    """One path, which serves a few moves or until one is kept."""

    def __init__(self, Schedule schedule):
        self.schedule = schedule
        self.data = schedule.data

    cdef void renew_if_used_up(self, uint64_t* random) noexcept nogil:
        """Count a draw, and after enough of them follow the path of another job."""
        self.draws_left -= 1
        if self.draws_left >= 0:
            return
        self.draws_left = DRAWS_A_PATH
        self.step_count = self.waiting_count = 0
        cdef int32_t job = self.costly_job(random)
        if job == NONE:
            return
        cdef const Node* nodes = self.schedule.nodes
        cdef int32_t step = self.data.jobs[job].last_step, previous
        cdef Time lead
        while self.step_count < LONGEST_PATH:
            self.steps[self.step_count] = step
            self.step_count += 1
            previous = nodes[step].previous
            lead = nodes[step].changeover_time if self.data.early_changeover else 0
            if previous != NONE and nodes[previous].finish + lead > ready_time(self.schedule, step):
                if not is_step(self.schedule, previous):
                    break
                self.waiting[self.waiting_count] = step
                self.waiting_count += 1
                step = previous
            elif self.data.steps[step].release == NONE:
                step -= 1
            else:
                break
        self.schedule.steps_timed += self.step_count // STEPS_A_TIMING

    cdef int32_t costly_job(self, uint64_t* random) noexcept nogil:
        """Return a made job that is late or ends near the makespan, or NONE if none is found soon."""
        cdef bint has_makespan = self.data.makespan_cost > 0
        cdef Time near_end = min(self.schedule.makespan(), self.schedule.makespan_target + 1) if has_makespan else NEVER
        cdef int32_t job
        cdef const Outcome* outcome
        for _ in range(JOB_DRAWS + 2 * self.data.job_count * has_makespan):
            job = <int32_t>random_below(random, self.data.job_count)
            outcome = &self.schedule.outcomes[job]
            if outcome.source == MADE and (outcome.cost > 0 or outcome.overrun > 0 or outcome.finish >= near_end):
                return job
        return NONE
