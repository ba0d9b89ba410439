# An instance as arrays of structs. Times are whole numbers, and a job's steps are consecutive.

cimport cython
from libc.stdint cimport int32_t, int64_t

ctypedef int64_t Time

cdef extern from *:
    """
    #define MAKEBUY_NEVER (INT64_C(1) << 60)
    #define MAKEBUY_FAR (INT64_C(1) << 59)
    """
    # NEVER stands for no limit. Subtracting any real time from it leaves more than FAR.
    const Time NEVER "MAKEBUY_NEVER"
    const Time FAR "MAKEBUY_FAR"

cdef enum:
    NONE = -1


cdef struct Job:
    Time release
    Time due
    Time deadline
    Time arrival  # if it is bought; 0 if it has no lead time
    double late_penalty
    double tardiness_cost  # for each period begun
    double price
    double buy_cost  # the price and the lateness at arrival; infinite if it cannot be bought
    double least_cost  # whether it is made or bought
    int32_t first_step
    int32_t last_step
    int32_t must_buy


cdef struct Step:
    Time release  # of its job if it is the first step, and otherwise NONE
    Time least_time_after  # of the job's later steps together
    double least_cost_after
    int32_t job
    int32_t first_mode
    int32_t mode_end
    int32_t is_last


cdef struct Mode:
    Time duration
    double cost  # its price included
    double price
    int32_t machine  # NONE if it holds no unit
    int32_t family  # among its machine's families; NONE leaves the unit's as it is


cdef struct Machine:
    Time cycle_start
    Time period
    Time period_work
    Time listed_work  # the working time in all its listed spans
    int64_t first_changeover
    int32_t families  # 0 if it has no changeovers
    int32_t first_family
    int32_t first_unit
    int32_t unit_end
    int32_t first_span
    int32_t spans  # 0 if it is always open


cdef struct Span:
    Time opens
    Time closes
    Time worked  # the working time when it opens


cdef struct Changeover:
    Time time
    double cost


@cython.final
cdef class ShopData:
    cdef const Job[::1] jobs
    cdef const Step[::1] steps
    cdef const Mode[::1] modes
    cdef const Machine[::1] machines
    cdef const Span[::1] spans
    cdef const Changeover[::1] changeovers
    cdef readonly Py_ssize_t job_count
    cdef readonly Py_ssize_t step_count
    cdef readonly Py_ssize_t machine_count
    cdef readonly Py_ssize_t unit_count
    cdef readonly Py_ssize_t longest_routing
    cdef Time tardiness_period
    cdef double makespan_cost
    cdef double budget
    cdef bint early_changeover


cdef inline Time work_until(ShopData data, const Machine* machine, Time time) noexcept nogil:
    """Return the machine's working time at a clock time."""
    if machine.spans == 0 or time >= FAR:
        return time
    cdef Time periods = 0
    if time >= machine.cycle_start + machine.period:
        periods = (time - machine.cycle_start) // machine.period
        time -= periods * machine.period
    cdef Py_ssize_t found = machine.first_span, left = machine.spans, half
    while left > 1:
        half = left >> 1
        found += half if data.spans[found + half].opens <= time else 0
        left -= half
    cdef const Span* span = &data.spans[found]
    return span.worked + max(min(time, span.closes) - span.opens, 0) + periods * machine.period_work


cdef inline Time finish_of(ShopData data, const Machine* machine, Time work) noexcept nogil:
    """Return the first clock time at which this much working time has passed."""
    if machine.spans == 0 or work >= FAR or work <= 0:
        return work
    cdef Time periods = 0
    if work > machine.listed_work:
        periods = (work - machine.listed_work - 1) // machine.period_work + 1
        work -= periods * machine.period_work
    cdef Py_ssize_t found = machine.first_span, left = machine.spans, half
    while left > 1:
        half = left >> 1
        found += half if data.spans[found + half].worked < work else 0
        left -= half
    cdef const Span* span = &data.spans[found]
    return span.opens + work - span.worked + periods * machine.period


cdef inline Time start_of(ShopData data, const Machine* machine, Time work) noexcept nogil:
    """Return the clock time at which the work after this much working time begins."""
    return finish_of(data, machine, work + 1) - 1


cdef inline Time finish_alone(ShopData data, const Mode* mode, Time ready) noexcept nogil:
    """Return when a step ends if it need not wait or change over."""
    if mode.machine == NONE:
        return ready + mode.duration
    cdef const Machine* machine = &data.machines[mode.machine]
    return finish_of(data, machine, work_until(data, machine, ready) + mode.duration)


cdef inline Changeover changeover_to(ShopData data, const Mode* mode, int32_t family) noexcept nogil:
    """Return the changeover from a unit's family to that of a mode on its machine."""
    if mode.family == NONE:
        return Changeover(0, 0.0)
    cdef const Machine* machine = &data.machines[mode.machine]
    return data.changeovers[machine.first_changeover + <int64_t>family * machine.families + mode.family]


cdef inline Time work_start(ShopData data, Time ready_work, Time unit_free, Time changeover) noexcept nogil:
    """Return the working time at which a step takes its unit, given the working time at which its job is ready."""
    return max(ready_work - changeover if data.early_changeover else ready_work, unit_free)


cdef inline Time periods_late(ShopData data, const Job* job, Time finish) noexcept nogil:
    """Return the periods begun since the job was due, for a finish after that."""
    if data.tardiness_period == 1:
        return finish - job.due
    return (finish - job.due - 1) // data.tardiness_period + 1


cdef inline double lateness_cost(ShopData data, const Job* job, Time finish) noexcept nogil:
    if finish <= job.due:
        return 0.0
    return job.late_penalty + job.tardiness_cost * periods_late(data, job, finish)
