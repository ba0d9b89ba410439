"""The search loop: pick a window and a crew at random, plan them afresh, and again."""

from libc.stdint cimport uint64_t

from makebuy_ext.batches.crew cimport Crew, Effort
from makebuy_ext.rng cimport random_below
from makebuy_ext.stop cimport stopped


def improve(
    Crew crew,
    const int[::1] candidates,
    *,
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
    """Spend a budget of effort. Each crew is drawn from a run of between ``nearest`` and ``farthest`` candidates."""
    cdef Py_ssize_t member, start, periods = crew.grid.periods
    cdef long long end = crew.spent() + budget
    crew.random = seed
    crew.size = min(size, candidates.shape[0])
    crew.effort = Effort(noise, allowance, width, budget)
    crew.weights = weights
    window = min(window, periods)
    with nogil:
        while crew.spent() < end and not stopped(&crew.stop[0]):
            # Windows may hang over either end, or the periods there would seldom be in one.
            start = random_below(&crew.random, periods + 1) - window // 2
            crew.first = min(max(start, 0), periods - window)
            crew.last = crew.first + window
            draw_crew(crew, candidates, nearest, farthest)
            for member in range(crew.size):
                crew.release[member] = min(free_from(crew, crew.members[member]), crew.last)
                crew.deadline[member] = next_start(crew, crew.members[member])
            crew.find_regrets()
            crew.replan()


cdef void draw_crew(Crew crew, const int[::1] candidates, Py_ssize_t nearest, Py_ssize_t farthest) noexcept nogil:
    cdef Py_ssize_t other, count = candidates.shape[0], member = 0
    cdef Py_ssize_t run = nearest + random_below(&crew.random, 1 + random_below(&crew.random, farthest - nearest + 1))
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
