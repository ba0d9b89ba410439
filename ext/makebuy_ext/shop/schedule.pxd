cimport cython
from libc.stdint cimport int32_t, int64_t

from makebuy_ext.shop.data cimport NONE, ShopData, Time
from makebuy_ext.shop.heap cimport Heap

cdef enum Source:
    UNPLANNED
    MADE
    BOUGHT


# Node i < step_count is step i. Node step_count + u stands for both ends of unit u's circular list.
# After those comes a node for each job, which finishes at its release. Node NONE finishes at time 0.
cdef struct Node:
    Time finish
    Time work_end  # its finish in its machine's working time
    Time duration  # of its mode
    Time changeover_time
    double changeover_cost
    int32_t mode  # NONE unless it is planned
    int32_t unit  # NONE unless it holds one
    int32_t previous
    int32_t next
    int32_t family  # what it leaves its unit set up for


cdef struct Outcome:
    Time finish
    Time overrun  # past its deadline
    double cost  # of its lateness if it is made, and of buying it if it is bought
    int32_t source


cdef struct Totals:
    double cost  # all but the makespan's
    double spending
    double overrun
    double work  # the durations of all planned steps
    int64_t missed_deadlines


cdef struct SavedNode:
    Node node
    int32_t index


cdef struct SavedOutcome:
    Outcome outcome
    int32_t job


@cython.final
cdef class Schedule:
    cdef readonly ShopData data
    cdef Node* nodes
    cdef Outcome* outcomes
    cdef Totals totals
    cdef public double violation_cost  # for missing a deadline by a typical step's time
    cdef public double miss_share  # the share of that which any miss costs besides
    cdef public Time makespan_target  # finishes beyond it are the makespan's near misses
    cdef public double near_miss_weight  # what their excess costs, as a share of the makespan's price
    cdef public double work_weight  # the same for each unit of work
    cdef readonly double typical_time
    cdef double typical_price
    cdef readonly int64_t steps_timed

    cdef int32_t* cursors
    cdef Heap queue
    cdef unsigned char* queued
    cdef int64_t move
    cdef int64_t* node_saved_in
    cdef int64_t* outcome_saved_in
    cdef SavedNode* saved_nodes
    cdef SavedOutcome* saved_outcomes
    cdef Py_ssize_t saved_node_count
    cdef Py_ssize_t saved_outcome_count
    cdef Totals saved_totals
    cdef list buffers

    cdef void* allocate(self, Py_ssize_t count, Py_ssize_t size) except NULL
    cdef void clear(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef void rollback(self) noexcept nogil
    cdef Node* edit(self, int32_t index) noexcept nogil
    cdef void link(self, int32_t step, int32_t mode, int32_t before) noexcept nogil
    cdef void unlink(self, int32_t step) noexcept nogil
    cdef int32_t first_ending_after(self, int32_t unit, Time time) noexcept nogil
    cdef void withdraw(self, int32_t job) noexcept nogil
    cdef void buy(self, int32_t job) noexcept nogil
    cdef void set_outcome(self, int32_t job, Outcome outcome) noexcept nogil
    cdef void enqueue(self, int32_t index) noexcept nogil
    cdef void retime(self, int32_t step) noexcept nogil
    cdef void finish_job(self, int32_t job, Time finish) noexcept nogil
    cdef void propagate(self) noexcept nogil
    cdef void recount(self) noexcept nogil
    cdef Time makespan(self) noexcept nogil
    cdef double makespan_term(self) noexcept nogil
    cdef double plain_cost(self) noexcept nogil
    cdef double deadline_penalty(self, Time overrun) noexcept nogil
    cdef double budget_penalty(self, double spending) noexcept nogil
    cdef double penalised_cost(self) noexcept nogil
    cdef bint is_valid(self) noexcept nogil
    cdef void store(self, int32_t* modes, int32_t* units, Time* finishes) noexcept nogil


cdef inline Time ready_time(Schedule schedule, int32_t step) noexcept nogil:
    """Return when a step's job is there for it."""
    cdef Time release = schedule.data.steps[step].release
    return schedule.nodes[step - 1].finish if release == NONE else release


cdef inline bint is_step(Schedule schedule, int32_t index) noexcept nogil:
    return index < schedule.data.step_count


cdef inline int32_t end_of_unit(Schedule schedule, int32_t unit) noexcept nogil:
    return <int32_t>schedule.data.step_count + unit


cdef inline Time finish_of_job(Schedule schedule, Py_ssize_t job) noexcept nogil:
    """Return a job's finish. Unlike its outcome, this follows a sweep that has not been kept yet."""
    if schedule.outcomes[job].source == MADE:
        return schedule.nodes[schedule.data.jobs[job].last_step].finish
    return schedule.outcomes[job].finish


cdef inline int32_t release_node(Schedule schedule, int32_t job) noexcept nogil:
    return <int32_t>(schedule.data.step_count + schedule.data.unit_count) + job
