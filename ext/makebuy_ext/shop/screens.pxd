cimport cython
from libc.stdint cimport int32_t

from makebuy_ext.shop.data cimport NONE, Machine, ShopData, Time
from makebuy_ext.shop.schedule cimport Node, Schedule
from makebuy_ext.shop.sweep cimport Sweep


# What the screen reads for one machine.
cdef struct Sizes:
    const float* table
    Py_ssize_t families
    const Node* nodes
    Py_ssize_t step_count


@cython.final
cdef class ChangeoverScreen:
    cdef Schedule schedule
    cdef ShopData data
    cdef const float[::1] sizes  # a zero for machines without families, and then each changeover's
    cdef double usual_rise
    cdef double proposed_rise  # that of the move at hand
    cdef readonly double limit

    cdef void learn(self) noexcept nogil


@cython.final
cdef class MakespanScreen:
    cdef Schedule schedule
    cdef ShopData data
    cdef Sweep sweep
    cdef Time* tails  # from the start of each node to the end of the schedule
    cdef Time makespan
    cdef double lateness  # all that the jobs' finishes cost otherwise
    cdef bint is_stale

    cdef Time longest_path(self, double allowance) noexcept nogil
    cdef void refresh(self) noexcept nogil


cdef inline Sizes sizes_on(ChangeoverScreen screen, int32_t mode) noexcept nogil:
    """Return the sizes of the changeovers on the machine of a mode that holds a unit."""
    cdef const Machine* machine = &screen.data.machines[screen.data.modes[mode].machine]
    cdef Py_ssize_t first = 1 + machine.first_changeover if machine.families else 0
    return Sizes(&screen.sizes[first], machine.families, screen.schedule.nodes, screen.data.step_count)


cdef inline float size_after(const Sizes* sizes, int32_t family, int32_t following) noexcept nogil:
    """Return the size of the changeover from a family to a node. There is none to family 0, or to a unit's end."""
    cdef int32_t next_family = sizes.nodes[following].family if following < sizes.step_count else 0
    return sizes.table[family * sizes.families + next_family]


cdef inline float detour(
    const Sizes* sizes, int32_t previous, int32_t first_family, int32_t last_family, int32_t following
) noexcept nogil:
    """Return how much more changeover there is between two nodes with a block than with nothing."""
    cdef int32_t family = sizes.nodes[previous].family
    cdef float with_block = sizes.table[family * sizes.families + first_family]
    with_block += size_after(sizes, last_family, following)
    return with_block - size_after(sizes, family, following)


cdef inline float present_detour(const Sizes* sizes, int32_t first, int32_t last) noexcept nogil:
    """Return the detour that a block makes where it is."""
    cdef const Node* nodes = sizes.nodes
    return detour(sizes, nodes[first].previous, nodes[first].family, nodes[last].family, nodes[last].next)


cdef inline Time path_through(
    MakespanScreen screen, int32_t step, int32_t mode, int32_t previous, int32_t following
) noexcept nogil:
    """Estimate the longest path through a step, if it were done in this mode between two nodes of another unit."""
    cdef const Node* nodes = screen.schedule.nodes
    cdef Time release = screen.data.steps[step].release
    cdef Time head = max(nodes[step - 1].finish if release == NONE else release, nodes[previous].finish)
    cdef Time tail = max(0 if screen.data.steps[step].is_last else screen.tails[step + 1], screen.tails[following])
    return head + screen.data.modes[mode].duration + tail
