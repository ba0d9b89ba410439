"""Estimates that discard most small moves in a few nanoseconds, so that sweeps go to the moves that have a chance."""

import numpy as np

from makebuy_ext.shop.data cimport FAR, NEVER, Step
from makebuy_ext.shop.schedule cimport MADE

# The limit on a move's rise in changeovers is this multiple of the usual one. At 2 or less it would keep shrinking.
cdef double LIMIT_FACTOR = 2.4
cdef double LEARNING_RATE = 0.01
cdef double ROUNDING = 1e-6  # of sizes, the largest of which is 1

cdef enum:
    TAILS_A_TIMING = 24


cdef class ChangeoverScreen:
    """Passes the moves that add little more changeover than accepted moves have lately added."""

    def __init__(self, Schedule schedule):
        self.schedule = schedule
        self.data = schedule.data
        changeovers = np.asarray(self.data.changeovers)
        time, cost = changeovers["time"].sum(dtype=np.float64), changeovers["cost"].sum()
        # A changeover's size is its time and its cost, weighed so that both count as much over the whole table.
        sizes = changeovers["time"] + (time / cost if time and cost else 1.0) * changeovers["cost"]
        self.usual_rise = 1.0
        self.sizes = np.append(0, sizes / (sizes.max(initial=0) or 1.0)).astype(np.float32)
        self.limit = LIMIT_FACTOR * self.usual_rise

    cdef void learn(self) noexcept nogil:
        """Note that the proposed move was kept. Only rises count, so the limit stays above the least there is."""
        if self.proposed_rise > ROUNDING:
            self.usual_rise += LEARNING_RATE * (self.proposed_rise - self.usual_rise)
            self.limit = LIMIT_FACTOR * self.usual_rise


cdef class MakespanScreen:
    """Holds each step's tail, which with the finishes gives the longest path through a new place."""

    def __init__(self, Sweep sweep):
        self.sweep = sweep
        self.schedule = sweep.schedule
        self.data = sweep.data
        # It begins one entry in, so that NONE is an index too.
        self.tails = <Time*>self.schedule.allocate(self.data.step_count + self.data.unit_count + 1, sizeof(Time)) + 1

    cdef Time longest_path(self, double allowance) noexcept nogil:
        """Return the longest path that a move may make, even if it saves all lateness, or NEVER if any will do."""
        if self.data.makespan_cost == 0 or not self.schedule.is_valid():
            return NEVER
        if self.is_stale:
            self.refresh()
        return self.makespan + <Time>min((allowance + self.lateness) / self.data.makespan_cost, <double>FAR)

    cdef void refresh(self) noexcept nogil:
        """Compute the tails, backwards through the order. Closed time and changeovers are left out."""
        cdef const Node* nodes = self.schedule.nodes
        cdef const Step* steps = &self.data.steps[0]
        cdef Time* tails = self.tails
        cdef int32_t rank, step, job
        cdef Time after
        for rank in range(self.sweep.size - 1, -1, -1):
            step = self.sweep.order[rank]
            after = max(tails[nodes[step].next], tails[NONE if steps[step].is_last else step + 1])
            tails[step] = self.data.modes[nodes[step].mode].duration + after
        self.makespan = self.schedule.makespan()
        self.lateness = 0
        for job in range(self.data.job_count):
            if self.schedule.outcomes[job].source == MADE:
                self.lateness += self.schedule.outcomes[job].cost
        self.schedule.steps_timed += self.sweep.size // TAILS_A_TIMING
        self.is_stale = False
