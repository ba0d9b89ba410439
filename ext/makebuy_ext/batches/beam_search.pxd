from libc.stdint cimport uint64_t

from makebuy_ext.batches.costed_calendar cimport CostedCalendar
from makebuy_ext.batches.instance cimport Instance
from makebuy_ext.batches.labels cimport Labels

cdef enum:
    # The number of Benders cuts. It is fixed at compile time so that the loops over them are vectorised.
    CUTS = 8


cdef struct Bounds:
    # One lower bound for each cut.
    double cut[CUTS]


cdef struct Option:
    # A pattern that a member could start in the period being expanded.
    Bounds bounds  # what it adds to a label's bounds, beyond the least of the member's options
    double reduced_cost
    double lagrangian_cost
    int next_free
    short pattern


cdef struct Settings:
    # The cuts are raised by this share of what they miss of the current cost. Above 0 they may prune a better plan.
    double lift
    double noise  # the width of the uniform noise on each Lagrangian cost
    double threshold  # how far a label may fall behind the current plan
    Py_ssize_t width  # of the beam
    long long budget  # of effort, for one search


cdef class BeamSearch:
    cdef Instance instance
    cdef CostedCalendar current
    cdef Labels labels
    cdef const unsigned char[::1] stop
    cdef uint64_t random_state
    cdef Settings settings
    cdef long long steps, effort_limit

    # The Benders cuts, and their values for the current calendar.
    cdef const double[:, :, :, ::1] cut_coefficient  # by period, supplier, pattern and cut
    cdef const double[:, ::1] cut_constant  # by period and cut
    cdef double[:, ::1] cut_value  # by period and cut
    cdef uint64_t[::1] cut_value_key  # by period: the key of the batches that the values are for

    # By period.
    cdef const double[::1] gap_weight
    cdef const double[::1] least_excess  # proven for any plan, and so left out of the labels' costs
    cdef const double[::1] offset_limit  # how much the rest of the period can take off one member's reduced cost

    # The neighbourhood: these members, in the window of periods from `begin` to `end - 1`.
    cdef Py_ssize_t member_count, begin, end
    cdef int[::1] members
    cdef int[::1] release  # by member: the first period in which it is free
    cdef int[::1] deadline  # by member: the period in which it must be free again
    # By period, counted from `begin`.
    cdef double[:, :, ::1] reduced_cost  # and by member and pattern
    cdef double[::1] cost_to_go
    cdef double[::1] current_excess  # of the current plan, in the periods before this one

    # The period being expanded.
    cdef Py_ssize_t period
    cdef double weight
    cdef double others_lagrangian_cost  # of the demand and the batches of all who are not members
    cdef Option[:, ::1] options  # by member
    cdef int[::1] option_count  # by member
    cdef Bounds[::1] least_bounds  # by member: the least over its options

    # The label being extended, its free members, and the child being put together.
    cdef Py_ssize_t parent, free_count
    cdef int[::1] free_members
    cdef int[::1] child_next_free
    cdef short[::1] child_patterns

    cdef long long effort(self) noexcept nogil
    cdef void find_reduced_costs(self) noexcept nogil
    cdef bint search(self) noexcept nogil
