"""The search loop: pick a window and a crew at random, plan them afresh, and again."""

from libc.math cimport pow
from libc.stdint cimport uint64_t

from makebuy_ext.batches.crew cimport Crew, Effort
from makebuy_ext.rng cimport random_below, random_unit
from makebuy_ext.stop cimport stopped


def improve(
    Crew crew,
    *,
    const int[::1] candidates,
    Py_ssize_t first,
    Py_ssize_t last,
    const int[::1] earliest,
    const int[::1] latest,
    Py_ssize_t size,
    Py_ssize_t nearest,
    Py_ssize_t farthest,
    Py_ssize_t window,
    Py_ssize_t width,
    double noise,
    const double[::1] weights,
    double allowance,
    long long budget,
    uint64_t seed,
):
    """Spend a budget of effort on the periods from ``first`` to ``last - 1``, and return the number of moves made.

    Supplier i's batches there stay between ``earliest[i]`` and ``latest[i]``, so that other threads can work on the
    periods before and after. Each crew is drawn from a run of between ``nearest`` and ``farthest`` candidates.
    """
    cdef Py_ssize_t member, supplier, start, moves = 0
    cdef long long end = crew.spent() + budget
    crew.random = seed
    crew.size = min(size, candidates.shape[0])
    crew.effort = Effort(noise, allowance, width, budget)
    crew.weights = weights
    window = min(window, last - first)
    with nogil:
        while crew.spent() < end and not stopped(&crew.stop[0]):
            # Windows may hang over either end, or the periods there would seldom be in one.
            start = first - window // 2 + random_below(&crew.random, last - first - window + 2 * (window // 2) + 1)
            crew.first = min(max(start, first), last - window)
            crew.last = crew.first + window
            draw_crew(crew, candidates, nearest, farthest)
            for member in range(crew.size):
                supplier = crew.members[member]
                crew.release[member] = min(max(free_from(crew, supplier), earliest[supplier]), crew.last)
                crew.deadline[member] = min(next_start(crew, supplier), latest[supplier])
            crew.find_regrets()
            crew.replan()
            moves += 1
    return moves


cdef void draw_crew(Crew crew, const int[::1] candidates, Py_ssize_t nearest, Py_ssize_t farthest) noexcept nogil:
    cdef Py_ssize_t other, count = candidates.shape[0], member = 0
    cdef Py_ssize_t run = <Py_ssize_t>(nearest * pow(<double>farthest / nearest, random_unit(&crew.random)))
    run = min(max(run, crew.size), count)
    cdef Py_ssize_t first = min(max(random_below(&crew.random, count) - run // 2, 0), count - run)
    while member < crew.size:
        crew.members[member] = candidates[first + random_below(&crew.random, run)]
        for other in range(member):
            if crew.members[other] == crew.members[member]:
                break
        else:
            member += 1


cdef Py_ssize_t free_from(Crew crew, Py_ssize_t supplier) noexcept nogil:
    """The first period, from the start of the window on, in which no earlier batch keeps the supplier busy."""
    cdef Py_ssize_t period = crew.first - 1
    while period >= 0 and crew.grid.follows[period, crew.grid.patterns - 1] > crew.first:
        if crew.ledger.patterns[period, supplier]:
            return max(crew.first, crew.grid.follows[period, crew.ledger.patterns[period, supplier]])
        period -= 1
    return crew.first


cdef Py_ssize_t next_start(Crew crew, Py_ssize_t supplier) noexcept nogil:
    """The supplier's first start after the window, looking only as far as a batch in the window could reach."""
    cdef Py_ssize_t period = crew.last, farthest = crew.grid.follows[crew.last - 1, crew.grid.patterns - 1]
    while period < farthest and not crew.ledger.patterns[period, supplier]:
        period += 1
    return period
