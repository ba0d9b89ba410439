"""An instance in the form that the kernels read."""

import numpy as np


def _record(times=(), amounts=(), indices=()):
    fields = [(name, np.int64) for name in times]
    fields += [(name, np.float64) for name in amounts]
    fields += [(name, np.int32) for name in indices]
    return np.dtype(fields, align=True)


# These mirror the structs of data.pxd, which explains the fields.
JOB = _record(
    ("release", "due", "deadline", "arrival"),
    ("late_penalty", "tardiness_cost", "price", "buy_cost", "least_cost"),
    ("first_step", "last_step", "must_buy"),
)
STEP = _record(("release", "least_time_after"), ("least_cost_after",), ("job", "first_mode", "mode_end", "is_last"))
MODE = _record(("duration",), ("cost", "price"), ("machine", "family"))
MACHINE = _record(
    ("cycle_start", "period", "period_work", "listed_work", "first_changeover"),
    (),
    ("families", "first_family", "first_unit", "unit_end", "first_span", "spans"),
)
SPAN = _record(("opens", "closes", "worked"))
CHANGEOVER = _record(("time",), ("cost",))


cdef class ShopData:
    """The arrays of one instance, which every kernel shares and none changes."""

    def __init__(
        self, *, jobs, steps, modes, machines, spans, changeovers,
        Time tardiness_period, double makespan_cost, double budget, bint early_changeover,
    ):
        self.jobs = jobs
        self.steps = steps
        self.modes = modes
        self.machines = machines
        self.spans = spans
        self.changeovers = changeovers
        self.job_count = len(jobs)
        self.step_count = len(steps)
        self.machine_count = len(machines)
        self.unit_count = machines["unit_end"].max(initial=0)
        self.longest_routing = (jobs["last_step"] - jobs["first_step"] + 1).max(initial=0)
        self.tardiness_period = tardiness_period
        self.makespan_cost = makespan_cost
        self.budget = budget
        self.early_changeover = early_changeover

    def working_times(self, Py_ssize_t machine, const Time[::1] times):
        """Return a machine's working time at each clock time."""
        cdef Time[::1] worked = np.empty(len(times), np.int64)
        cdef Py_ssize_t index
        for index in range(len(times)):
            worked[index] = work_until(self, &self.machines[machine], times[index])
        return np.asarray(worked)
