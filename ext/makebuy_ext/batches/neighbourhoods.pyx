"""The loop of the large neighbourhood search: draw a window and a few suppliers, and plan them again by beam search."""

from libc.stdint cimport uint64_t

from makebuy_ext.batches.beam_search cimport BeamSearch, Settings
from makebuy_ext.batches.instance cimport NO_BATCH
from makebuy_ext.rng cimport random_below
from makebuy_ext.stop cimport stopped


def search_neighbourhoods(
    BeamSearch beam,
    const int[::1] candidates,
    *,
    Py_ssize_t members,
    Py_ssize_t min_pool,
    Py_ssize_t max_pool,
    Py_ssize_t window,
    Py_ssize_t width,
    double noise,
    const double[::1] gap_weights,
    double threshold,
    long long budget,
    uint64_t seed,
    double lift=0,
):
    """Search random neighbourhoods of the beam search's current calendar until the budget of effort is spent.

    A neighbourhood is ``members`` suppliers over ``window`` periods. They are drawn from a pool of between ``min_pool``
    and ``max_pool`` candidates that stand next to each other. beam_search.pxd explains the other settings.
    """
    cdef Py_ssize_t member, supplier
    cdef long long effort_limit = beam.effort() + budget
    beam.random_state = seed
    beam.member_count = min(members, candidates.shape[0])
    beam.settings = Settings(lift=lift, noise=noise, threshold=threshold, width=width, budget=budget)
    beam.gap_weight = gap_weights
    window = min(window, beam.instance.periods)
    with nogil:
        while beam.effort() < effort_limit and not stopped(&beam.stop[0]):
            draw_window(beam, window)
            draw_members(beam, candidates, min_pool, max_pool)
            for member in range(beam.member_count):
                supplier = beam.members[member]
                beam.release[member] = min(first_free_period(beam, supplier), beam.end)
                beam.deadline[member] = next_fixed_start(beam, supplier)
            beam.find_reduced_costs()
            beam.search()


cdef inline Py_ssize_t centred_start(Py_ssize_t centre, Py_ssize_t length, Py_ssize_t total) noexcept nogil:
    """Return where a range of this length begins if it is centred as nearly as it can be within 0 .. total - 1.

    Drawing the centre, and not the start, keeps the two ends from being seldom covered.
    """
    return min(max(centre - length // 2, 0), total - length)


cdef void draw_window(BeamSearch beam, Py_ssize_t window) noexcept nogil:
    cdef Py_ssize_t periods = beam.instance.periods
    cdef Py_ssize_t centre = random_below(&beam.random_state, periods + 1)
    beam.begin = centred_start(centre, window, periods)
    beam.end = beam.begin + window


cdef void draw_members(
    BeamSearch beam, const int[::1] candidates, Py_ssize_t min_pool, Py_ssize_t max_pool
) noexcept nogil:
    # A draw below a draw favours small pools.
    cdef Py_ssize_t most_extra = random_below(&beam.random_state, max_pool - min_pool + 1)
    cdef Py_ssize_t pool_size = min_pool + random_below(&beam.random_state, most_extra + 1)
    cdef Py_ssize_t count = candidates.shape[0]
    pool_size = min(max(pool_size, beam.member_count), count)
    cdef Py_ssize_t centre = random_below(&beam.random_state, count)
    cdef Py_ssize_t pool_start = centred_start(centre, pool_size, count)

    cdef int supplier
    cdef Py_ssize_t drawn = 0
    while drawn < beam.member_count:
        supplier = candidates[pool_start + random_below(&beam.random_state, pool_size)]
        if not is_among(supplier, &beam.members[0], drawn):
            beam.members[drawn] = supplier
            drawn += 1


cdef inline bint is_among(int supplier, const int* suppliers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(count):
        if suppliers[index] == supplier:
            return True
    return False


cdef Py_ssize_t first_free_period(BeamSearch beam, Py_ssize_t supplier) noexcept nogil:
    """Return the first period, from the start of the window on, in which no earlier batch keeps the supplier busy."""
    cdef Py_ssize_t pattern
    cdef Py_ssize_t period = beam.begin - 1
    while period >= 0 and beam.instance.next_free[period, beam.instance.longest_pattern] > beam.begin:
        pattern = beam.current.patterns[period, supplier]
        if pattern != NO_BATCH:
            return max(beam.begin, beam.instance.next_free[period, pattern])
        period -= 1
    return beam.begin


cdef Py_ssize_t next_fixed_start(BeamSearch beam, Py_ssize_t supplier) noexcept nogil:
    """Return the supplier's first start after the window, looking only as far as a batch in the window could last."""
    cdef Py_ssize_t farthest = beam.instance.next_free[beam.end - 1, beam.instance.longest_pattern]
    cdef Py_ssize_t period = beam.end
    while period < farthest and beam.current.patterns[period, supplier] == NO_BATCH:
        period += 1
    return period
